using System;
using System.Collections.Generic;

namespace Ionpilot {

/// What was in an IMsScan, untouched. An API thread fills it, and from then on it is the loop's.
sealed class ScanCopy {
    public readonly DateTime ArrivedUtc = DateTime.UtcNow;
    /// The header's, then the trailer's.
    public readonly List<KeyValuePair<string, string>> Pairs = new List<KeyValuePair<string, string>>();
    public readonly List<double> Mz = new List<double>();
    public readonly List<double> Intensity = new List<double>();
    /// Scans since the last copy that could not be copied.
    public int MissedBefore;

    LooseValues values;

    public LooseValues Values => values ?? (values = new LooseValues(Pairs));
    public long Number => (long)Values.Amount("Scan", "ScanNumber");
    public double TimeS => 60 * Values.Amount("StartTime");
    public long AccessId => (long)Values.Amount("Access ID");
}

}
