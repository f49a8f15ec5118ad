// The tables of ionpilot.fbs, which describes their fields.

namespace Ionpilot {

enum Analyser : byte { Unknown, Orbitrap, IonTrap, Tof, Fticr, Quadrupole }
enum Activation : byte { Unknown, Cid, Hcd, Etd, Ecd, Ethcd }
enum Polarity : byte { Unknown, Positive, Negative }
enum Pacing : byte { RealTime, Lockstep }
enum RejectionCode : byte {
    Other, UnknownVersion, Busy, UnsuitableMethod, HelloNeeded, CannotStart, NoRun, Malformed
}

sealed class Range : Table {
    public double Low;
    public double High;

    public double Centre => (Low + High) / 2;
    public double Width => High - Low;

    public static Range Around(double centre, double width) =>
        new Range { Low = centre - width / 2, High = centre + width / 2 };

    public override void Visit(Fields f) {
        f.Scalar(ref Low);
        f.Scalar(ref High);
    }
}

sealed class Capabilities : Table {
    public bool ExecutesRequests;
    public uint QueueSlots;
    public byte MaxLevel;
    public Analyser[] Analysers = { };
    public Activation[] Activations = { };
    public Polarity[] Polarities = { };
    public float[] Resolutions = { };
    public Range ScanRange;
    public Range IsolationRange;
    public double MinIsolationWidth;
    public double MaxIsolationWidth;
    public uint MaxNotches;
    public uint MaxEnergySteps;
    public float MaxEnergy;
    public float MaxAgcTarget;
    public float MaxFillMs;
    public bool HasFaims;
    public float FaimsLowVolts;
    public float FaimsHighVolts;
    public bool ForbidsSearchSteering;

    public override void Visit(Fields f) {
        f.Scalar(ref ExecutesRequests);
        f.Scalar(ref QueueSlots);
        f.Scalar(ref MaxLevel);
        f.Codes(ref Analysers);
        f.Codes(ref Activations);
        f.Codes(ref Polarities);
        f.Scalars(ref Resolutions);
        f.Child(ref ScanRange);
        f.Child(ref IsolationRange);
        f.Scalar(ref MinIsolationWidth);
        f.Scalar(ref MaxIsolationWidth);
        f.Scalar(ref MaxNotches);
        f.Scalar(ref MaxEnergySteps);
        f.Scalar(ref MaxEnergy);
        f.Scalar(ref MaxAgcTarget);
        f.Scalar(ref MaxFillMs);
        f.Scalar(ref HasFaims);
        f.Scalar(ref FaimsLowVolts);
        f.Scalar(ref FaimsHighVolts);
        f.Scalar(ref ForbidsSearchSteering);
    }
}

sealed class Hello : Table {
    public uint Version;
    public ulong AdapterId;
    public string Adapter = "";
    public string Instrument = "";
    public Pacing Pacing;
    public Capabilities Capabilities;

    public override void Visit(Fields f) {
        f.Scalar(ref Version);
        f.Scalar(ref AdapterId);
        f.Text(ref Adapter);
        f.Text(ref Instrument);
        f.Code(ref Pacing);
        f.Child(ref Capabilities);
    }
}

sealed class Welcome : Table {
    public uint Version;
    public string Daemon = "";
    public string Method = "";
    public uint HeartbeatMs;
    public uint TimeoutMs;
    public uint Window;

    public override void Visit(Fields f) {
        f.Scalar(ref Version);
        f.Text(ref Daemon);
        f.Text(ref Method);
        f.Scalar(ref HeartbeatMs);
        f.Scalar(ref TimeoutMs);
        f.Scalar(ref Window);
    }
}

sealed class Rejection : Table {
    public RejectionCode Code;
    public string Reason = "";

    public override void Visit(Fields f) {
        f.Code(ref Code);
        f.Text(ref Reason);
    }
}

sealed class RunStart : Table {
    public ulong RunId;
    public string Name = "";
    public string File = "";
    public double TimeS;

    public override void Visit(Fields f) {
        f.Scalar(ref RunId);
        f.Text(ref Name);
        f.Text(ref File);
        f.Scalar(ref TimeS);
    }
}

sealed class RunStarted : Table {
    public ulong RunId;
    public ulong Sequence;

    public override void Visit(Fields f) {
        f.Scalar(ref RunId);
        f.Scalar(ref Sequence);
    }
}

sealed class Precursor : Table {
    public double Mz;
    public int Charge;
    public Range Isolation;
    public byte Stage = 1;

