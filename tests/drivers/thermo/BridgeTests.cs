using System;
using System.Linq;
using Ionpilot.StandIn;
using Thermo.Interfaces.InstrumentAccess_V1.Control.Acquisition;

namespace Ionpilot.Tests {

/// The whole bridge, step by step.
static class BridgeTests {
    static Request Survey(uint id, float agcTarget = 0) => new Request { Id = id, AgcTarget = agcTarget };

    static void TakeControl(Rig rig) {
        rig.Ask(Survey(1));
        rig.TakePlaced();
    }

    static void CheckScan(ulong sequence, double timeS, Scan scan) =>
        Check.Same(new[] { sequence, timeS }, new[] { scan.Sequence, Math.Round(scan.TimeS, 6) });

    public static void EachAcquisitionIsARunWithItsTrailingScans() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.Acquire(700, 300);
            rig.Tune.Open(@"D:\Data\blank 1.RAW");
            rig.Acquire(1, 0.25);
            rig.Tune.Close();
            rig.Acquire(2, 0.5);
            RunStart first = rig.AcceptRun();
            Check.Same(new[] { "blank 1", "blank 1.RAW" }, new[] { first.Name, first.File });
            CheckScan(1, 0.25, rig.TakeScan());
            CheckScan(2, 0.5, rig.TakeScan());
            Check.Same(new RunEnd { RunId = first.RunId, LastSequence = 2 }, rig.TakeRunEnd());

