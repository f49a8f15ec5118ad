using System;
using System.Diagnostics;
using System.Globalization;
using System.Threading;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Acquisition;

namespace Ionpilot.StandIn {

/// Puts the virtual instrument behind a Tune, by playing the daemon to `ionpilot simulate --connect`: its run is an
/// acquisition, and custom scans are its requests. The 40-slot queue, the filler scans and the delays are its own.
///
/// STAND_IN_LISTEN names the endpoint. With STAND_IN_MID_RUN, the acquisition is already under way.
sealed class SimulatorFeed : IDisposable {
    /// For this long after joining an acquisition, scans are those that the simulator kept while nobody listened.
    const int CatchingUpMs = 200;

    readonly Tune tune;
    readonly Thread thread;
    readonly bool midRun = Environment.GetEnvironmentVariable("STAND_IN_MID_RUN") != null;
    readonly Stopwatch sinceStart = new Stopwatch();
    volatile bool stopping;
    Socket socket;
    byte[] simulator;
    bool welcomed;

    public static SimulatorFeed FromEnvironment(Tune tune) {
        string endpoint = Environment.GetEnvironmentVariable("STAND_IN_LISTEN");
        return endpoint == null ? null : new SimulatorFeed(tune, endpoint);
    }

    SimulatorFeed(Tune tune, string endpoint) {
        this.tune = tune;
        if (midRun) tune.Enter(InstrumentState.Running);
        thread = new Thread(() => Serve(endpoint)) { IsBackground = true };
        thread.Start();
    }

    public void Dispose() {
        stopping = true;
        thread.Join();
    }

    void Serve(string endpoint) {
        SpinWait.SpinUntil(() => tune.HasListener || stopping);
        using (var context = new SocketContext())
        using (socket = new Socket(context, ZeroMq.SocketType.Router)) {
            socket.Bind(endpoint);
            while (!stopping) {
                Socket.Wait(TimeSpan.FromMilliseconds(2), socket);
                for (byte[] from; (from = socket.Receive()) != null;) {
                    simulator = from;
                    On(Codec.Decode(socket.Receive()));
                }
                for (Request request; tune.Placed.TryTake(out request);)
                    Send(new Requests { Items = new[] { request } });
            }
        }
    }

    void On(Table message) {
        if (message is Hello) Welcome();
        else if (!welcomed) Send(new Rejection { Code = RejectionCode.HelloNeeded });
        else if (message is RunStart) Start((RunStart)message);
        else if (message is Scan) Deliver((Scan)message);
        else if (message is RunEnd) End((RunEnd)message);
        else if (message is Refusal) tune.Fault($"request {((Refusal)message).RequestId} is beyond the instrument");
        if (welcomed && (message is Scan || message is Refusal)) Send(new Ack());
    }

    void Welcome() {
        welcomed = true;
        Send(new Welcome { Version = Codec.ProtocolVersion, HeartbeatMs = 200, TimeoutMs = 30000, Window = 1024 });
    }

    void Start(RunStart start) {
        if (!midRun) {
            // An instrument that is on scans all the time.
            tune.Deliver(tune.Share(new Scan { TimeS = 900 }, 4000));
            tune.Open(@"D:\Data\Hefe März.raw");
        }
        sinceStart.Start();
        Send(new RunStarted { RunId = start.RunId });
    }

    void Deliver(Scan scan) {
        if (midRun && sinceStart.ElapsedMilliseconds < CatchingUpMs) return;
        tune.Deliver(tune.Share(scan, long.Parse(scan.Id.Replace("scan=", ""), CultureInfo.InvariantCulture)));
    }

    void End(RunEnd end) {
        Console.Error.WriteLine($"stand-in: acquired {end.LastSequence} scans");
        tune.Close();
        Send(new RunEnded { RunId = end.RunId, Scans = end.LastSequence });
    }

    void Send(Table message) {
        socket.Send(simulator, more: true);
        socket.Send(Codec.Encode(message));
    }
}

}
