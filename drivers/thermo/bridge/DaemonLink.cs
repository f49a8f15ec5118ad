using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;

namespace Ionpilot {

/// The daemon has turned the bridge away, and asking again would not help.
sealed class LinkError : Exception {
    public LinkError(string message) : base(message) { }
}

/// The adapter's side of docs/protocol.md: greeting, heartbeats, the window and resumption. It tries for as long
/// as it lives, and delivers runs in turn. The loop's thread only.
sealed class DaemonLink : IDisposable {
    /// Past this many bytes of unanswered events, new ones are dropped; the daemon counts the gap.
    const long MaxBacklogBytes = 256 << 20;
    static readonly TimeSpan HelloInterval = TimeSpan.FromSeconds(1);

    enum Stage { Greeting, Idle, Starting, Running, Ending }

    readonly SocketContext context;
    readonly Options options;
    readonly Hello hello;
    readonly Queue<Outbox> runs = new Queue<Outbox>();
    readonly Stopwatch sinceHeard = new Stopwatch();
    readonly Stopwatch sinceSent = new Stopwatch();
    Welcome terms = new Welcome { TimeoutMs = 5000 };
    Stage stage;

    public event Action<Outbox, Request> Requested;
    /// The daemon has left or fallen silent.
    public event Action Lost;
    public event Action<RunEnded> RunWritten;

    public DaemonLink(SocketContext context, Options options, Hello hello) {
        this.context = context;
        this.options = options;
        this.hello = hello;
        Connect();
        Greet();
    }

    public Socket Socket { get; private set; }

    /// Exchange must be called again within this time.
    public TimeSpan UntilDue =>
        (stage == Stage.Greeting ? HelloInterval : TimeSpan.FromMilliseconds(terms.HeartbeatMs)) - sinceSent.Elapsed;

    /// A daemon is there, and has yet to take something.
    public bool IsDelivering => stage != Stage.Greeting && runs.Any(run => !run.IsEmpty || run.End != null);

    /// Says goodbye, which leaves an open run to be taken up again from its journal.
    public void Dispose() {
        if (stage != Stage.Greeting) Transmit(new Goodbye { Reason = "the bridge is stopping" });
        Socket.Dispose();
    }

    public Outbox Open(RunStart start) {
        var run = new Outbox(start);
        runs.Enqueue(run);
        return run;
    }

    /// Queues a Scan or a Refusal.
    public void Send(Outbox run, Table message) {
        if (!runs.Contains(run)) return;
        byte[] frame = Codec.Encode(message);
        // The daemon's socket would hang up on an oversized frame each time that it was sent again.
        if (frame.Length > Codec.MaxFrameBytes || runs.Sum(each => each.Bytes) + frame.Length > MaxBacklogBytes)
            Log.WarnSparingly("dropped an event", $"there is no room for its {frame.Length} bytes");
        else
            run.Add(frame, message as Scan);
    }

    /// Takes what has come and sends what is due, without waiting. Throws LinkError.
    public void Exchange() {
        for (byte[] frame; (frame = Socket.Receive()) != null;) {
            sinceHeard.Restart();
            On(Decode(frame));
        }
        if (sinceHeard.ElapsedMilliseconds >= terms.TimeoutMs) OnSilence();
        if (runs.Count > 0) Deliver(runs.Peek());
        if (UntilDue <= TimeSpan.Zero) Transmit(stage == Stage.Greeting ? (Table)hello : new Heartbeat());
    }

    void Deliver(Outbox run) {
        if (stage == Stage.Idle) {
            Transmit(run.Start);
            stage = Stage.Starting;
        }
        if (stage != Stage.Running) return;
        for (byte[] frame; (frame = run.Next(terms.Window)) != null;) Transmit(frame);
        if (run.End == null || !run.IsEmpty) return;
        Transmit(run.End);
        stage = Stage.Ending;
    }

    static Table Decode(byte[] frame) {
        try {
            return Codec.Decode(frame);
        } catch (InvalidDataException fault) {
            Log.WarnSparingly("skipped a frame from the daemon", fault.Message);
            return null;
        }
    }

