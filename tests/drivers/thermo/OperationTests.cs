using System.Linq;
using System.Threading;

namespace Ionpilot.Tests {

/// What a lab meets beyond a plain run, with the real daemon.
static class OperationTests {
    /// Returns in mid-run, once the journal holds some of it.
    static Child StartLongRun() {
        Child bridge = Lab.Bridge("Exploris", "--once");
        Lab.Inject("Exploris", 11);
        bridge.Await("begins at");
        Thread.Sleep(700);
        return bridge;
    }

    public static void AListenOnlyRunPlacesNoScan() {
        Runs.Complete("Exploris", Lab.English, "", "--listen-only");
        Check.Same(0, Lab.Summary("scans.ms2"));
        Check.Same(new[] { "logged" }, Lab.Rows("requests.tsv").Select(row => row["outcome"]).Distinct());
    }

    public static void AMethodBeyondTheInstrumentIsRejectedBeforeAnyRun() {
        Lab.Serve("--method top-n");
        Check.Contains("AGC target", Lab.Bridge("Tribrid", "").ExitsWith(1).Output);
    }

    public static void AMethodSteeredBySearchNeedsTheOperatorsWord() {
        Lab.Serve("--method tmt-sps " + Lab.TribridLimits);
        Check.Contains("search", Lab.Bridge("Tribrid", "").ExitsWith(1).Await("refused: (.*)"));
    }

    public static void OnlyABridgeWithAnAllowedKeyGetsIn() {
        foreach (string name in new[] { "daemon", "bridge", "stranger" }) Lab.Ionpilot("keygen " + name).ExitsWith(0);
        Child daemon = Lab.Ionpilot("serve --listen tcp://127.0.0.1:0 --out runs --key daemon.key --allow bridge.pub");
        string endpoint = daemon.Await(@"listening on (tcp://[\d.:]+\d)");
        string flags = $"--connect {endpoint} --daemon-key daemon.pub --once";
        Child stranger = Lab.Bridge("Exploris", flags + " --key stranger.key --state stranger.txt", fed: false);
        stranger.Await("found stand-in");
        Child bridge = Lab.Bridge("Exploris", flags + " --key bridge.key");
        Lab.Inject("Exploris", 3);
        Lab.CheckAccounts(bridge);
        Check.That(!stranger.Output.Contains("connected to") && !stranger.Output.Contains("refused"),
                   "it hears nothing");
    }

    public static void ARunSurvivesTheKillingOfTheDaemon() {
        Child daemon = Lab.Serve("--method dia");
        Child bridge = StartLongRun();
        daemon.Kill();
        Lab.Serve("--method dia");
        Lab.CheckAccounts(bridge);
        Check.That(Runs.Answered("ms2").Any(row => Runs.Number(row["request_id"]) > 100000), "the new daemon steers");
    }

    public static void ARunSurvivesTheKillingOfTheBridge() {
        Lab.Serve("--method dia");
        StartLongRun().Kill();
        Child bridge = Lab.Bridge("Exploris", "--once", midRun: true);
        Lab.CheckAccounts(bridge);
        Check.Contains("resumes at", bridge.Output);
        Check.That(Lab.Summary("scans.lost") > 0, "the scans in between are counted");
        Check.That(Runs.Answered("ms2").Any(row => Runs.Number(row["time_s"]) > 7), "the daemon steers to the end");
    }
}

}
