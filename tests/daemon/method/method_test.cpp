#include "method/method.h"

#include <filesystem>
#include <sstream>
#include <string>
#include <tuple>
#include <vector>

#include <gmock/gmock.h>

#include "base/input_error.h"
#include "method/built_in.h"
#include "method/keys.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

Method method_from(std::string_view toml) {
    const ScratchFolder folder;
    return load_method(folder.write("mine.toml", toml).string());
}

Method method_with(const std::vector<std::string>& overrides) {
    return load_method("top-n", {}, overrides);
}

/// The lines of the error that `load` throws, less any folder at their start.
template <typename Load>
std::vector<std::string> faults_of(Load load) {
    std::vector<std::string> lines;
    try {
        std::ignore = load();
    } catch (const InputError& error) {
        std::istringstream message(error.what());
        for (std::string line; std::getline(message, line);) {
            lines.push_back(line.starts_with('/') ? line.substr(line.find("mine.toml")) : line);
        }
    }
    return lines;
}

std::vector<std::string> faults_in(std::string_view toml) {
    return faults_of([&] { return method_from(toml); });
}

/// The one fault of an override, less its place.
std::string fault_with(const std::string& text) {
    const std::vector<std::string> faults = faults_of([&] { return method_with({text}); });
    const std::string place = "--set " + text + ": ";
    return faults.size() == 1 && faults[0].starts_with(place) ? faults[0].substr(place.size())
                                                              : testing::PrintToString(faults.size());
}

TEST(Method, HasThePublishedDefaults) {
    Method spelt_out = method_from(R"(
        [dda]
        top_n = 20
        charges = [2, 3, 4, 5, 6]
        isolation_width = "1.4 Th"
        [exclusion]
        duration = "30 s"
        tolerance = "10 ppm"
        [dia]
        range = [400, 1000]
        window_width = "20 Th"
        [search]
        enzyme = "trypsin"
        missed_cleavages = 2
        length = [7, 50]
        fixed_mods = ["Carbamidomethyl@C"]
        variable_mods = ["Oxidation@M"]
        max_variable_mods = 3
        precursor_tolerance = "10 ppm"
        fragment_tolerance = "auto"
        isotope_errors = [0, 1]
        memory_limit = "8 GB"
        [fdr]
        threshold = 0.01
        estimator = "plain"
    )");
    EXPECT_EQ(spelt_out, Method{.name = "mine"});
    EXPECT_EQ(spelt_out.acquisition, load_method("top-n").acquisition);
}

TEST(Method, WritesEachBuiltInSoThatItLoadsEqual) {
    EXPECT_THAT(built_in_method_names(), testing::IsSupersetOf({"top-n", "top-speed", "dia"}));
    for (const std::string_view name : built_in_method_names()) {
        EXPECT_EQ(method_from(method_toml(load_method(name))), load_method(name)) << name;
    }
}

