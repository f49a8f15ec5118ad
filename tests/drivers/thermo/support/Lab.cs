using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;

namespace Ionpilot.Tests {

/// The real programs as processes: `serve`, a bridge on the stand-in, and the virtual instrument behind that.
/// IONPILOT names the program; the bridges lie beside this one.
static class Lab {
    public const string English = "en_US.UTF-8";
    public const string German = "de_DE.UTF-8";
    /// The stand-in Tribrid declares less than the built-in methods ask for.
    public const string TribridLimits = "--set ms1.agc_target=100000 --set ms3.agc_target=100000";
    const string Sample = "--set sample.generated_proteins=6";

    static string Here => AppDomain.CurrentDomain.BaseDirectory;
    static string InstrumentEndpoint => "ipc://" + Runner.InScratch("instrument");
    public static string DaemonEndpoint => "ipc://" + Runner.InScratch("daemon");
    static string RunFolder => Directory.GetDirectories(Runner.InScratch("runs")).Single();

    public static Child Ionpilot(string arguments) =>
        new Child(Environment.GetEnvironmentVariable("IONPILOT"), arguments, "XDG_CACHE_HOME=" + Runner.Scratch);

    public static Child Serve(string arguments) {
        if (!File.Exists(Runner.InScratch("sample.fasta")))
            Ionpilot($"simulate {Sample} --write-fasta sample.fasta").ExitsWith(0);
        Child daemon =
            Ionpilot($"serve --listen {DaemonEndpoint} --fasta sample.fasta --threads 1 --out runs {arguments}");
        daemon.Await("listening on");
        return daemon;
    }

    public static Child Bridge(string family, string arguments, string locale = English, bool midRun = false,
                               bool fed = true) {
        var environment = new List<string> { "LC_ALL=" + locale, "MONO_REGISTRY_PATH=" + InstallExploris() };
        if (fed) environment.Add("STAND_IN_LISTEN=" + InstrumentEndpoint);
        if (midRun) environment.Add("STAND_IN_MID_RUN=1");
        return new Child("mono", $"\"{Here}{family}.exe\" --connect {DaemonEndpoint} --state state.txt {arguments}",
                         environment.ToArray());
    }

    public static Child Inject(string family, double seconds, string arguments = "") {
        string profile = family == "Tribrid" ? "tribrid" : "orbitrap";
        string minutes = (seconds / 60).ToString(CultureInfo.InvariantCulture);
        return Ionpilot($"simulate --connect {InstrumentEndpoint} --instrument {profile} " +
                        $"--minutes {minutes} --speed 2 {Sample} {arguments}");
    }

    /// A number of the one run's summary.json, such as `scans.ms1`.
    public static long Summary(string key) {
        string[] parts = key.Split('.');
        string text = File.ReadAllText(Path.Combine(RunFolder, "summary.json"));
        Match match = Regex.Match(text, $@"""{parts[0]}"": *\{{[^}}]*""{parts[1]}"": *(\d+)");
        Check.That(match.Success, $"{key} is in:\n{text}");
        return long.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
    }

    public static List<Dictionary<string, string>> Rows(string table) {
        string[][] lines = File.ReadLines(Path.Combine(RunFolder, table)).Select(line => line.Split('\t')).ToArray();
        return lines.Skip(1)
            .Select(cells => Enumerable.Range(0, cells.Length).ToDictionary(i => lines[0][i], i => cells[i]))
            .ToList();
    }

    /// Waits for the end of a bridge that was started with --once. Every scan that the instrument acquired must
    /// have been delivered once or counted as lost, and the instrument must have come to no harm.
    public static void CheckAccounts(Child bridge) {
        bridge.ExitsWith(0);
        Check.That(!bridge.Output.Contains("stand-in fault"), "there is no fault in:\n" + bridge.Output);
        long accounted = new[] { "ms1", "ms2", "ms3", "lost" }.Sum(kind => Summary("scans." + kind));
        Check.Same(long.Parse(bridge.Await(@"acquired (\d+) scans"), CultureInfo.InvariantCulture), accounted);
        Check.Same(0, Summary("scans.rejected"));
    }

    /// Leaves what Tune's installer would, and gives the folder of that registry, which mono keeps as files.
    static string InstallExploris() {
        string registry = Runner.InScratch("registry");
        if (Directory.Exists(registry)) return registry;
        string key = Directory.CreateDirectory(registry + "/LocalMachine/software/thermo exploris").FullName;
        File.WriteAllText(Path.Combine(key, "values.xml"),
                          $"<values><value name=\"data\" type=\"string\">{Runner.Scratch}</value></values>");
        File.WriteAllText(Runner.InScratch("DataSystem.xml"), $@"<DataSystem>
            <ApiFileName> {Here}StandIn.dll </ApiFileName>
            <ApiClassName> Ionpilot.StandIn.ExplorisTune </ApiClassName></DataSystem>");
        return registry;
    }
}

}
