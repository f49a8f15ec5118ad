using System;
using System.Collections.Generic;
using System.Linq;
using Thermo.Interfaces.FusionAccess_V1;
using static Ionpilot.StandIn.Declared;

namespace Ionpilot.StandIn {

/// With the ranges and defaults that Thermo showed in 2019, and the parameters that it has added since.
sealed class TribridTune : Tune, IFusionInstrumentAccessContainer, IFusionInstrumentAccess {
    /// What the factory gives, if it is not null.
    public static TribridTune Installed { get; set; }

    public event EventHandler<ContactClosureEventArgs> ContactClosureChanged;

    public override string InstrumentName => "stand-in Tribrid";

    public override Declared[] Parameters => new[] {
        OneOf("ScanType", "Full", "Full", "SIM", "MSn"),
        OneOf("Analyzer", "IonTrap", "IonTrap", "Orbitrap"),
        OneOf("OrbitrapResolution", "120000", "7500", "15000", "30000", "50000", "60000", "120000", "240000"),
        OneOf("ScanRate", "Normal", "Normal", "Enchanced", "Zoom", "Rapid", "Turbo"),
        OneOf("ScanRangeMode", "Auto", "Auto", "DefineFirstMass", "DefineMZRange"),
        OneOf("IsolationMode", "Quadrupole", "None", "Quadrupole", "IonTrap"),
        OneOf("Polarity", "Positive", "Positive", "Negative"),
        OneOf("DataType", "Centroid", "Centroid", "Profile"),
        OneOf("FAIMS Voltages", "Off", "On", "Off"),
        Words("ActivationType", "CID", "CID", "HCD"),
        Numbers("FirstMass", "150", "50", "2000"),
        Numbers("LastMass", "2000", "50", "2000"),
        Numbers("PrecursorMass", "", "50", "2000"),
        Numbers("IsolationWidth", "0.7", "0.4", "1200"),
        Numbers("CollisionEnergy", "", "0", "200"),
        Numbers("ChargeStates", "0", "0", "25"),
        Numbers("ActivationQ", "0.25", "0.05", "0.8"),
        Numbers("ReactionTime", "10", "0.03", "2000"),
        Number("AGCTarget", "3000", "3000", "100000"),
        Number("MaxIT", "100", "0.001", "8000"),
        Number("Microscans", "1", "1", "6000"),
        Number("SrcRFLens", "60", "0", "150"),
        Number("FAIMS CV", "0", "-250.0", "250.0"),
    };

    public void Contact(bool rising) =>
        ContactClosureChanged?.Invoke(this, new ContactClosureEventArgs { DidRise = rising });

    public override Request Understand(IReadOnlyDictionary<string, string> values) {
        bool orbitrap = values["Analyzer"] == "Orbitrap";
        var range = new Range { Low = Parse(values["FirstMass"]), High = Parse(values["LastMass"]) };
        var request = new Request {
            Analyser = orbitrap ? Analyser.Orbitrap : Analyser.IonTrap,
            Resolution = orbitrap ? (float)Parse(values["OrbitrapResolution"]) : 0,
            Polarity = values["Polarity"] == "Negative" ? Polarity.Negative : Polarity.Positive,
            MzRange = values["ScanRangeMode"] == "DefineMZRange" ? range : null,
            AgcTarget = (float)Parse(values["AGCTarget"]),
            MaxFillMs = (float)Parse(values["MaxIT"]),
            HasFaims = values["FAIMS Voltages"] == "On",
            FaimsVolts = (float)Parse(values["FAIMS CV"]),
        };
        if (values["ScanType"] == "MSn") UnderstandStages(values, request);
        return request;
    }

    void UnderstandStages(IReadOnlyDictionary<string, string> values, Request request) {
        Func<string, int, double[]> ions = (name, stage) =>
            values[name].Split(';')[stage].Split(',').Select(Parse).ToArray();
        Func<int, Range[]> windows = stage =>
            ions("PrecursorMass", stage).Zip(ions("IsolationWidth", stage), Range.Around).ToArray();
        Func<int, Fragmentation> step = stage => new Fragmentation {
            Activation = values["ActivationType"].Split(';')[stage] == "HCD" ? Activation.Hcd : Activation.Cid,
            Energies = new[] { (float)ions("CollisionEnergy", stage)[0] },
        };
        if (windows(0).Length > 1) Fault($"multiplexed {values["PrecursorMass"]}");
        request.Level = (byte)(1 + values["PrecursorMass"].Split(';').Length);
        request.Isolation = windows(0)[0];
        request.PrecursorMz = request.Isolation.Centre;
        request.Charge = (int)ions("ChargeStates", 0)[0];
        request.Fragmentation = step(0);
        if (request.Level < 3) return;
        request.Notches = windows(1);
        request.NotchFragmentation = step(1);
    }

    protected override void Label(Scan scan, long number, SharedScan labelled) {
        labelled.Head("Scan", number);
        labelled.Head("StartTime", scan.TimeS / 60);
        labelled.Head("MSOrder", scan.Level);
        labelled.Head("MassAnalyzer", scan.Analyser == Analyser.IonTrap ? "ITMS" : "FTMS");
        labelled.Head("Polarity", scan.Polarity);
        labelled.Head("FirstMass", scan.MzRange?.Low);
        labelled.Head("LastMass", scan.MzRange?.High);
        labelled.Head("InjectTime", scan.FillTimeMs);
        labelled.Head("PrecursorMass[0]", scan.Precursors.FirstOrDefault()?.Isolation.Centre);
        labelled.Trail("Access ID", scan.RequestId);
        labelled.Trail("Charge State", 0);
        labelled.Trail("Monoisotopic M/Z", -1);
        labelled.Trail("FAIMS Voltage On", scan.HasFaims);
        labelled.Trail("FAIMS CV", scan.FaimsVolts);
    }
}

}