const std::vector<std::string> a_change_to_every_key{
    R"(name="a \"b\" \\ c\n\u00e9\u0007")",
    "description=# not a comment",
    "acquisition.strategies=[dia, dda]",
    "acquisition.cycle_time=1.1 s",
    "acquisition.polarity=negative",
    "acquisition.faims_voltage=[-45.1 V, -65 V]",
    "acquisition.queue_depth=2",
    "acquisition.answer_timeout=0.1 min",
    "adaptive.cycle=1 s",
    std::string("adaptive.earlier_runs=") + IONPILOT_SOURCE_DIR + "/tests/daemon/method/earlier_run",
    "adaptive.survey_segments=2",
    "adaptive.expect_peptides=false",
    "crosslink.linker=custom",
    "crosslink.mass=100 Da",
    R"(crosslink.stubs=["30 Da", "70 Da"])",
    "crosslink.sites=KS",
    "crosslink.protein_n_term=false",
    "crosslink.min_length=6",
    "crosslink.doublets=3",
    "adaptive.longest_fill=70 ms",
    "adaptive.quick_scans=false",
    "adaptive.retries=1",
    "adaptive.wait_for_apex=false",
    "adaptive.fit_windows=false",
    "adaptive.exclude_identified=false",
    "adaptive.learn=false",
    "adaptive.close_out=3",
    "adaptive.carry_over=true",
    "adaptive.earlier_reach=5 s",
    "ms1.analyser=orbitrap",
    "ms1.range=auto",
    "ms1.resolution=120000",
    "ms1.agc_target=3e6",
    "ms1.max_fill=auto",
    "ms2.activation=EThcD",
    "ms2.energy=[25.1, 30, 35]",
    "ms2.reaction_time=0.05 s",
    "ms2.analyser=ion trap",
    "ms2.range=[110.5, 2000]",
    "ms2.resolution=auto",
    "ms2.agc_target=auto",
    "ms2.max_fill=35.3 ms",
    "survey.tolerance=7.5 ppm",
    "survey.max_peaks=5000",
    "dda.top_n=7",
    "dda.charges=3",
    "dda.range=[400, 1200]",
    "dda.min_intensity=5e3",
    "dda.min_purity=0.7",
    "dda.isolate=most-intense",
    "dda.isolation_width=0.7 m/z",
    "dda.isolation_offset=-0.1 Th",
    "dda.max_age=2 s",
    "dda.activation_rules=[EThcD charge 3-4 above 400.5 below 650 energy 25.1, cid]",
    "followup.neutral_losses=[]",
    "followup.loss_rank=5",
    "followup.diagnostic_ions=[204.0867 Th, 366.1395 Th]",
    "followup.min_ion_height=0.1",
    "followup.tolerance=15 ppm",
    "followup.activation=ethcd",
    "followup.energy=25",
    "followup.reaction_time=40 ms",
    "followup.agc_target=auto",
    "followup.max_fill=120 ms",
    "followup.max_age=2 s",
    "watchdog.spray_floor=off",
    "watchdog.mass_drift=3 ppm",
    "watchdog.identification_floor=0.5",
    "exclusion.duration=1 min",
    "exclusion.tolerance=20 mDa",
    "exclusion.tolerance_low=5 ppm",
    "exclusion.tolerance_high=1.5 Th",
    "exclusion.repeat_count=2",
    "exclusion.repeat_window=12 s",
    "exclusion.isotopes=0",
    "exclusion.other_charges=true",
    "exclusion.capacity=500",
    "exclusion.list_window=5 min",
    "targeted.mode=PRM",
    "targeted.tolerance=5 ppm",
    "targeted.max_drift=1 min",
    "targeted.max_mass_drift=0 ppm",
    "targeted.repeat_interval=5 s",
    "targeted.prm_interval=2 s",
    "targeted.isolation_width=0.7 Th",
    "targeted.per_cycle=10",
    "targeted.unseen_per_cycle=3",
    "targeted.unseen_window=9 s",
    "targeted.list_window=30 s",
    "dia.range=[500, 900]",
    "dia.window_width=8 Th",
    "dia.overlap=1 Th",
    "dia.windows_per_survey=25",
    "dia.placement=variable",
    "dia.min_width=3 Th",
    "dia.max_width=50 Th",
    "dia.staggered=true",
    "dia.optimise_edges=true",
    "acquisition.peak_width=12 s",
    "sps.trigger=every-scan",
    "sps.notches=5",
    "sps.notch_width=3 Th",
    "sps.notch_range=[300, 1200]",
    "sps.max_age=1 s",
    "sps.min_notches=1",
    "sps.min_precursor_purity=0.75",
    "sps.min_notch_purity=0.9",
    "sps.close_out=off",
    "ms3.activation=cid",
    "ms3.energy=65",
    "ms3.reaction_time=10 ms",
    "ms3.analyser=ion trap",
    "ms3.range=[100, 200]",
    "ms3.resolution=60000",
    "ms3.agc_target=1e5",
    "ms3.max_fill=86 ms",
    "reporters.tag=tmt6",
    "reporters.tolerance=0.3 Da",
    "search.fasta=/dev/null",
    "search.library=/dev/null",
    "search.enzyme=[KR]|{P},[F]|[X]",
    "search.specificity=semi",
    "search.missed_cleavages=1",
    "search.length=[6, 30]",
    "search.mass=[600 Da, 4.5 kDa]",
    "search.clip_methionine=false",
    "search.fixed_mods=[]",
    "search.variable_mods=[Phospho@STY, +42.0106@Protein N-term]",
    "search.max_variable_mods=2",
    "search.decoys=shuffled",
    "search.decoys_per_target=2",
    "search.precursor_tolerance=0.02 Da",
    "search.fragment_tolerance=0.5 Da",
    "search.isotope_errors=[-1, 0]",
    "search.unknown_charges=[2]",
    "search.peptides_per_spectrum=3",
    "search.coelution=false",
    "runtime.timings=true",
    "search.score=xcorr",
    "search.memory_limit=1.1 GiB",
    "fdr.threshold=0.05",
    "fdr.estimator=plus-one",
    "runtime.search_threads=255",
    "runtime.search_queue=9",
    "runtime.recorder_queue=99",
    "runtime.spin=true",
    "runtime.journal=false",
    "runtime.journal_buffer=1 MB",
    "runtime.loop_cpu=0",
    "runtime.search_cpus=[1, 2]",
    "runtime.realtime_priority=50",
    "runtime.lock_memory=true",
};

