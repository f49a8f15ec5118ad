using System;
using System.Linq;

namespace Ionpilot {

/// A table of ionpilot.fbs.
abstract class Table {
    /// Names every field in the order of the schema, which gives it its slot. It serves reading and writing.
    public abstract void Visit(Fields fields);
}

/// Reads or writes a table's fields, one call a slot. Absent text and lists are empty; an absent table is null.
abstract class Fields {
    public abstract void Scalar<T>(ref T value, T absent = default(T)) where T : struct;
    public abstract void Scalars<T>(ref T[] values) where T : struct;
    public abstract void Text(ref string value);
    public abstract void Child<T>(ref T table, Func<T> create) where T : Table;
    public abstract void Children<T>(ref T[] tables) where T : Table, new();

    public void Child<T>(ref T table) where T : Table, new() => Child(ref table, () => new T());

    public void Code<T>(ref T value) where T : struct {
        byte code = Convert.ToByte(value);
        Scalar(ref code);
        value = Known<T>(code);
    }

    public void Codes<T>(ref T[] values) where T : struct {
        byte[] codes = values.Select(value => Convert.ToByte(value)).ToArray();
        Scalars(ref codes);
        values = codes.Select(code => Known<T>(code)).ToArray();
    }

    protected static int SizeOf<T>() where T : struct => Buffer.ByteLength(new T[1]);

    /// A value added to the schema after this build reads as the first.
    static T Known<T>(byte code) => Enum.IsDefined(typeof(T), code) ? (T)Enum.ToObject(typeof(T), code) : default(T);
}

}
