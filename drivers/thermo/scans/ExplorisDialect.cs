using System;

namespace Ionpilot {

/// An Exploris has no scan type: MS2 is an isolation range with a collision energy, and MS1 one without.
sealed class ExplorisDialect : Dialect {
    /// Thermo says that it holds thousands.
    const uint QueueSlots = 1000;

    protected override string[] RequestedParameters => new[] {
        "FirstMass", "LastMass", "IsolationRangeLow", "IsolationRangeHigh", "Resolution", "NCE", "AGC_Target",
        "AGC_Mode", "MaxIT", "Polarity", "MsxInjectRanges", "MsxInjectTargets", "MsxInjectMaxITs", "MsxInjectNCEs",
    };

    public override Capabilities Capabilities(Parameters declared) => new Capabilities {
        ExecutesRequests = true,
        QueueSlots = QueueSlots,
        MaxLevel = 2,
        Analysers = new[] { Analyser.Orbitrap },
        Activations = new[] { Activation.Hcd },
        Polarities = Array.FindAll(new[] { Polarity.Positive, Polarity.Negative },
                                   polarity => declared.Offers("Polarity", Spell(polarity))),
        Resolutions = declared.Resolutions("Resolution"),
        ScanRange = declared.Span("FirstMass", "LastMass"),
        IsolationRange = declared.Span("IsolationRangeLow", "IsolationRangeHigh"),
        MaxEnergySteps = 1,
        MaxEnergy = declared.Highest("NCE"),
        MaxAgcTarget = declared.Highest("AGC_Target"),
        MaxFillMs = declared.Highest("MaxIT"),
    };

    public override void Describe(Request request, ScanValues scan) {
        Require(request.Level == 1 || request.Level == 2, "an Exploris goes up to MS2");
        Require(request.Analyser == Analyser.Unknown || request.Analyser == Analyser.Orbitrap,
                "an Exploris has only an Orbitrap");
        Require(!request.HasFaims, "the API cannot set the FAIMS voltage of an Exploris");
        if (request.Polarity != Polarity.Unknown) scan.Set("Polarity", Spell(request.Polarity));
        scan.SetOrDefault("Resolution", request.Resolution);
        scan.SetIfOffered("AGC_Mode", "1");
        scan.SetOrDefault("AGC_Target", Math.Round(request.AgcTarget));
        scan.SetOrDefault("MaxIT", Math.Round(request.MaxFillMs, 3));
        scan.SetOrDefault("FirstMass", request.MzRange?.Low ?? 0);
        scan.SetOrDefault("LastMass", request.MzRange?.High ?? 0);

        Range isolation = request.Level == 1 ? request.MzRange : WindowOf(request);
        scan.SetOrDefault("IsolationRangeLow", isolation?.Low ?? 0);
        scan.SetOrDefault("IsolationRangeHigh", isolation?.High ?? 0);
        scan.Set("NCE", request.Level == 1 ? 0 : CollisionEnergy(request.Fragmentation));
    }

    static double CollisionEnergy(Fragmentation fragmentation) {
        Require(ActivationOf(fragmentation) == Activation.Hcd, "an Exploris fragments by HCD only");
        Require(EnergyOf(fragmentation) > 0, "an Exploris takes a scan without a collision energy for MS1");
        return Math.Round(EnergyOf(fragmentation), 3);
    }

    static string Spell(Polarity polarity) => polarity == Polarity.Negative ? "1" : "0";
}

}