TEST(Method, KeepsAChangeToAnyKeyThroughWritingAndLoading) {
    const ScratchFolder folder;
    std::vector<std::string> changes = a_change_to_every_key;
    for (const char* key : {"targeted.list=", "exclusion.list="})
        changes.push_back(key + folder.write("list.csv", "m/z\n500.3\n").string());
    changes.push_back("dia.precursors=" + folder.write("library.csv", "mz\n600\n").string());
    changes.push_back("dia.window_list=" + folder.write("windows.csv", "400,500\n").string());
    Method changed = method_with(changes);
    EXPECT_EQ(method_from(method_toml(changed)), changed);

    Method defaults = load_method("top-n");
    const std::vector<MethodTable> before = tables_of(defaults);
    const std::vector<MethodTable> after = tables_of(changed);
    for (std::size_t table = 0; table < before.size(); ++table) {
        for (std::size_t key = 0; key < before[table].keys.size(); ++key) {
            EXPECT_NE(after[table].keys[key].write(), before[table].keys[key].write())
                << before[table].keys[key].name;
        }
    }
}

TEST(Method, ConvertsUnitsHoweverTheyAreSpaced) {
    for (const char* spelling : {"90 s", "90s", " 1.5 MIN ", "90000\u00a0ms", "+9e1 sec"}) {
        EXPECT_EQ(
            method_with({std::string("exclusion.duration=") + spelling}).acquisition.exclusion.duration_s,
            90);
    }
    EXPECT_EQ(method_with({"acquisition.faims_voltage=\u221245 V"}).acquisition.faims_volts.front(), -45);
    EXPECT_EQ(method_with({"search.fragment_tolerance=20 mmu"}).search.fragment_tolerance,
              Tolerance::dalton(0.02));
    EXPECT_EQ(method_with({"search.memory_limit=512 MiB"}).index_memory_limit_bytes, 512U << 20);
}

TEST(Method, StartsFromItsBaseAndLetsLaterOverridesWin) {
    const ScratchFolder folder;
    const auto file = folder.write("m.toml", "base = 'top-speed'\n[dda]\ntop_n = 5\nmin_purity = 0.5\n");
    const Method method =
        load_method(file.string(), {}, std::vector<std::string>{"dda.top_n=6", "dda.top_n = 7"});
    EXPECT_EQ(method.name, "m");
    EXPECT_EQ(method.acquisition.scheduler.cycle_time_s, 3);
    EXPECT_EQ(method.acquisition.dda.min_purity, 0.5);
    EXPECT_EQ(method.acquisition.dda.top_n, 7);
}

