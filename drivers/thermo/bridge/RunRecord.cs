using System;
using System.Globalization;
using System.Linq;

namespace Ionpilot {

/// Ties a run's sequence numbers and times to the instrument's, which may or may not restart with an acquisition.
/// It is all that a restarted bridge needs to go on with the run.
sealed class RunRecord {
    /// An acquisition whose first scan is no later than this has restarted the instrument's clock.
    const double FreshClockS = 5;
    /// How far the instrument's clock may seem to fall behind the PC's within one acquisition.
    const double ClockSlackS = 30;

    public ulong AdapterId;
    public ulong RunId;
    public string File = "";
    public string Name = "";
    long firstNumber;  // The instrument's number for the scan with sequence 1.
    double originS;    // The instrument's clock at the run's time 0.
    DateTime originUtc;

    public static ulong RandomId() => BitConverter.ToUInt64(Guid.NewGuid().ToByteArray(), 8) | 1;

    /// Counts from `first`. In an acquisition that was already under way, the instrument's clock is taken as it is.
    public void Anchor(ScanCopy first, ulong sequence, bool underWay) {
        firstNumber = first.Number - (long)sequence + 1;
        originS = underWay || first.TimeS <= FreshClockS ? 0 : first.TimeS;
        originUtc = first.ArrivedUtc.AddSeconds(-TimeOf(first));
    }

    public double TimeOf(ScanCopy scan) => scan.TimeS - originS;

    public ulong SequenceOf(ScanCopy scan) => (ulong)Math.Max(1, scan.Number - firstNumber + 1);

    /// The run began on scans that were left over from before the instrument restarted its clock.
    public bool Precedes(ScanCopy scan) => TimeOf(scan) < -1;

    /// A later acquisition gives itself away by a clock that has been set back.
    public bool Includes(ScanCopy scan) =>
        scan.Number >= firstNumber && TimeOf(scan) >= (scan.ArrivedUtc - originUtc).TotalSeconds - ClockSlackS;

    public override string ToString() => FormattableString.Invariant(
        $"{AdapterId} {RunId} {firstNumber} {originS:R} {originUtc.Ticks} {Escape(Name)} {Escape(File)} end");

    /// Null unless it is the whole of what ToString gave.
    public static RunRecord Parse(string text) {
        string[] words = text.Split(' ');
        if (words.Length != 8 || words.Last() != "end") return null;
        CultureInfo culture = CultureInfo.InvariantCulture;
        try {
            return new RunRecord {
                AdapterId = ulong.Parse(words[0], culture),
                RunId = ulong.Parse(words[1], culture),
                firstNumber = long.Parse(words[2], culture),
                originS = double.Parse(words[3], culture),
                originUtc = new DateTime(long.Parse(words[4], culture), DateTimeKind.Utc),
                Name = Uri.UnescapeDataString(words[5]),
                File = Uri.UnescapeDataString(words[6]),
            };
        } catch (Exception error) when (error is FormatException || error is OverflowException ||
                                        error is ArgumentException) {
            return null;
        }
    }

    static string Escape(string text) => Uri.EscapeDataString(text);
}

}
