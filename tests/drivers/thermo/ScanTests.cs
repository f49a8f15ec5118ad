using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Threading;
using Ionpilot.StandIn;

namespace Ionpilot.Tests {

/// From requests to custom scans, and from an instrument's scans to the protocol's.
static class ScanTests {
    static Parameters DeclaredBy(Tune tune) =>
        new Parameters(tune.Parameters.Select(each => new Parameter(each.Name, each.Selection, each.DefaultValue)));

    /// In German, where a careless conversion writes a comma.
    static string Values(Dialect dialect, Tune tune, Request request) {
        Thread.CurrentThread.CurrentCulture = new CultureInfo("de-DE");
        var scan = new ScanValues(DeclaredBy(tune));
        dialect.Describe(request, scan);
        return string.Join(" ", scan.Values.Select(value => $"{value.Key}={value.Value}"));
    }

    static string OnTribrid(Request request) => Values(new TribridDialect(), new TribridTune(), request);

    static string OnExploris(Request request) => Values(new ExplorisDialect(), new ExplorisTune(), request);

    static void TribridRefuses(string why, Request request) =>
        Check.Throws<RefusedValue>(why, () => OnTribrid(request));

    static void ExplorisRefuses(string why, Request request) =>
        Check.Throws<RefusedValue>(why, () => OnExploris(request));

    static Fragmentation By(Activation activation, params float[] energies) =>
        new Fragmentation { Activation = activation, Energies = energies };

    static Request Ms2(Action<Request> change = null) {
        var request = new Request {
            Id = 7, Level = 2, Polarity = Polarity.Positive, Resolution = 15000, AgcTarget = 50000, MaxFillMs = 22.1F,
            PrecursorMz = 652.34, Charge = 2, Isolation = Range.Around(652.34, 1.4),
            Fragmentation = By(Activation.Hcd, 30),
        };
        change?.Invoke(request);
        return request;
    }

    static Request Ms3(int notches) => Ms2(request => {
        request.Level = 3;
        request.Fragmentation = By(Activation.Cid, 35);
        request.Notches = Enumerable.Range(0, notches).Select(i => Range.Around(488.3 + 100 * i, 2)).ToArray();
        request.NotchFragmentation = By(Activation.Hcd, 55);
    });

    static ScanCopy CopyOf(params string[] pairs) {
        var copy = new ScanCopy();
        foreach (string[] sides in pairs.Select(pair => pair.Split('=')))
            copy.Pairs.Add(new KeyValuePair<string, string>(sides[0], sides[1]));
        return copy;
    }

    public static void EachFormOfSelectionTakesWhatItShould() {
        string[][] cases = {  // The selection, a value that it takes, then some that it does not.
            new[] { "40.0-8000.0", "40.5", "39.9", "8001", "40,5", "NaN", "" },
            new[] { "3000-100000", "100000", "3000.5", "400000" },
            new[] { "-250.0-250.0", "-45.5", "-251" },
            new[] { "-90--20", "-45", "0" },
            new[] { "IonTrap, Orbitrap", "Orbitrap", "Tof", "IonTrap;Orbitrap" },
            new[] { "string (50;2000)", "652.3;488.3,701.4", "652.3;49", "652.3;" },
            new[] { "string (CID;HCD)", "CID;HCD", "CID;ETD" },
            new[] { "string", "[(1,2)]" },
        };
        foreach (string[] row in cases) {
            var parameter = new Parameter("Name", row[0], null);
            Check.Same(row[1], parameter.Accept(row[1]));
            foreach (string bad in row.Skip(2)) Check.Same(null, parameter.Accept(bad));
        }
        Check.Same(null, new Parameter("Name", "", null).Accept("1"));
    }

    public static void AChoiceIsSentInTheInstrumentsSpelling() {
        Check.Same("15000.0", new Parameter("Resolution", "7500.0,15000.0", null).Accept("15000"));
        Check.Same("Cid;Hcd", new Parameter("ActivationType", "string (Cid;Hcd)", null).Accept("CID;HCD"));
    }

    public static void ATribridsSurveyScanGoesToTheOrbitrap() => Check.Same(
        "Microscans=1 ScanType=Full DataType=Centroid Analyzer=Orbitrap OrbitrapResolution=120000 AGCTarget=3000 " +
        "MaxIT=100 FirstMass=350.5 LastMass=1500 ScanRangeMode=DefineMZRange FAIMS CV=-45.5 FAIMS Voltages=On",
        OnTribrid(new Request {
            MzRange = new Range { Low = 350.5, High = 1500 }, HasFaims = true, FaimsVolts = -45.5F,
        }));

    public static void ATribridsMs2ScanNamesTheCentreAndWidthOfItsWindow() => Check.Contains(
        "MaxIT=22.1 FirstMass=150 LastMass=2000 ScanRangeMode=Auto IsolationMode=Quadrupole PrecursorMass=652.59 " +
        "IsolationWidth=1.4 ChargeStates=2 ActivationType=HCD CollisionEnergy=30",
        OnTribrid(Ms2(request => request.Isolation = Range.Around(652.59, 1.4))));

    public static void SemicolonsSeparateStagesAndCommasNotches() => Check.Contains(
        "PrecursorMass=652.34;488.3,588.3,688.3 IsolationWidth=1.4;2,2,2 ChargeStates=2;0 ActivationType=CID;HCD " +
        "CollisionEnergy=35;55 ActivationQ=0.25;0.25", OnTribrid(Ms3(3)));

