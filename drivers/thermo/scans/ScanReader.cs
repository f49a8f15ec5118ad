using System;
using System.Linq;

namespace Ionpilot {

/// Turns either family's scans into the protocol's, but for the sequence number and the time.
static class ScanReader {
    const double MaxMz = 1e6;

    /// `request` is the one that the scan answers, or null. It supplies what instruments do not report.
    public static Scan Read(ScanCopy copy, Request request) {
        LooseValues values = copy.Values;
        var scan = new Scan {
            Id = FormattableString.Invariant($"controllerType=0 controllerNumber=1 scan={copy.Number}"),
            Level = LevelOf(values) ?? request?.Level ?? 1,
            Analyser = AnalyserOf(values),
            Polarity = PolarityOf(values),
            FillTimeMs = (float)values.Amount("InjectTime", "Ion Injection Time (ms)"),
            Resolution = (float)values.Amount("FT Resolution", "Orbitrap Resolution"),
            MzRange = RangeOf(values),
            HasFaims = values.Says("FAIMS Voltage On", "true", "on", "yes", "1"),
        };
        if (scan.HasFaims) scan.FaimsVolts = (float)(values.Number("FAIMS CV") ?? 0);
        if (scan.Level > 1) scan.Precursors = ReportedPrecursors(values);
        if (request != null) Complete(scan, request);
        ReadPeaks(copy, scan);
        return scan;
    }

    /// A Tribrid writes 1, 2 and 3, and an Exploris MS and MS2.
    static byte? LevelOf(LooseValues values) {
        string order = values.Text("MSOrder")?.ToLowerInvariant();
        double? level = order == "ms" ? 1 : LooseValues.ParseNumber(order?.Replace("ms", ""));
        return level >= 1 && level <= 10 ? (byte?)level : null;
    }

    static Analyser AnalyserOf(LooseValues values) =>
        values.Says("MassAnalyzer", "ftms", "orbitrap") ? Analyser.Orbitrap :
        values.Says("MassAnalyzer", "itms", "iontrap") ? Analyser.IonTrap : Analyser.Unknown;

    static Polarity PolarityOf(LooseValues values) =>
        values.Says("Polarity", "positive", "+", "0") ? Polarity.Positive :
        values.Says("Polarity", "negative", "-", "1") ? Polarity.Negative : Polarity.Unknown;

    static Range RangeOf(LooseValues values) {
        double low = values.Amount("FirstMass", "LowMass"), high = values.Amount("LastMass", "HighMass");
        return low < high ? new Range { Low = low, High = high } : null;
    }

    static Precursor[] ReportedPrecursors(LooseValues values) {
        double centre = values.Amount("PrecursorMass[0]");
        double width = values.Amount("IsolationWidth[0]", "MS2 Isolation Width");
        var precursor = new Precursor {
            Mz = values.Amount("Monoisotopic M/Z", "PrecursorMass[0]"),
            Charge = (int)values.Amount("Charge State"),
            Isolation = width > 0 && centre > width ? Range.Around(centre, width) : null,
        };
        return precursor.Mz > 0 ? new[] { precursor } : new Precursor[0];
    }

    static void Complete(Scan scan, Request request) {
        scan.RequestId = request.Id;
        if (scan.Analyser == Analyser.Unknown) scan.Analyser = request.Analyser;
        if (scan.Polarity == Polarity.Unknown) scan.Polarity = request.Polarity;
        if (scan.Resolution == 0 && scan.Analyser == Analyser.Orbitrap) scan.Resolution = request.Resolution;
        if (scan.Level == 1 || scan.Level != request.Level) return;

        Fragmentation last = request.Level == 3 ? request.NotchFragmentation : request.Fragmentation;
        scan.Activation = Dialect.ActivationOf(last);
        scan.Energy = last?.Energies.FirstOrDefault() ?? 0;
        var first = new Precursor { Mz = request.PrecursorMz, Charge = request.Charge, Isolation = request.Isolation };
        scan.Precursors = new[] { first }
            .Concat(request.Notches.Select(notch => new Precursor { Mz = notch.Centre, Isolation = notch, Stage = 2 }))
            .ToArray();
    }

    /// One peak beyond the protocol's limits would cost the whole scan, so it is left out.
    static void ReadPeaks(ScanCopy copy, Scan scan) {
        int[] sound = Enumerable.Range(0, copy.Mz.Count).Where(i => IsSound(copy.Mz[i], copy.Intensity[i])).ToArray();
        scan.Mz = Array.ConvertAll(sound, i => copy.Mz[i]);
        scan.Intensity = Array.ConvertAll(sound, i => (float)copy.Intensity[i]);
        Array.Sort(scan.Mz, scan.Intensity);
    }

    static bool IsSound(double mz, double intensity) =>
        mz > 0 && mz <= MaxMz && intensity >= 0 && intensity <= float.MaxValue;
}

}
