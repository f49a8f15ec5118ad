using System;
using System.IO;
using System.Linq;

namespace Ionpilot {

/// Turns messages into frames and back, on a little-endian machine. Any thread.
static class Codec {
    public const uint ProtocolVersion = 1;
    public const int MaxFrameBytes = 16 << 20;

    static readonly byte[] Identifier = { (byte)'I', (byte)'O', (byte)'N', (byte)'P' };

    /// The union's members, whose codes count from 1.
    static readonly Type[] Kinds = {
        typeof(Hello), typeof(Welcome), typeof(Rejection), typeof(RunStart), typeof(RunStarted),
        typeof(Scan), typeof(Requests), typeof(Refusal), typeof(Tick), typeof(Ack),
        typeof(RunEnd), typeof(RunEnded), typeof(Heartbeat), typeof(Goodbye),
    };

    sealed class Frame : Table {
        public Table Message;

        public override void Visit(Fields f) {
            byte kind = (byte)(Array.IndexOf(Kinds, Message?.GetType()) + 1);
            f.Scalar(ref kind);
            if (kind >= 1 && kind <= Kinds.Length)
                f.Child(ref Message, () => (Table)Activator.CreateInstance(Kinds[kind - 1]));
        }
    }

    public static byte[] Encode(Table message) {
        var frame = new MemoryStream();
        var output = new BinaryWriter(frame);
        output.Write(0);
        output.Write(Identifier);
        TableWriter.Write(output, 0, new Frame { Message = message });
        return frame.ToArray();
    }

    /// Null for a kind of message that this build does not know. Throws InvalidDataException.
    public static Table Decode(byte[] frame) {
        if (!frame.Skip(4).Take(4).SequenceEqual(Identifier))
            throw new InvalidDataException("it lacks the file identifier IONP");
        return TableReader.Read(frame, 0, new Frame()).Message;
    }
}

}
