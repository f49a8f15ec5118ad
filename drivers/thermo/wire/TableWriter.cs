using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;

namespace Ionpilot {

/// Writes a table into a FlatBuffer from front to back: its vtable, its own fields, then what they point to.
sealed class TableWriter : Fields {
    const int MaxTextBytes = 4096;

    sealed class Field {
        public byte[] Bytes = { };  // Empty if it is absent.
        public Func<long> WriteTarget;
        public long Place;
    }

    readonly BinaryWriter output;
    readonly List<Field> fields = new List<Field>();

    /// Appends the table, and points the offset at `place` to it.
    public static void Write(BinaryWriter output, long place, Table table) {
        var writer = new TableWriter(output);
        writer.Point(place, writer.Append(table));
    }

    TableWriter(BinaryWriter output) {
        this.output = output;
    }

    long End => output.BaseStream.Length;

    public override void Scalar<T>(ref T value, T absent = default(T)) =>
        fields.Add(value.Equals(absent) ? new Field() : new Field { Bytes = BytesOf(new[] { value }) });

    public override void Scalars<T>(ref T[] values) {
        byte[] bytes = BytesOf(values);
        AddOffset(bytes.Length > 0, () => AppendList(bytes, SizeOf<T>()));
    }

    public override void Text(ref string value) {
        byte[] bytes = CutShort(Encoding.UTF8.GetBytes(value));
        AddOffset(bytes.Length > 0, () => {
            long start = AppendList(bytes, 1);
            output.Write((byte)0);
            return start;
        });
    }

    public override void Child<T>(ref T table, Func<T> create) {
        Table child = table;
        AddOffset(child != null, () => new TableWriter(output).Append(child));
    }

    public override void Children<T>(ref T[] tables) {
        T[] children = tables;
        AddOffset(children.Length > 0, () => {
            long start = AppendList(new byte[4 * children.Length], 4);
            for (int i = 0; i < children.Length; ++i) Write(output, start + 4 + 4 * i, children[i]);
            return start;
        });
    }

    void AddOffset(bool present, Func<long> writeTarget) =>
        fields.Add(present ? new Field { Bytes = new byte[4], WriteTarget = writeTarget } : new Field());

    long Append(Table table) {
        table.Visit(this);
        long vtable = AppendAligned(new byte[4 + 2 * fields.Count], 2);
        long start = AppendAligned(new byte[4], 4);
        foreach (Field field in fields.Where(field => field.Bytes.Length > 0))
            field.Place = AppendAligned(field.Bytes, field.Bytes.Length);

        var entries = new List<long> { 4 + 2 * fields.Count, End - start };
        entries.AddRange(fields.Select(field => field.Place == 0 ? 0 : field.Place - start));
        Patch(vtable, BytesOf(entries.Select(entry => (ushort)entry).ToArray()));
        Patch(start, BitConverter.GetBytes((int)(start - vtable)));

        foreach (Field field in fields.Where(field => field.WriteTarget != null))
            Point(field.Place, field.WriteTarget());
        return start;
    }

    /// Both the length and the elements that follow it are aligned.
    long AppendList(byte[] elements, int elementSize) {
        while ((End + 4) % Math.Max(4, elementSize) != 0) output.Write((byte)0);
        long start = End;
        output.Write(elements.Length / elementSize);
        output.Write(elements);
        return start;
    }

    long AppendAligned(byte[] bytes, int alignment) {
        while (End % alignment != 0) output.Write((byte)0);
        output.Write(bytes);
        return End - bytes.Length;
    }

    void Point(long place, long target) => Patch(place, BitConverter.GetBytes((uint)(target - place)));

    void Patch(long place, byte[] bytes) {
        output.BaseStream.Position = place;
        output.Write(bytes);
        output.BaseStream.Position = End;
    }

    static byte[] BytesOf(Array values) {
        var bytes = new byte[Buffer.ByteLength(values)];
        Buffer.BlockCopy(values, 0, bytes, 0, bytes.Length);
        return bytes;
    }

    /// Between two characters.
    static byte[] CutShort(byte[] utf8) {
        if (utf8.Length <= MaxTextBytes) return utf8;
        int length = MaxTextBytes;
        while ((utf8[length] & 0xC0) == 0x80) --length;
        return utf8.Take(length).ToArray();
    }
}

}
