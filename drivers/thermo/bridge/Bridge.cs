using System;
using System.Diagnostics;

namespace Ionpilot {

/// The loop between an instrument and the daemon. Stop is for any thread; the rest is for one, the loop's.
sealed class Bridge {
    const string Software = "ionpilot-thermo 0.1.0";
    /// A daemon that works through a backlog asks for peptides that have gone, and faster than they could be run.
    const double MaxLagS = 10;
    static readonly TimeSpan LongestSleep = TimeSpan.FromMilliseconds(20);
    /// How long a bridge that is stopping goes on delivering what it holds.
    static readonly TimeSpan FarewellTime = TimeSpan.FromSeconds(3);

    readonly Options options;
    readonly Instrument instrument;
    readonly ScanPlacer placer;
    DaemonLink link;
    AcquisitionFollower follower;
    volatile bool stopping;
    bool resultsComplete = true;

    public Bridge(Options options, Instrument instrument, Dialect dialect) {
        this.options = options;
        this.instrument = instrument;
        placer = new ScanPlacer(options, instrument, dialect);
    }

    public void Stop() => stopping = true;

    /// False if the daemon could not write all of a run's results. However it ends, the instrument is handed back.
    public bool Run(StateFile state) {
        // With the id of the bridge that it replaces, it need not wait for the daemon to give that one up.
        ulong adapterId = state.Found?.AdapterId ?? RunRecord.RandomId();
        using (var context = new SocketContext())
        using (var inbox = new Inbox(context))
        using (link = new DaemonLink(context, options, Greeting(adapterId))) {
            follower = new AcquisitionFollower(options, state, link, placer, adapterId);
            link.Requested += OnRequest;
            link.Lost += placer.HandBack;
            link.RunWritten += OnRunWritten;
            instrument.Subscribe(inbox, follower);
            try {
                while (!stopping) Turn(inbox);
            } finally {
                placer.HandBack();
            }
            DeliverTheRest();
        }
        return resultsComplete;
    }

    Hello Greeting(ulong adapterId) {
        Capabilities capabilities = placer.Capabilities();
        capabilities.ForbidsSearchSteering = !options.AllowSearchSteering;
        return new Hello {
            Version = Codec.ProtocolVersion,
            AdapterId = adapterId,
            Adapter = Software,
            Instrument = instrument.Name,
            Capabilities = capabilities,
        };
    }

    void Turn(Inbox inbox) {
        Socket.Wait(link.UntilDue < LongestSleep ? link.UntilDue : LongestSleep, link.Socket, inbox.Bell);
        foreach (Action work in inbox.Take()) work();
        follower.OnTime();
        link.Exchange();
    }

    void DeliverTheRest() {
        for (var clock = Stopwatch.StartNew(); link.IsDelivering && clock.Elapsed < FarewellTime;) {
            Socket.Wait(LongestSleep, link.Socket);
            link.Exchange();
        }
    }

    /// A request for a run that is over is dropped, as a refusal would only bring the next.
    void OnRequest(Outbox run, Request request) {
        if (stopping || !follower.IsAcquiring(run)) return;
        try {
            if (run.LagS > MaxLagS) throw new RefusedValue("the daemon is still catching up with the instrument");
            placer.Place(request);
        } catch (RefusedValue refused) {
            Log.WarnSparingly("refused a request", refused.Message);
            link.Send(run, new Refusal { RequestId = request.Id, Reason = refused.Message });
        }
    }

    void OnRunWritten(RunEnded receipt) {
        Log.Info($"the daemon has written {receipt.Folder}: {receipt.Scans} scans, {receipt.Lost} lost, " +
                 $"{receipt.Rejected} rejected");
        if (receipt.Error != "") Log.Warn($"the results are incomplete: {receipt.Error}");
        resultsComplete &= receipt.Error == "";
        if (options.Once) Stop();
    }
}

}
