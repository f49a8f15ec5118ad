namespace Ionpilot.Tests {

static class ConformTests {
    static void PassesEveryPoint(string family) {
        Child conform = Lab.Ionpilot($"conform --listen {Lab.DaemonEndpoint} --follow 30");
        conform.Await("listening on");
        Child bridge = Lab.Bridge(family, "--once");
        Lab.Inject(family, 12);
        string verdicts = conform.ExitsWith(0).Output;
        Check.That(!verdicts.Contains("skipped  "), "no point is skipped in:\n" + verdicts);
        Check.That(!bridge.ExitsWith(0).Output.Contains("stand-in fault"), "there is no fault in:\n" + bridge.Output);
    }

    public static void AsATribrid() => PassesEveryPoint("Tribrid");
    public static void AsAnExploris() => PassesEveryPoint("Exploris");
}

}
