using System;
using System.Diagnostics;
using System.Linq;
using System.Threading.Tasks;
using Ionpilot.StandIn;

namespace Ionpilot.Tests {

/// A bridge on a thread of its own, between a stand-in Tribrid and a daemon that are both played by the test.
sealed class Rig : IDisposable {
    public readonly TribridTune Tune;

    readonly SocketContext context = new SocketContext();
    readonly Socket daemon;
    readonly StateFile state;
    readonly Instrument instrument;
    readonly Bridge bridge;
    readonly Task running;
    byte[] connection;

    public Rig(params string[] arguments) : this(new TribridTune(), arguments) { }

    public Rig(TribridTune tune, params string[] arguments) {
        string endpoint = "ipc://" + Runner.InScratch("daemon");
        var options = new Options(arguments.Concat(new[] { "--connect", endpoint }).ToArray());
        var family = new Tribrid();
        Tune = TribridTune.Installed = tune;
        instrument = new Instrument(family, control: !options.ListenOnly);
        bridge = new Bridge(options, instrument, family.Dialect);
        state = new StateFile(Runner.InScratch("state.txt"));
        daemon = new Socket(context, ZeroMq.SocketType.Router);
        daemon.Bind(endpoint);
        running = Task.Factory.StartNew(() => bridge.Run(state), TaskCreationOptions.LongRunning);
        Check.Soon(() => Tune.HasListener, "the bridge subscribes");
    }

    public void Dispose() {
        bridge.Stop();
        Task.WaitAny(running);
        instrument.Dispose();
        state.Dispose();
        daemon.Dispose();
        context.Dispose();
        Check.Same(new string[0], Tune.Faults);
    }

    public void Stop() => bridge.Stop();

    /// Throws what ended the bridge.
    public void AwaitExit() {
        Check.Soon(() => running.IsCompleted, "the bridge exits");
        running.GetAwaiter().GetResult();
    }

    public void Send(Table message) => Send(Codec.Encode(message));

    public void Send(byte[] frame) {
        daemon.Send(connection, more: true);
        daemon.Send(frame);
    }

    public void Ask(params Request[] requests) => Send(new Requests { Items = requests });

    /// The next message, which must be a T. Heartbeats and repeated greetings are passed over.
    public T Expect<T>() where T : Table {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Check.Patience;) {
            Socket.Wait(TimeSpan.FromMilliseconds(100), daemon);
            byte[] from = daemon.Receive();
            if (from == null) continue;
            connection = from;
            Table message = Codec.Decode(daemon.Receive());
            if (message is T) return (T)message;
            Check.That(message is Heartbeat || message is Hello, $"{message} {Check.Json(message)} is a {typeof(T)}");
        }
        throw new Exception($"no {typeof(T)} came");
    }

    public Hello Welcome(uint window = 64, uint timeoutMs = 60000) {
        Hello hello = Expect<Hello>();
        Send(new Welcome { Version = 1, HeartbeatMs = 50, TimeoutMs = timeoutMs, Window = window });
        return hello;
    }

    public RunStart AcceptRun(ulong after = 0) {
        RunStart start = Expect<RunStart>();
        Send(new RunStarted { RunId = start.RunId, Sequence = after });
        return start;
    }

    /// Opens an acquisition, and takes its first scan.
    public RunStart StartRun() {
        Tune.Open("first.raw");
        Acquire(1, 0.1);
        RunStart start = AcceptRun();
        TakeScan();
        return start;
    }

    public Scan TakeScan() {
        Scan scan = Expect<Scan>();
        Send(new Ack { Sequence = scan.Sequence });
        return scan;
    }

    public RunEnd TakeRunEnd() {
        RunEnd end = Expect<RunEnd>();
        Send(new RunEnded { RunId = end.RunId });
        return end;
    }

    public void Acquire(long number, double timeS, uint accessId = 0) =>
        Tune.Deliver(Tune.Share(new Scan { TimeS = timeS, RequestId = accessId }, number));

    public Request TakePlaced() {
        Request request;
        Check.That(Tune.Placed.TryTake(out request, Check.Patience), "a scan is placed");
        return request;
    }
}

}