    public static void AnExplorisTakesTheEdgesOfAWindow() => Check.Same(
        "Microscans=1 Polarity=0 Resolution=15000 AGC_Mode=1 AGC_Target=50000 MaxIT=22.1 FirstMass=120.0 " +
        "LastMass=2000.0 IsolationRangeLow=651.64 IsolationRangeHigh=653.04 NCE=30", OnExploris(Ms2()));

    public static void WhatATribridWouldDropIsRefused() {
        TribridRefuses("AGCTarget=400000", Ms2(r => r.AgcTarget = 400000));
        TribridRefuses("OrbitrapResolution=45000", Ms2(r => r.Resolution = 45000));
        TribridRefuses("IsolationWidth=0.3", Ms2(r => r.Isolation = Range.Around(500, 0.3)));
        TribridRefuses("MaxIT=NaN", Ms2(r => r.MaxFillMs = float.NaN));
        TribridRefuses("ActivationType=ETD", Ms2(r => r.Fragmentation = By(Activation.Etd)));
        TribridRefuses("one collision energy", Ms2(r => r.Fragmentation = By(Activation.Hcd, 25, 35)));
        TribridRefuses("no isolation window", Ms2(r => r.Isolation = null));
        TribridRefuses("1 to 10 notches", Ms3(11));
    }

    public static void WhatAnExplorisLacksIsRefused() {
        ExplorisRefuses("up to MS2", Ms3(2));
        ExplorisRefuses("FAIMS", Ms2(r => r.HasFaims = true));
        ExplorisRefuses("only an Orbitrap", Ms2(r => r.Analyser = Analyser.IonTrap));
        ExplorisRefuses("HCD only", Ms2(r => r.Fragmentation = By(Activation.Cid, 35)));
        ExplorisRefuses("for MS1", Ms2(r => r.Fragmentation = By(Activation.Hcd, 0)));
    }

    public static void CapabilitiesComeFromWhatIsDeclared() {
        Check.Same(
            "{executes_requests: true, queue_slots: 40, max_level: 3, analysers: [orbitrap, ion_trap], " +
            "activations: [cid, hcd], polarities: [positive, negative], " +
            "resolutions: [7500, 15000, 30000, 50000, 60000, 120000, 240000], " +
            "scan_range: {low: 50, high: 2000}, isolation_range: {low: 50, high: 2000}, " +
            "min_isolation_width: 0.4, max_isolation_width: 1200, max_notches: 10, " +
            "max_energy_steps: 1, max_energy: 200, max_agc_target: 100000, " +
            "max_fill_ms: 8000, has_faims: true, faims_low_volts: -250, faims_high_volts: 250}",
            Check.Json(new TribridDialect().Capabilities(DeclaredBy(new TribridTune()))));
        Check.Contains("scan_range: {low: 40, high: 8000}, isolation_range: {low: 40, high: 2500}",
                       Check.Json(new ExplorisDialect().Capabilities(DeclaredBy(new ExplorisTune()))));
    }

    public static void BothFamiliesLabelsReadAlike() {
        ScanCopy tribrid = CopyOf("Scan=9", "StartTime=1.5", "MSOrder=2", "MassAnalyzer=FTMS", "Polarity=Negative",
            "FirstMass=100", "LastMass=900.5", "InjectTime=7.5", "FAIMS Voltage On=True", "FAIMS CV=-45",
            "Access ID=3");
        ScanCopy exploris = CopyOf("ScanNumber=9", "StartTime=1.5", "MSOrder=Ms2", "MassAnalyzer=FTMS", "Polarity=1",
            "LowMass=100", "HighMass=900.5", "InjectTime=", "Ion Injection Time (ms):= 7.5", "FAIMS Voltage On:=Yes",
            "FAIMS CV:=-45", "Access Id:=3");
        foreach (ScanCopy copy in new[] { tribrid, exploris }) {
            Check.Same(new[] { 90, 3 }, new[] { copy.TimeS, copy.AccessId });
            Check.Same("{id: \"controllerType=0 controllerNumber=1 scan=9\", level: 2, " +
                       "analyser: orbitrap, polarity: negative, fill_time_ms: 7.5, " +
                       "mz_range: {low: 100, high: 900.5}, has_faims: true, faims_volts: -45}",
                       Check.Json(ScanReader.Read(copy, null)));
        }
    }

    public static void AScanOfTheInstrumentsOwnMethodKeepsItsPrecursorCall() => Check.Same(
        new[] { new Precursor { Mz = 500.25, Charge = 2, Isolation = new Range { Low = 499.75, High = 501.75 } } },
        ScanReader.Read(CopyOf("MSOrder=2", "PrecursorMass[0]=500.75", "Monoisotopic M/Z:=500.25", "Charge State:=2",
                               "MS2 Isolation Width:=2"), null).Precursors);

    public static void ARequestedScanTakesItsPrecursorsFromTheRequest() {
        Scan scan = ScanReader.Read(CopyOf("MSOrder=3"), Ms3(2));
        Check.Same(new object[] { 7, Activation.Hcd, 55 },
                   new object[] { scan.RequestId, scan.Activation, scan.Energy });
        Check.Same(new[] { 652.34, 1, 488.3, 2, 588.3, 2 },
                   scan.Precursors.SelectMany(each => new[] { each.Mz, each.Stage }));
    }

    public static void PeaksAreSortedAndUnsoundOnesLeftOut() {
        ScanCopy copy = CopyOf();
        copy.Mz.AddRange(new[] { 300, double.NaN, 100, 0, 200, 400 });
        copy.Intensity.AddRange(new[] { 3, 9, 1, 9, -1, 1e300 });
        Scan scan = ScanReader.Read(copy, null);
        Check.Same(new[] { 100, 300 }, scan.Mz);
        Check.Same(new[] { 1, 3 }, scan.Intensity);
    }
}

}
