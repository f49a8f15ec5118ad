using System;
using System.Collections.Generic;
using System.Linq;

namespace Ionpilot {

/// Fusion, Lumos, Eclipse and Ascend.
sealed class TribridDialect : Dialect {
    /// A request that finds them full overwrites the oldest.
    const uint QueueSlots = 40;
    const uint MaxNotches = 10;

    static readonly Activation[] Activations = { Activation.Cid, Activation.Hcd, Activation.Etd, Activation.Ethcd };

    protected override string[] RequestedParameters => new[] {
        "ScanType", "Analyzer", "OrbitrapResolution", "FirstMass", "LastMass", "ScanRangeMode", "AGCTarget", "MaxIT",
        "Polarity", "DataType", "PrecursorMass", "IsolationWidth", "ActivationType", "CollisionEnergy", "ChargeStates",
        "ReactionTime", "MSXTargets", "FAIMS CV", "FAIMS Voltages",
    };

    public override Capabilities Capabilities(Parameters declared) {
        Range widths = declared["IsolationWidth"]?.Limits;
        Range faims = declared["FAIMS CV"]?.Limits;
        return new Capabilities {
            ExecutesRequests = true,
            QueueSlots = QueueSlots,
            MaxLevel = (byte)(declared["PrecursorMass"]?.TakesLists == true ? 3 : 2),
            Analysers = Offered(declared, "Analyzer", Analyser.Orbitrap, Analyser.IonTrap),
            Activations = Activations.Where(each => declared.Offers("ActivationType", Spell(each))).ToArray(),
            Polarities = Offered(declared, "Polarity", Polarity.Positive, Polarity.Negative),
            Resolutions = declared.Resolutions("OrbitrapResolution"),
            ScanRange = declared.Span("FirstMass", "LastMass"),
            IsolationRange = declared["PrecursorMass"]?.Limits,
            MinIsolationWidth = Math.Max(0, widths?.Low ?? 0),
            MaxIsolationWidth = widths?.High ?? 0,
            MaxNotches = MaxNotches,
            MaxEnergySteps = 1,
            MaxEnergy = declared.Highest("CollisionEnergy"),
            MaxAgcTarget = declared.Highest("AGCTarget"),
            MaxFillMs = declared.Highest("MaxIT"),
            HasFaims = faims != null,
            FaimsLowVolts = (float)(faims?.Low ?? 0),
            FaimsHighVolts = (float)(faims?.High ?? 0),
        };
    }

    public override void Describe(Request request, ScanValues scan) {
        Require(request.Level >= 1 && request.Level <= 3, "a custom scan goes up to MS3");
        scan.Set("ScanType", request.Level == 1 ? "Full" : "MSn");
        scan.SetIfOffered("DataType", "Centroid");
        if (request.Polarity != Polarity.Unknown) scan.Set("Polarity", request.Polarity.ToString());
        DescribeDetection(request, scan);
        if (request.Level > 1) DescribeStages(request, scan);
        // Without a voltage the device is left as it is, since switching it off would lose most of the signal.
        if (!request.HasFaims) return;
        scan.Set("FAIMS CV", request.FaimsVolts);
        scan.Set("FAIMS Voltages", "On");
    }

    static void DescribeDetection(Request request, ScanValues scan) {
        // The instrument's default is the ion trap, whose survey scans show no isotopes.
        Analyser analyser = request.Analyser == Analyser.Unknown ? Analyser.Orbitrap : request.Analyser;
        scan.Set("Analyzer", analyser.ToString());
        if (analyser == Analyser.Orbitrap) scan.SetOrDefault("OrbitrapResolution", request.Resolution);
        scan.SetOrDefault("AGCTarget", Math.Round(request.AgcTarget));
        scan.SetOrDefault("MaxIT", Math.Round(request.MaxFillMs, 3));
        scan.SetOrDefault("FirstMass", request.MzRange?.Low ?? 0);
        scan.SetOrDefault("LastMass", request.MzRange?.High ?? 0);
        scan.SetIfOffered("ScanRangeMode", request.MzRange?.Width > 0 ? "DefineMZRange" : "Auto");
    }

    static void DescribeStages(Request request, ScanValues scan) {
        var windows = new List<Range[]> { new[] { WindowOf(request) } };
        var steps = new List<Fragmentation> { request.Fragmentation };
        if (request.Level == 3) {
            Require(request.Notches.Length >= 1 && request.Notches.Length <= MaxNotches,
                    $"an MS3 scan takes 1 to {MaxNotches} notches");
            windows.Add(request.Notches);
            steps.Add(request.NotchFragmentation);
        }
        scan.SetIfOffered("IsolationMode", "Quadrupole");
        scan.Set("PrecursorMass", Stages(windows, stage => Ions(stage, window => window.Centre)));
        scan.Set("IsolationWidth", Stages(windows, stage => Ions(stage, window => window.Width)));
        scan.Set("ChargeStates", ScanValues.Format(request.Charge) + (request.Level == 3 ? ";0" : ""));
        DescribeActivation(steps, scan);
    }

    static void DescribeActivation(List<Fragmentation> steps, ScanValues scan) {
        scan.Set("ActivationType", Stages(steps, step => Spell(ActivationOf(step))));
        scan.Set("CollisionEnergy", Stages(steps, step => ScanValues.Format(Math.Round(EnergyOf(step), 3))));
        // Some versions of Tune apply the default to the first stage only.
        scan.SetIfOffered("ActivationQ", Stages(steps, step => scan.Declared["ActivationQ"]?.Default));
        string times = Stages(steps, step => step?.ReactionTimeMs > 0
            ? ScanValues.Format(Math.Round(step.ReactionTimeMs, 3)) : scan.Declared["ReactionTime"]?.Default);
        if (steps.Any(step => step?.ReactionTimeMs > 0)) scan.Set("ReactionTime", times);
        else scan.SetIfOffered("ReactionTime", times);
    }

    static string Stages<T>(IEnumerable<T> stages, Func<T, string> text) => string.Join(";", stages.Select(text));

    static string Ions(Range[] windows, Func<Range, double> number) =>
        string.Join(",", windows.Select(number).Select(ScanValues.Format));

    static string Spell(Activation activation) =>
        activation == Activation.Ethcd ? "EThcD" : activation.ToString().ToUpperInvariant();

    /// The protocol and the instrument have the same names for these.
    static T[] Offered<T>(Parameters declared, string name, params T[] values) =>
        values.Where(value => declared.Offers(name, value.ToString())).ToArray();
}

}
