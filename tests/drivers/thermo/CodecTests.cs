using System;
using System.IO;
using System.Linq;

namespace Ionpilot.Tests {

static class CodecTests {
    /// Each is a message's kind and fields, its frame from C++, and its frame from C#.
    static string[][] Vectors() {
        string[] lines = File.ReadLines(Environment.GetEnvironmentVariable("WIRE_VECTORS"))
                             .Where(line => line != "" && line[0] != '#').ToArray();
        return Enumerable.Range(0, lines.Length / 3).Select(i => lines.Skip(3 * i).Take(3).ToArray()).ToArray();
    }

    static byte[] FrameOf(string line) => Convert.FromBase64String(line.Split(' ').Last());

    static string Describe(Table message) => $"{message.GetType().Name} {Check.Json(message)}";

    public static void EveryKindOfMessageHasAVector() =>
        Check.Same(14, Vectors().Select(vector => vector[0].Split(' ')[0]).Distinct().Count());

    public static void ItReadsWhatTheDaemonWrites() {
        foreach (string[] vector in Vectors()) Check.Same(vector[0], Describe(Codec.Decode(FrameOf(vector[1]))));
    }

    public static void ItWritesWhatTheDaemonIsKnownToRead() {
        foreach (string[] vector in Vectors())
            Check.Same(vector[2], "c#  " + Convert.ToBase64String(Codec.Encode(Codec.Decode(FrameOf(vector[1])))));
    }

    public static void ADamagedFrameIsReadOrRefusedAndNothingElse() {
        var random = new Random(1);
        int refused = 0;
        foreach (string line in Vectors().SelectMany(vector => Enumerable.Repeat(vector[1], 200))) {
            byte[] frame = FrameOf(line);
            frame[random.Next(frame.Length)] = (byte)random.Next(256);
            try {
                Codec.Decode(random.Next(4) == 0 ? frame.Take(random.Next(frame.Length)).ToArray() : frame);
            } catch (InvalidDataException) {
                ++refused;
            }
        }
        Check.That(refused > 500, $"{refused} is most of those that were cut short");
    }

    public static void AnUnknownEnumValueReadsAsTheFirst() =>
        Check.Same(new Rejection(), Codec.Decode(Codec.Encode(new Rejection { Code = (RejectionCode)200 })));

    public static void LongTextIsCutBetweenCharacters() {
        var goodbye = (Goodbye)Codec.Decode(Codec.Encode(new Goodbye { Reason = new string('€', 2000) }));
        Check.Same(new string('€', 4096 / 3), goodbye.Reason);
    }
}

}