TEST(Method, ReadsItsListsFromBesideItAndNamesTheirFaults) {
    const ScratchFolder folder;
    const std::string file = folder.write("mine.toml", "[exclusion]\nlist = 'own.csv'\n").string();
    folder.write("own.csv", "m/z\nmany\n");
    EXPECT_THAT(faults_of([&] { return load_method(file); }),
                ElementsAre(testing::AllOf(StartsWith("mine.toml:2: "), HasSubstr("own.csv:2: "))));
    folder.write("own.csv", "m/z,rt (s)\n500.3,100\n");
    EXPECT_THAT(load_method(file).acquisition.exclusion.list.entries,
                ElementsAre(ListedPrecursor{500.3, 0, 40, 160}));
}

TEST(Method, FindsItsFastaBesideItUnlessOthersAreGiven) {
    const ScratchFolder folder;
    const std::string file = folder.write("mine.toml", "[search]\nfasta = ['own.fasta']\n").string();
    EXPECT_THAT(faults_of([&] { return load_method(file); }),
                ElementsAre(StartsWith("mine.toml:2: cannot read the FASTA")));
    const std::vector given{folder.write("given.fasta", "")};
    EXPECT_EQ(load_method(file, given).fasta_files, given);
    const std::filesystem::path own = folder.write("own.fasta", "");
    EXPECT_THAT(load_method(file).fasta_files, ElementsAre(own));
}

TEST(Method, LoadsAsWindowsSavesIt) {
    const std::string text = "[DDA]\r\nTop_N = 5\r\n";
    std::string utf16 = "\xff\xfe";
    for (const char c : text) utf16 += {c, '\0'};
    for (const std::string& bytes : {text, "\xef\xbb\xbf" + text, utf16, "# 5 \xb5g\r\n" + text}) {
        EXPECT_EQ(method_from(bytes).acquisition.dda.top_n, 5);
    }
}

TEST(Method, LoadsAsCopiedFromAWebPage) {
    EXPECT_EQ(method_from("[dda]\n\u00a0\u00a0top_n\u00a0=\u00a05\n").acquisition.dda.top_n, 5);
}

TEST(MethodFaults, AreAllReportedInTheOrderOfTheirLines) {
    EXPECT_THAT(
        faults_in("[exclusion]\nduraton = '30 s'\ntolerance = 10 ppm\n[serch]\nenzyme = "
                  "'trypsin'\n[dda]\ntop_n = 0\n"),
        ElementsAre(
            R"(mine.toml:2: unknown key "exclusion.duraton"; did you mean "exclusion.duration"?)",
            StartsWith(R"(mine.toml:3: not valid TOML; text and quantities need quotes, as "10 ppm")"),
            R"(mine.toml:4: unknown table "serch"; did you mean "search"?)",
            "mine.toml:7: dda.top_n: 0 is out of range; expected a whole number from 1 to 1000"));
}

TEST(MethodFaults, PointToTheTableWhereAKeyBelongs) {
    EXPECT_EQ(fault_with("top_n=5"), R"(unknown key "top_n"; did you mean "dda.top_n"?)");
    EXPECT_THAT(fault_with("dda.cycle_time=2 s"), HasSubstr(R"(did you mean "acquisition.cycle_time"?)"));
    EXPECT_THAT(fault_with("exclusoin.duration=2 s"), HasSubstr(R"(did you mean "exclusion.duration"?)"));
    EXPECT_THAT(fault_with("fdr.zzz=1"), HasSubstr(R"(use "threshold" or "estimator")"));
    EXPECT_THAT(faults_in("[dda]\nbase = 'dia'"), ElementsAre(HasSubstr("above the first table")));
    EXPECT_THAT(faults_in("[[dda]]\ntop_n = 1"), ElementsAre(HasSubstr("write [dda]")));
    EXPECT_THAT(faults_in("[dda.more]\ntop_n = 1"), ElementsAre(StartsWith("mine.toml:1: unknown key")));
}

