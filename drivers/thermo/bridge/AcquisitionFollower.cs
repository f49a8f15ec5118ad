using System;
using System.Diagnostics;
using System.Linq;

namespace Ionpilot {

/// Makes a run of each acquisition. Scans flow between acquisitions too, and are left out. The loop's thread only.
sealed class AcquisitionFollower : IInstrumentListener {
    /// An acquisition's last scans can arrive after its closing event.
    static readonly TimeSpan TrailingTime = TimeSpan.FromMilliseconds(500);

    readonly Options options;
    readonly StateFile state;
    readonly DaemonLink link;
    readonly ScanPlacer placer;
    readonly ulong adapterId;
    readonly Stopwatch sinceClosing = new Stopwatch();

    string awaitedFile;  // Of an acquisition that has had no scan yet; null if there is none.
    bool underWay;       // That acquisition began before the bridge was looking.
    bool instrumentWaits;
    bool contactClosed;
    bool reconnected;
    RunRecord leftOpen;
    LiveRun run;

    public AcquisitionFollower(Options options, StateFile state, DaemonLink link, ScanPlacer placer, ulong adapterId) {
        this.options = options;
        this.state = state;
        this.link = link;
        this.placer = placer;
        this.adapterId = adapterId;
        leftOpen = state.Found;
    }

    /// Whether that run's acquisition is going on, so that its requests may be placed.
    public bool IsAcquiring(Outbox outbox) => run?.Outbox == outbox && !sinceClosing.IsRunning;

    public void OnConnected(Activity activity) {
        OnActivity(activity);
        run?.Interrupt();
        reconnected = run != null;
        if (activity == Activity.Idle) {
            EndRun(aborted: true);
            awaitedFile = null;
        } else if (run == null && awaitedFile == null) {
            Await("", alreadyUnderWay: activity == Activity.Acquiring);
        }
    }

    public void OnActivity(Activity activity) => instrumentWaits = activity == Activity.AwaitingContact;

    public void OnContactClosure() {
        if (!contactClosed) Log.Info("the contact has closed");
        contactClosed = true;
    }

    public void OnOpening(LooseValues information) {
        EndRun(aborted: !sinceClosing.IsRunning);
        string path = information.Text("RawFileName", "RawFile", "FileName") ?? "";
        Await(path.Split('\\', '/').Last(), alreadyUnderWay: false);
    }

    public void OnClosing() {
        awaitedFile = null;
        contactClosed = false;
        if (run == null) return;
        placer.HandBack();
        sinceClosing.Start();
    }

    public void OnScan(ScanCopy scan) {
        if (reconnected && run != null && !run.Includes(scan)) {
            EndRun(aborted: true);
            Await("", alreadyUnderWay: true);
        }
        reconnected = false;
        bool injected = underWay || (!instrumentWaits && (contactClosed || !options.ContactClosure));
        if (awaitedFile != null && injected) BeginRun(scan);
        run?.Forward(scan, placer.TakeRequest(scan.AccessId));
    }

    public void OnTime() {
        if (sinceClosing.Elapsed >= TrailingTime) EndRun(aborted: false);
    }

    void Await(string file, bool alreadyUnderWay) {
        awaitedFile = file;
        underWay = alreadyUnderWay;
    }

    void BeginRun(ScanCopy first) {
        bool resumes = underWay && leftOpen != null && leftOpen.Includes(first);
        RunRecord record = resumes ? leftOpen : NewRecord(first);
        run = new LiveRun(record, first, state, link);
        if (resumes) run.Interrupt();
        Log.Info($"run {record.Name} {(resumes ? "resumes" : "begins")} at the instrument's scan {first.Number}");
        awaitedFile = null;
        leftOpen = null;
    }

    RunRecord NewRecord(ScanCopy first) {
        bool isRaw = awaitedFile.EndsWith(".raw", StringComparison.OrdinalIgnoreCase);
        string stem = isRaw ? awaitedFile.Remove(awaitedFile.Length - ".raw".Length) : awaitedFile;
        var record = new RunRecord {
            AdapterId = adapterId,
            RunId = RunRecord.RandomId(),
            File = awaitedFile,
            Name = stem != "" ? stem : LiveRun.NameByTime(),
        };
        record.Anchor(first, 1, underWay);
        return record;
    }

    void EndRun(bool aborted) {
        if (run == null) return;
        placer.HandBack();
        placer.ForgetRequests();
        run.End(aborted);
        run = null;
        sinceClosing.Reset();
    }
}

}
