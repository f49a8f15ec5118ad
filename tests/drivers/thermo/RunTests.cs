using System.Collections.Generic;
using System.Globalization;
using System.Linq;

namespace Ionpilot.Tests {

/// Whole runs against `serve`.
static class Runs {
    const double Seconds = 3;

    public static List<Dictionary<string, string>> Answered(string kind) =>
        Lab.Rows("requests.tsv").Where(row => row["kind"] == kind && row["outcome"] == "answered").ToList();

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public static void Complete(string family, string locale, string method, string bridgeFlags = "",
                                string sample = "") {
        Lab.Serve(method + (family == "Tribrid" ? " " + Lab.TribridLimits : ""));
        Child bridge = Lab.Bridge(family, "--once " + bridgeFlags, locale);
        Lab.Inject(family, Seconds, sample);
        Lab.CheckAccounts(bridge);
        Check.Contains($"locale ({locale.Remove(5).Replace('_', '-')})", bridge.Output);
        Check.Same(0, Lab.Summary("scans.lost"));
        var requests = Lab.Rows("requests.tsv");
        Check.Same(0, requests.Count(row => row["outcome"] == "refused"));
        double lastS = requests.Max(row => Number(row["time_s"]));
        Check.That(lastS > 1 && lastS < 30, $"{lastS} is in seconds since the injection");
    }

    /// A peptide is identified only if its window reached the instrument and its fragments came back.
    public static void TopN(string family, string locale, string method = "") {
        Complete(family, locale, "--method top-n " + method);
        Check.That(Answered("ms2").Count > 0 && Lab.Summary("identifications.psms") > 0, "peptides are identified");
        Check.Same("Hefe März.raw", Lab.Rows("psms.tsv")[0]["file"]);
    }

    public static void Dia(string family, string locale) {
        Complete(family, locale, "--method dia --set dia.range=[400.5,800.5] --set dia.window_width=100Th");
        Check.Same(new[] { 400.5, 500.5, 600.5, 700.5 },
                   Answered("ms2").Select(row => Number(row["isolation_low"])).Distinct().OrderBy(low => low));
    }

    public static void Sps(string locale, string method, string bridgeFlags) {
        Complete("Tribrid", locale, "--method tmt-sps " + method, bridgeFlags, "--set sample.tag=tmtpro18");
        Check.That(Answered("ms3").Count > 0, "MS3 scans are run");
        Check.Same(Answered("ms3").Count, Lab.Summary("scans.ms3"));
    }
}

static class EnglishRunTests {
    public static void ATribridRunsTopN() => Runs.TopN("Tribrid", Lab.English);
    public static void ATribridRunsDia() => Runs.Dia("Tribrid", Lab.English);
    public static void ATribridRunsSpsOnEveryScan() => Runs.Sps(Lab.English, "--set sps.trigger=every-scan", "");
    public static void AnExplorisRunsTopN() => Runs.TopN("Exploris", Lab.English);
    public static void AnExplorisRunsDia() => Runs.Dia("Exploris", Lab.English);
}

static class GermanRunTests {
    public static void ATribridRunsTopNWithFaims() =>
        Runs.TopN("Tribrid", Lab.German, "--set acquisition.faims_voltage=-45.5V");
    public static void ATribridRunsDia() => Runs.Dia("Tribrid", Lab.German);
    public static void ATribridRunsSpsOnMatches() => Runs.Sps(Lab.German, "", "--allow-search-steering");
    public static void AnExplorisRunsTopN() => Runs.TopN("Exploris", Lab.German);
    public static void AnExplorisRunsDia() => Runs.Dia("Exploris", Lab.German);
}

}