    void On(Table message) {
        if (message is Ack) OnAnswer();
        else if (message is Requests) OnRequests((Requests)message);
        else if (message is Welcome) OnWelcome((Welcome)message);
        else if (message is Rejection) OnRejection((Rejection)message);
        else if (message is RunStarted) OnRunStarted((RunStarted)message);
        else if (message is RunEnded) OnRunEnded((RunEnded)message);
        else if (message is Goodbye) OnGoodbye((Goodbye)message);
    }

    void OnAnswer() {
        if (stage == Stage.Running) runs.Peek().Answered();
    }

    void OnRequests(Requests requests) {
        if (stage != Stage.Starting && stage != Stage.Running) return;
        foreach (Request request in requests.Items) Requested(runs.Peek(), request);
    }

    void OnWelcome(Welcome welcome) {
        if (stage != Stage.Greeting) return;
        if (welcome.Version != Codec.ProtocolVersion || welcome.HeartbeatMs == 0 || welcome.TimeoutMs == 0 ||
            welcome.Window == 0)
            throw new LinkError($"the daemon at {options.Endpoint} does not speak version {Codec.ProtocolVersion}");
        terms = welcome;
        stage = Stage.Idle;
        Log.Info($"connected to {welcome.Daemon} at {options.Endpoint}, with the method {welcome.Method}");
    }

    void OnRejection(Rejection rejection) {
        if (rejection.Code == RejectionCode.HelloNeeded || rejection.Code == RejectionCode.NoRun) {
            if (stage == Stage.Greeting) return;
            Log.Warn("the connection was lost; resuming");
            Greet();
        } else if (rejection.Code == RejectionCode.Malformed) {
            Log.WarnSparingly("the daemon rejected a frame", rejection.Reason);
            if (stage != Stage.Running && stage != Stage.Ending) throw Refused(rejection);
            OnAnswer();
        } else {
            throw Refused(rejection);
        }
    }

    LinkError Refused(Rejection rejection) =>
        new LinkError($"the daemon at {options.Endpoint} refused: {rejection.Reason}");

    void OnRunStarted(RunStarted started) {
        if (stage != Stage.Starting || started.RunId != runs.Peek().Start.RunId) return;
        runs.Peek().ResumeAfter(started.Sequence);
        stage = Stage.Running;
    }

    void OnRunEnded(RunEnded receipt) {
        if (stage == Stage.Greeting || runs.Count == 0 || receipt.RunId != runs.Peek().Start.RunId) return;
        runs.Dequeue();
        stage = Stage.Idle;
        RunWritten(receipt);
    }

    /// The next Hello waits its turn, since a daemon that is stopping answers each with another Goodbye.
    void OnGoodbye(Goodbye goodbye) {
        if (stage == Stage.Greeting) return;
        Log.Warn($"the daemon has left: {goodbye.Reason}");
        Lost();
        Connect();
    }

    /// ZeroMQ cannot tell a cut cable from a quiet peer, so only a new socket is sure to reconnect.
    void OnSilence() {
        if (stage == Stage.Greeting)
            Log.WarnSparingly("no answer from the daemon", $"is `ionpilot serve` listening at {options.Endpoint}, " +
                                                           "and do both sides have the right keys?");
        else
            Log.Warn("the daemon has gone silent; reconnecting");
        Lost();
        Connect();
        Greet();
    }

    void Connect() {
        var fresh = new Socket(context, ZeroMq.SocketType.Dealer);
        try {
            if (options.Keys != null) fresh.Secure(options.Keys);
            fresh.Connect(options.Endpoint);
        } catch (InputError) {
            fresh.Dispose();
            throw;
        }
        Socket?.Dispose();
        Socket = fresh;
        stage = Stage.Greeting;
        sinceHeard.Restart();
    }

    void Greet() {
        stage = Stage.Greeting;
        Transmit(hello);
    }

    void Transmit(Table message) => Transmit(Codec.Encode(message));

    void Transmit(byte[] frame) {
        Socket.Send(frame);
        sinceSent.Restart();
    }
}

}
