using System;
using System.Collections.Generic;
using System.Linq;
using Thermo.Interfaces.ExplorisAccess_V1;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Scans;
using static Ionpilot.StandIn.Declared;

namespace Ionpilot.StandIn {

/// Its licence turns up late, and its clock and scan numbers run on from one acquisition to the next.
/// The m/z ranges are those that users of an Exploris 480 have reported; the other limits are made up.
sealed class ExplorisTune : Tune, IExplorisInstrumentAccessContainer, IExplorisInstrumentAccess {
    const int EarlierScans = 5000;
    const double EarlierMinutes = 37;

    sealed class Licence : IExplorisLicenseInfo {
        public string[] Features => new[] { "API" };
    }

    public override string InstrumentName => "stand-in Exploris";

    public IEnumerable<IExplorisLicenseInfo> Licenses =>
        Online.ElapsedMilliseconds > 100 ? new[] { new Licence() } : new Licence[0];

    public override Declared[] Parameters => new[] {
        Number("FirstMass", "120.0", "40.0", "8000.0"),
        Number("LastMass", "2000.0", "40.0", "8000.0"),
        Number("IsolationRangeLow", "120.0", "40.0", "2500.0"),
        Number("IsolationRangeHigh", "2000.0", "40.0", "2500.0"),
        OneOf("Resolution", "15000", "7500", "15000", "30000", "45000", "60000", "120000", "240000"),
        Number("NCE", "0.0", "0.0", "200.0"),
        Number("AGC_Target", "1000000", "1000", "10000000"),
        OneOf("AGC_Mode", "0", "0", "1"),
        Number("MaxIT", "100.0", "0.1", "1000.0"),
        OneOf("Polarity", "0", "0", "1"),
        Number("Microscans", "1", "1", "10"),
    };

    public override IScans GetScans(bool exclusive) =>
        Licenses.Any() ? base.GetScans(exclusive) : throw new UnauthorizedAccessException("no API licence");

    public override Request Understand(IReadOnlyDictionary<string, string> values) {
        var isolation =
            new Range { Low = Parse(values["IsolationRangeLow"]), High = Parse(values["IsolationRangeHigh"]) };
        var request = new Request {
            Resolution = (float)Parse(values["Resolution"]),
            Polarity = values["Polarity"] == "1" ? Polarity.Negative : Polarity.Positive,
            MzRange = new Range { Low = Parse(values["FirstMass"]), High = Parse(values["LastMass"]) },
            AgcTarget = (float)Parse(values["AGC_Target"]),
            MaxFillMs = (float)Parse(values["MaxIT"]),
        };
        if (values["AGC_Mode"] != "1") Fault("AGC is off");
        if (Parse(values["NCE"]) == 0) {
            if (isolation.Width < request.MzRange.Width) Fault("a survey scan saw only part of its range");
            return request;
        }
        request.Level = 2;
        request.Isolation = isolation;
        request.PrecursorMz = isolation.Centre;
        request.Fragmentation =
            new Fragmentation { Activation = Activation.Hcd, Energies = new[] { (float)Parse(values["NCE"]) } };
        return request;
    }

    protected override void Label(Scan scan, long number, SharedScan labelled) {
        labelled.Head("Scan", EarlierScans + number);
        labelled.Head("StartTime", EarlierMinutes + scan.TimeS / 60);
        labelled.Head("MSOrder", scan.Level == 1 ? "MS" : "MS2");
        labelled.Head("MassAnalyzer", "FTMS");
        labelled.Head("Polarity", scan.Polarity == Polarity.Negative ? 1 : 0);
        labelled.Head("LowMass", scan.MzRange?.Low);
        labelled.Head("HighMass", scan.MzRange?.High);
        labelled.Trail("Access Id:", scan.RequestId == 0 ? -1L : scan.RequestId);
        labelled.Trail("Ion Injection Time (ms):", scan.FillTimeMs);
        labelled.Trail("FT Resolution:", scan.Resolution);
        labelled.Trail("FAIMS Voltage On:", "No");
    }
}

}