            rig.Acquire(3, 1);
            rig.Tune.Open(null);
            rig.Acquire(900, 600);
            rig.Acquire(901, 601.5);
            RunStart second = rig.AcceptRun();
            Check.That(second.RunId != first.RunId && second.Name.StartsWith("run-"), "the second is a run of its own");
            CheckScan(1, 0, rig.TakeScan());
            CheckScan(2, 1.5, rig.TakeScan());
        }
    }

    public static void AClockThatRestartsAfterTheOpeningIsFollowed() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.Tune.Open("late.raw");
            rig.Acquire(700, 300);
            rig.Acquire(1, 0.25);
            rig.AcceptRun();
            CheckScan(1, 0, rig.TakeScan());
            CheckScan(2, 0.25, rig.TakeScan());
        }
    }

    public static void ARunWaitsWhileTheInstrumentWaitsForTheContact() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.Tune.Open("sample.raw", InstrumentState.WaitingForContactClosure);
            rig.Acquire(1, 1);
            rig.Tune.Enter(InstrumentState.Running);
            rig.Acquire(2, 2);
            rig.AcceptRun();
            CheckScan(1, 2, rig.TakeScan());
        }
    }

    public static void WithContactClosureARunWaitsForTheRisingEdge() {
        using (var rig = new Rig("--contact-closure")) {
            rig.Welcome();
            rig.Tune.Open("sample.raw");
            rig.Tune.Contact(rising: false);
            rig.Acquire(1, 1);
            rig.Tune.Contact(rising: true);
            rig.Acquire(2, 2);
            rig.AcceptRun();
            CheckScan(1, 2, rig.TakeScan());
        }
    }

    public static void OnlyAPlacedRequestIsAnsweredAndOnlyOnce() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.StartRun();
            TakeControl(rig);
            foreach (uint accessId in new uint[] { 41, 1, 1 }) rig.Acquire(2, 1, accessId);
            Check.Same(new[] { 0, 1, 0 }, Enumerable.Range(0, 3).Select(i => rig.TakeScan().RequestId).ToArray());
        }
    }

    public static void ARequestBeyondWhatIsNowDeclaredIsRefusedAndTheNextPlaced() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.StartRun();
            rig.Tune.Scans.Redeclare(Declared.Number("AGCTarget", "3000", "3000", "5000"));
            rig.Ask(Survey(1, 6000), Survey(2, 5000));
            Check.Same(new Refusal { RequestId = 1, Reason = "AGCTarget=6000: the instrument takes \"3000-5000\"" },
                       rig.Expect<Refusal>());
            rig.Send(new Ack());
            Check.Same(2, rig.TakePlaced().Id);
        }
    }

    public static void FixedValuesGoWithEveryScanUnlessTheyAreHarmful() {
        Check.Throws<InputError>("has crashed instruments", () => new Rig("--set", "microscans=2"));
        Check.Throws<InputError>("the daemon's method decides", () => new Rig("--set", "MaxIT=5"));
        Check.Throws<InputError>("no such parameter", () => new Rig("--set", "RFLens=30"));
        using (var rig = new Rig("--set", "srcrflens=30")) {
            rig.Welcome();
            rig.StartRun();
            TakeControl(rig);
            Check.Same("30", rig.Tune.Scans.LastValues["SrcRFLens"]);
        }
    }

    public static void AListenerPlacesNothingEvenIfItIsAsked() {
        using (var rig = new Rig("--listen-only")) {
            Check.Same(new Capabilities { ForbidsSearchSteering = true }, rig.Welcome().Capabilities);
            rig.StartRun();
            rig.Ask(Survey(1));
            rig.Expect<Refusal>();
            rig.Send(new Ack());
            Check.That(rig.Tune.Scans == null, "it never asked for the interface that places scans");
        }
    }

    public static void SilenceHandsTheInstrumentBackAndTheRunResumesAfterIt() {
        using (var rig = new Rig()) {
            Hello first = rig.Welcome();
            RunStart start = rig.StartRun();
            rig.Acquire(2, 1);
            rig.Acquire(3, 2);
            rig.Expect<Scan>();
            rig.Expect<Scan>();
            TakeControl(rig);
            rig.Send(new Rejection { Code = RejectionCode.HelloNeeded });
            rig.Welcome(timeoutMs: 300);
            rig.Expect<RunStart>();
            Check.Soon(() => rig.Tune.Cancellations == 1, "custom scans are cancelled");
            Check.Same(first, rig.Welcome());
            Check.Same(start, rig.AcceptRun(after: 2));
            CheckScan(3, 2, rig.TakeScan());
        }
    }

    public static void AGoodbyeHandsTheInstrumentBackAndAcquisitionsAreKeptForTheNextDaemon() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.StartRun();
            TakeControl(rig);
            rig.Send(new Goodbye());
            Check.Soon(() => rig.Tune.Cancellations == 1, "custom scans are cancelled");
            rig.Tune.Close();
            rig.Tune.Open("second.raw");
            rig.Acquire(1, 0.5);
            rig.Welcome();
            Check.Same("first", rig.AcceptRun(after: 1).Name);
            rig.Ask(Survey(2));
            rig.TakeRunEnd();
            Check.Same("second", rig.AcceptRun().Name);
            CheckScan(1, 0.5, rig.TakeScan());
            Check.Same(0, rig.Tune.Placed.Count);
        }
    }

    public static void RequestsAreRefusedUntilTheDaemonHasCaughtUp() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.StartRun();
            rig.Acquire(2, 1);
            rig.Acquire(3, 60);
            rig.Expect<Scan>();
            rig.Expect<Scan>();
            rig.Ask(Survey(1));
            Check.Contains("catching up", rig.Expect<Refusal>().Reason);
            for (int i = 0; i < 3; ++i) rig.Send(new Ack());
            rig.Ask(Survey(2));
            Check.Same(2, rig.TakePlaced().Id);
        }
    }

    public static void StoppingHandsTheInstrumentBackAndSaysGoodbye() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.StartRun();
            TakeControl(rig);
            rig.Stop();
            rig.Expect<Goodbye>();
            Check.Same(1, rig.Tune.Cancellations);
        }
    }

    public static void ARejectionEndsTheBridgeWithItsReason() {
        using (var rig = new Rig()) {
            rig.Expect<Hello>();
            rig.Send(new Rejection { Code = RejectionCode.Busy, Reason = "another adapter is connected" });
            Check.Throws<LinkError>("refused: another adapter is connected", rig.AwaitExit);
        }
    }

    public static void ItKeepsToTheWindowThroughGarbageAndARejectedScan() {
        using (var rig = new Rig()) {
            rig.Welcome(window: 1);
            rig.StartRun();
            rig.Acquire(2, 1);
            rig.Acquire(3, 2);
            rig.Expect<Scan>();
            rig.Send(new byte[] { 1, 2, 3 });
            rig.Expect<Heartbeat>();
            rig.Send(new Rejection { Code = RejectionCode.Malformed });
            CheckScan(3, 2, rig.TakeScan());
        }
    }

    public static void AScanThatCannotBeReadLeavesAGap() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.StartRun();
            SharedScan gone = rig.Tune.Share(new Scan(), 2);
            gone.Dispose();
            rig.Tune.Deliver(gone);
            rig.Acquire(3, 2);
            CheckScan(3, 2, rig.TakeScan());
        }
    }

    public static void ABreakInTheInstrumentsConnectionLeavesAGapAndControlReturns() {
        using (var rig = new Rig()) {
            rig.Welcome();
            rig.StartRun();
            rig.Tune.Plug(false);
            rig.Ask(Survey(1));
            rig.Expect<Refusal>();
            rig.Send(new Ack());
            rig.Tune.Plug(true);
            rig.Acquire(10, 5);
            CheckScan(10, 5, rig.TakeScan());
            rig.Ask(Survey(2));
            Check.Same(2, rig.TakePlaced().Id);
        }
    }

    public static void ARestartedBridgeResumesItsRunButNotInALaterAcquisition() {
        var tune = new TribridTune();
        tune.Enter(InstrumentState.Running);
        Func<long, double, ulong, ulong> joinAt = (number, timeS, sequence) => {
            using (var rig = new Rig(tune)) {
                rig.Welcome();
                rig.Acquire(number, timeS);
                RunStart start = rig.AcceptRun();
                CheckScan(sequence, timeS, rig.TakeScan());
                return start.RunId;
            }
        };
        ulong runId = joinAt(5000, 600, 1);
        Check.Same(runId, joinAt(5100, 610, 101));
        Check.That(joinAt(5200, 200, 1) != runId, "a clock that was set back means a new run");
    }
}

}
