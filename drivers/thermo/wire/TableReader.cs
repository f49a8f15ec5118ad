using System;
using System.IO;
using System.Text;

namespace Ionpilot {

/// Fills a table from a FlatBuffer. Whatever points outside the frame throws InvalidDataException.
sealed class TableReader : Fields {
    const int MaxTablesInList = 64;

    readonly byte[] frame;
    readonly long table;
    readonly long vtable;
    int slot;

    /// Reads the table that the offset at `place` points to.
    public static T Read<T>(byte[] frame, long place, T into) where T : Table {
        into?.Visit(new TableReader(frame, place));
        return into;
    }

    TableReader(byte[] frame, long place) {
        this.frame = frame;
        table = Follow(place);
        vtable = table - At<int>(table);
    }

    public override void Scalar<T>(ref T value, T absent = default(T)) {
        long place = NextField();
        value = place == 0 ? absent : At<T>(place);
    }

    public override void Scalars<T>(ref T[] values) {
        long place = NextField();
        if (place == 0) return;
        long list = Follow(place);
        values = Copy<T>(list + 4, At<uint>(list));
    }

    public override void Text(ref string value) {
        byte[] bytes = { };
        Scalars(ref bytes);
        value = Encoding.UTF8.GetString(bytes);
    }

    public override void Child<T>(ref T child, Func<T> create) {
        long place = NextField();
        child = place == 0 ? null : Read(frame, place, create());
    }

    public override void Children<T>(ref T[] tables) {
        long place = NextField();
        if (place == 0) return;
        long list = Follow(place);
        uint count = At<uint>(list);
        if (count > MaxTablesInList) throw new InvalidDataException("a list is longer than its limit");
        tables = new T[count];
        for (int i = 0; i < count; ++i) tables[i] = Read(frame, list + 4 + 4 * i, new T());
    }

    /// 0 if it is absent.
    long NextField() {
        int entry = 4 + 2 * slot++;
        int offset = entry < At<ushort>(vtable) ? At<ushort>(vtable + entry) : 0;
        return offset == 0 ? 0 : table + offset;
    }

    long Follow(long place) => place + At<uint>(place);

    T At<T>(long place) where T : struct => Copy<T>(place, 1)[0];

    T[] Copy<T>(long place, long count) where T : struct {
        long bytes = count * SizeOf<T>();
        if (place < 0 || place + bytes > frame.Length) throw new InvalidDataException("it points past its end");
        var values = new T[count];
        Buffer.BlockCopy(frame, (int)place, values, 0, (int)bytes);
        return values;
    }
}

}
