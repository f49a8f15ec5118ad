using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Linq;
using System.Threading;
using Thermo.Interfaces.InstrumentAccess_V1;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Acquisition;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Scans;
using Thermo.Interfaces.InstrumentAccess_V1.MsScanContainer;

namespace Ionpilot {

/// An instrument, through the part of Thermo's API that the families share. The loop's thread only: the API's
/// events come to it through the inbox.
sealed class Instrument : IDisposable {
    static readonly TimeSpan LicenceAndParametersTime = TimeSpan.FromSeconds(20);

    readonly IFamily family;
    readonly IInstrumentAccessContainer container;
    readonly IInstrumentAccess access;
    readonly bool control;
    IMsScanContainer detector;
    ScanCopier copier;
    IScans scans;  // Null without control, and while disconnected.
    bool connected = true;
    volatile bool parametersChanged = true;
    Parameters parameters = new Parameters(new Parameter[0]);

    /// Waits for the instrument for as long as it takes. Without `control` it never asks for the interface that
    /// places scans.
    public Instrument(IFamily family, bool control) {
        this.family = family;
        this.control = control;
        container = family.Open();
        WaitFor("the instrument's service", () => container.ServiceConnected, TimeSpan.MaxValue);
        access = container.Get(1);
        WaitFor("the instrument", () => IsConnected && IsOperable(access.Control.Acquisition.State), TimeSpan.MaxValue);
        if (!control) return;
        if (!WaitFor("an API licence", () => family.IsLicensed(access), LicenceAndParametersTime))
            throw new InputError("the instrument has no API licence; ask Thermo for one, or use --listen-only");
        TakeControl();
        if (!WaitFor("the scan parameters", () => Parameters.Any(), LicenceAndParametersTime))
            throw new InputError("the instrument declares no scan parameters; check its API licence in Tune");
    }

    public string Name => access.InstrumentName ?? "";

    /// The last that the instrument declared. It declares none for a while after connecting.
    public Parameters Parameters {
        get {
            if (parametersChanged && scans != null) {
                parametersChanged = false;
                if (!Try("list its parameters", ReadParameters)) parametersChanged = true;
            }
            return parameters;
        }
    }

    bool IsConnected => container.ServiceConnected && access.Connected;

    public void Dispose() {
        if (detector != null) detector.MsScanArrived -= copier.OnScanArrived;
        ReleaseControl();
        container.Dispose();
    }

    public void Subscribe(Inbox inbox, IInstrumentListener listener) {
        IAcquisition acquisition = access.Control.Acquisition;
        family.Subscribe(access, information => {
            var copy = new LooseValues(information ?? new Dictionary<string, string>());
            inbox.Post(() => listener.OnOpening(copy));
        }, () => inbox.Post(listener.OnContactClosure));
        acquisition.AcquisitionStreamClosing += (sender, e) => inbox.Post(listener.OnClosing);
        acquisition.StateChanged += (sender, e) => {
            Activity activity = ActivityOf(e.State);
            inbox.Post(() => listener.OnActivity(activity));
        };
        container.ServiceConnectionChanged += (sender, e) => PostConnection(inbox, listener);
        access.ConnectionChanged += (sender, e) => PostConnection(inbox, listener);
        listener.OnConnected(ActivityOf(acquisition.State));

        copier = new ScanCopier(inbox, listener);
        detector = access.GetMsScanContainer(0);
        detector.MsScanArrived += copier.OnScanArrived;
    }

    /// True means only that the command was sent.
    public bool Place(uint id, Dictionary<string, string> values) => scans != null && Try("place a scan", () => {
        ICustomScan scan = scans.CreateCustomScan();
        scan.RunningNumber = id;
        scan.SingleProcessingDelay = 0;
        foreach (KeyValuePair<string, string> value in values) scan.Values[value.Key] = value.Value;
        return scans.SetCustomScan(scan);
    });

    public void CancelScans() => Try("cancel its scans", () => scans?.CancelCustomScan() ?? true);

    bool ReadParameters() {
        if (!(scans.PossibleParameters?.Length > 0)) return false;
        parameters = new Parameters(
            scans.PossibleParameters.Select(each => new Parameter(each.Name, each.Selection, each.DefaultValue)));
        return true;
    }

    void PostConnection(Inbox inbox, IInstrumentListener listener) {
        bool nowConnected = Try("read the connection's state", () => IsConnected);
        inbox.Post(() => OnConnection(nowConnected, listener));
    }

    /// An IScans does not outlive the connection on which it was made.
    void OnConnection(bool nowConnected, IInstrumentListener listener) {
        if (nowConnected == connected) return;
        ReleaseControl();
        connected = nowConnected && Try("reconnect", () => {
            if (control) TakeControl();
            listener.OnConnected(ActivityOf(access.Control.Acquisition.State));
            return true;
        });
        Log.Warn(connected ? "the instrument is connected again" : "the instrument is disconnected");
    }

    /// Not exclusively, which would shut out every other program.
    void TakeControl() {
        scans = access.Control.GetScans(false);
        if (scans == null) throw new InputError("another program has the instrument's scans to itself; close it");
        scans.PossibleParametersChanged += (sender, e) => parametersChanged = true;
        parametersChanged = true;
    }

    void ReleaseControl() {
        Try("release the instrument", () => {
            scans?.Dispose();
            return true;
        });
        scans = null;
    }

    static bool IsOperable(IState state) =>
        state.SystemMode != SystemMode.Disconnected && state.SystemMode != SystemMode.Maintenance;

    static Activity ActivityOf(IState state) =>
        state?.SystemState == InstrumentState.Running ? Activity.Acquiring :
        state?.SystemState == InstrumentState.WaitingForContactClosure ? Activity.AwaitingContact : Activity.Idle;

    /// The API does not say what it throws, and no failure of one call is worth a run.
    static bool Try(string aim, Func<bool> call) {
        try {
            return call();
        } catch (Exception error) {
            Log.WarnSparingly($"the API failed to {aim}", error.Message);
            return false;
        }
    }

    static bool WaitFor(string what, Func<bool> ready, TimeSpan longest) {
        bool announced = false;
        for (var clock = Stopwatch.StartNew(); !ready(); Thread.Sleep(20)) {
            if (clock.Elapsed > longest) return false;
            if (announced || clock.Elapsed.TotalSeconds < 1) continue;
            Log.Info($"waiting for {what}");
            announced = true;
        }
        return true;
    }
}

}