    public override void Visit(Fields f) {
        f.Scalar(ref Mz);
        f.Scalar(ref Charge);
        f.Child(ref Isolation);
        f.Scalar(ref Stage, (byte)1);
    }
}

sealed class Scan : Table {
    public ulong Sequence;
    public string Id = "";
    public byte Level = 1;
    public double TimeS;
    public double[] Mz = { };
    public float[] Intensity = { };
    public bool Profile;
    public Analyser Analyser;
    public Activation Activation;
    public Polarity Polarity;
    public float Energy;
    public float FillTimeMs;
    public float Resolution;
    public Range MzRange;
    public bool HasFaims;
    public float FaimsVolts;
    public Precursor[] Precursors = { };
    public int[] PossibleCharges = { };
    public uint RequestId;
    public int RequestBudget = -1;

    public override void Visit(Fields f) {
        f.Scalar(ref Sequence);
        f.Text(ref Id);
        f.Scalar(ref Level, (byte)1);
        f.Scalar(ref TimeS);
        f.Scalars(ref Mz);
        f.Scalars(ref Intensity);
        f.Scalar(ref Profile);
        f.Code(ref Analyser);
        f.Code(ref Activation);
        f.Code(ref Polarity);
        f.Scalar(ref Energy);
        f.Scalar(ref FillTimeMs);
        f.Scalar(ref Resolution);
        f.Child(ref MzRange);
        f.Scalar(ref HasFaims);
        f.Scalar(ref FaimsVolts);
        f.Children(ref Precursors);
        f.Scalars(ref PossibleCharges);
        f.Scalar(ref RequestId);
        f.Scalar(ref RequestBudget, -1);
    }
}

sealed class Fragmentation : Table {
    public Activation Activation;
    public float[] Energies = { };
    public float ReactionTimeMs;

    public override void Visit(Fields f) {
        f.Code(ref Activation);
        f.Scalars(ref Energies);
        f.Scalar(ref ReactionTimeMs);
    }
}

sealed class Request : Table {
    public uint Id;
    public byte Level = 1;
    public Polarity Polarity;
    public bool HasFaims;
    public float FaimsVolts;
    public Analyser Analyser;
    public Range MzRange;
    public float Resolution;
    public float AgcTarget;
    public float MaxFillMs;
    public double PrecursorMz;
    public int Charge;
    public Range Isolation;
    public Fragmentation Fragmentation;
    public Range[] Notches = { };
    public Fragmentation NotchFragmentation;

    public override void Visit(Fields f) {
        f.Scalar(ref Id);
        f.Scalar(ref Level, (byte)1);
        f.Code(ref Polarity);
        f.Scalar(ref HasFaims);
        f.Scalar(ref FaimsVolts);
        f.Code(ref Analyser);
        f.Child(ref MzRange);
        f.Scalar(ref Resolution);
        f.Scalar(ref AgcTarget);
        f.Scalar(ref MaxFillMs);
        f.Scalar(ref PrecursorMz);
        f.Scalar(ref Charge);
        f.Child(ref Isolation);
        f.Child(ref Fragmentation);
        f.Children(ref Notches);
        f.Child(ref NotchFragmentation);
    }
}

sealed class Requests : Table {
    public Request[] Items = { };

    public override void Visit(Fields f) => f.Children(ref Items);
}

sealed class Refusal : Table {
    public uint RequestId;
    public string Reason = "";

    public override void Visit(Fields f) {
        f.Scalar(ref RequestId);
        f.Text(ref Reason);
    }
}

sealed class Tick : Table {
    public double TimeS;

    public override void Visit(Fields f) => f.Scalar(ref TimeS);
}

sealed class Ack : Table {
    public ulong Sequence;

    public override void Visit(Fields f) => f.Scalar(ref Sequence);
}

sealed class RunEnd : Table {
    public ulong RunId;
    public ulong LastSequence;
    public bool Aborted;

    public override void Visit(Fields f) {
        f.Scalar(ref RunId);
        f.Scalar(ref LastSequence);
        f.Scalar(ref Aborted);
    }
}

sealed class RunEnded : Table {
    public ulong RunId;
    public ulong Scans;
    public ulong Rejected;
    public ulong Lost;
    public string Folder = "";
    public string Error = "";

    public override void Visit(Fields f) {
        f.Scalar(ref RunId);
        f.Scalar(ref Scans);
        f.Scalar(ref Rejected);
        f.Scalar(ref Lost);
        f.Text(ref Folder);
        f.Text(ref Error);
    }
}

sealed class Heartbeat : Table {
    public override void Visit(Fields f) { }
}

sealed class Goodbye : Table {
    public string Reason = "";

    public override void Visit(Fields f) => f.Text(ref Reason);
}

}
