using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Diagnostics;
using Thermo.Interfaces.InstrumentAccess_V1;
using Thermo.Interfaces.InstrumentAccess_V1.Control;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Acquisition;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Scans;
using Thermo.Interfaces.InstrumentAccess_V1.MsScanContainer;

namespace Ionpilot.StandIn {

/// Stands in for an instrument's software. The bridge sees it through Thermo's interfaces, while one other thread,
/// a test's or a SimulatorFeed's, plays the instrument and so raises the events.
abstract class Tune : IInstrumentAccessContainer, IInstrumentAccess, IControl, IAcquisition, IMsScanContainer {
    sealed class Snapshot : IState {
        public SystemMode SystemMode => SystemMode.On;
        public InstrumentState SystemState { get; set; }
    }

    /// The custom scans that it has taken, as it understood them.
    public readonly BlockingCollection<Request> Placed = new BlockingCollection<Request>();
    /// What a real instrument would have suffered in silence.
    public readonly ConcurrentQueue<string> Faults = new ConcurrentQueue<string>();
    public volatile int Cancellations;
    /// The latest that was asked for, or null.
    public volatile CustomScans Scans;

    protected readonly Stopwatch Online = new Stopwatch();
    volatile bool unplugged;
    SimulatorFeed feed;

    public event EventHandler<EventArgs> ServiceConnectionChanged;
    public event EventHandler<EventArgs> ConnectionChanged;
    public event EventHandler<StateChangedEventArgs> StateChanged;
    public event EventHandler<AcquisitionOpeningEventArgs> AcquisitionStreamOpening;
    public event EventHandler AcquisitionStreamClosing;
    public event EventHandler<MsScanEventArgs> MsScanArrived;

    public abstract string InstrumentName { get; }
    public abstract Declared[] Parameters { get; }
    public abstract Request Understand(IReadOnlyDictionary<string, string> values);
    protected abstract void Label(Scan scan, long number, SharedScan labelled);

    public bool ServiceConnected => Online.ElapsedMilliseconds > 10 && !unplugged;
    public bool Connected => ServiceConnected;
    public IControl Control => this;
    public IAcquisition Acquisition => this;
    public IState State { get; private set; } = new Snapshot();
    public bool HasListener => MsScanArrived != null;

    public void StartOnlineAccess() {
        Online.Start();
        feed = SimulatorFeed.FromEnvironment(this);
    }

    public void Dispose() => feed?.Dispose();

    public IInstrumentAccess Get(int index) => index == 1 && ServiceConnected ? this : null;

    public IMsScanContainer GetMsScanContainer(int index) => index == 0 ? this : null;

    public virtual IScans GetScans(bool exclusive) {
        if (exclusive) Fault("every other program was shut out");
        return Scans = new CustomScans(this);
    }

    public void Fault(string what) {
        Faults.Enqueue(what);
        Console.Error.WriteLine("stand-in fault: " + what);
    }

    public void Enter(InstrumentState state) {
        State = new Snapshot { SystemState = state };
        StateChanged?.Invoke(this, new StateChangedEventArgs { State = State });
    }

    public void Open(string rawFile, InstrumentState state = InstrumentState.Running) {
        var information = new Dictionary<string, string> { ["Raw File Name:"] = rawFile, ["Comment"] = null };
        AcquisitionStreamOpening?.Invoke(this, new AcquisitionOpeningEventArgs { StartingInformation = information });
        Enter(state);
    }

    public void Close() {
        AcquisitionStreamClosing?.Invoke(this, EventArgs.Empty);
        Enter(InstrumentState.ReadyToDownload);
    }

    /// Losing the connection breaks the IScans for good.
    public void Plug(bool connected) {
        unplugged = !connected;
        if (!connected) Scans?.Dispose();
        ServiceConnectionChanged?.Invoke(this, EventArgs.Empty);
        ConnectionChanged?.Invoke(this, EventArgs.Empty);
    }

    public SharedScan Share(Scan scan, long number) {
        var shared = new SharedScan(scan);
        Label(scan, number, shared);
        return shared;
    }

    public void Deliver(SharedScan shared) {
        EventHandler<MsScanEventArgs> handlers = MsScanArrived;
        if (handlers == null || unplugged) return;
        handlers(this, shared);
        if (!shared.IsDisposed) Fault("a scan still pins shared memory");
    }
}

}