TEST(MethodFaults, GiveTheCureForAUnit) {
    EXPECT_EQ(fault_with("exclusion.duration=45"),
              R"(exclusion.duration: 45 has no unit; write it as "45 s")");
    EXPECT_EQ(fault_with("exclusion.duration=45 ppm"),
              R"(exclusion.duration: "45 ppm" has the wrong unit; use "ms", "s" or "min", as in "45 s")");
    EXPECT_THAT(fault_with("search.fragment_tolerance=0.5"),
                HasSubstr(R"(write it as "0.5 Da" ("auto" is also)"));
    EXPECT_THAT(fault_with("dda.isolation_width=1,4 Th"), HasSubstr("write decimals with a point"));
}

TEST(MethodFaults, CatchWrongTypesAndValues) {
    EXPECT_THAT(fault_with("dda.top_n='5'"), HasSubstr("leave out the quotes"));
    EXPECT_THAT(fault_with("dda.top_n=2.5"), HasSubstr("expected a whole number"));
    EXPECT_THAT(fault_with("dda.top_n"), HasSubstr("write table.key=value"));
    EXPECT_THAT(fault_with("dda={top_n=4}"), HasSubstr("write table.key=value"));
    EXPECT_THAT(fault_with("dda.charges=2,3"), HasSubstr("a list as [2, 3]"));
    EXPECT_THAT(fault_with("dda.charges=[]"), HasSubstr("expected a list of 1 to 8"));
    EXPECT_THAT(fault_with("dda.charges=[2, 2]"), HasSubstr("2 is listed twice"));
    EXPECT_THAT(fault_with("dia.range=[1000, 400]"), HasSubstr("write [400, 1000]"));
    EXPECT_THAT(fault_with("dia.range=[400, 400]"), HasSubstr("is empty"));
    EXPECT_THAT(fault_with("exclusion.other_charges=yes"), HasSubstr("expected true or false"));
    EXPECT_THAT(fault_with("fdr.estimator=plusone"), HasSubstr(R"(did you mean "plus-one"?)"));
    EXPECT_THAT(fault_with("search.enzyme=tripsin"), StartsWith("search.enzyme: "));
    for (const char* text :
         {"fdr.threshold=nan", "exclusion.duration=inf s", "exclusion.duration=-1 s",
          "exclusion.tolerance=0 ppm", "exclusion.tolerance=nan ppm", "search.length=[4, 50]"}) {
        EXPECT_THAT(fault_with(text), HasSubstr("out of range")) << text;
    }
}

TEST(MethodFaults, GiveTheCureForCommonSlipsOfSyntax) {
    EXPECT_THAT(faults_in("name = \u201ca\u201d"), ElementsAre(HasSubstr("straight quotes")));
    EXPECT_THAT(faults_in(R"(search.fasta = "C:\data\human.fasta")"),
                ElementsAre(HasSubstr("single quotes")));
    EXPECT_THAT(faults_in("fdr.threshold = 0,01"), ElementsAre(HasSubstr("decimal as 0.5")));
    EXPECT_THAT(faults_in("[dda]\ntop_n = 1\ntop_n = 2"),
                ElementsAre(HasSubstr("each key and each table once")));
    EXPECT_THAT(faults_in("[dda]\ntop_n = 1\nTOP_N = 2"), ElementsAre(HasSubstr("already set on line 2")));
    EXPECT_THAT(faults_in("[dda"), ElementsAre(StartsWith("mine.toml:1: not valid TOML")));
}

TEST(MethodFaults, IncludeThoseAboveABrokenHeaderOrList) {
    for (const std::string broken : {"[search\nenzyme = 'trypsin'\n", "charges = [\n2\n3,\n]\n"}) {
        EXPECT_THAT(faults_in("[dda]\ntop_n = 0\n" + broken),
                    ElementsAre(HasSubstr("out of range"), HasSubstr("not valid TOML")));
    }
}

TEST(MethodFaults, RefuseAKeyOfThousandsOfParts) {
    std::string key;
    for (int part = 0; part < 30'000; ++part) key += "a.";
    EXPECT_THAT(faults_in(key + "a = 1"), ElementsAre(HasSubstr("not a method file")));
}

TEST(MethodFaults, BlameAContradictionOnTheLastKeyInvolved) {
    EXPECT_THAT(faults_in("base = 'dia'\n[dia]\noverlap = '5 Th'\nwindow_width = '4 Th'\n"),
                ElementsAre(StartsWith("mine.toml:4: dia.overlap (5 Th) is too large")));
    EXPECT_THAT(faults_in("base = 'dia'\ndia.range = [100, 2000]\ndia.window_width = '0.5 Th'"),
                ElementsAre(HasSubstr("needs 3800 windows")));
    EXPECT_THAT(fault_with("dda.range=[1600, 1800]"), HasSubstr("outside ms1.range"));
    EXPECT_THAT(fault_with("dda.isolation_offset=0.7 Th"), HasSubstr("off its precursor"));
    EXPECT_THAT(fault_with("acquisition.cycle_time=0.1 s"), HasSubstr("survey scan alone"));
    EXPECT_THAT(fault_with("acquisition.cycle_time=6 s"), HasSubstr("raise dda.max_age to 6 s"));
    EXPECT_THAT(fault_with("ms2.max_fill=4 s"), HasSubstr("raise the timeout"));
    EXPECT_THAT(fault_with("search.variable_mods=Carbamidomethyl@C"), HasSubstr("in both"));
    EXPECT_THAT(faults_in("search.fixed_mods = ['Carbamidomethyl@C', '+58.005@C']"),
                ElementsAre(StartsWith("mine.toml:1:")));
    EXPECT_THAT(faults_in("[runtime]\nspin = true\nloop_cpu = 1\nsearch_cpus = [1]"),
                ElementsAre(HasSubstr("CPU 1")));
}

TEST(MethodFaults, DoNotFollowFromAValueThatWasRefused) {
    EXPECT_THAT(faults_in("[dda]\nisolation_width = 4\nisolation_offset = '1 Th'"),
                ElementsAre(HasSubstr("no unit")));
}

TEST(MethodFaults, SuggestABuiltInMethod) {
    EXPECT_THAT(faults_of([] { return load_method("topspeed"); }),
                ElementsAre(HasSubstr(R"(did you mean "top-speed"?)")));
    EXPECT_THAT(faults_in("base = 'topn'"), ElementsAre(HasSubstr(R"(did you mean "top-n"?)")));
}

TEST(MethodManual, HoldsTheCurrentKeyReference) {
    const std::string manual =
        read_whole_file(std::filesystem::path(IONPILOT_SOURCE_DIR) / "docs/methods.md");
    EXPECT_TRUE(manual.ends_with(method_key_reference()))
        << "end it with the output of `ionpilot method keys`";
}

TEST(Method, KeepsATitleWithQuotesMarkupAndLineBreaksAsText) {
    Method method = method_with({});
    method.description = "=1+1\t\"a\" <b> \\\n[dda]\ntop_n = 1";
    EXPECT_EQ(method_from(method_toml(method)), method);
}

TEST(MethodFaults, NameTheLineOfATitleOrADecimalComma) {
    EXPECT_THAT(faults_in("My method\n[dda]\n"),
                ElementsAre(testing::AllOf(StartsWith("mine.toml:1:"), HasSubstr("# a comment"))));
    EXPECT_THAT(faults_in("\n\n[fdr]\nthreshold = 0,01\n"),
                ElementsAre(testing::AllOf(StartsWith("mine.toml:4:"), HasSubstr("as 0.5"))));
    EXPECT_THAT(faults_in("[exclusion]\nduration = '0,5 min'\n"), ElementsAre(StartsWith("mine.toml:2:")));
}

}  // namespace
}  // namespace ionpilot::test
