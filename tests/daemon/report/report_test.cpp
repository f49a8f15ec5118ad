#include "report/report.h"

#include <map>
#include <string>
#include <vector>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "acquisition/controller.h"
#include "realtime/acquisition/synthetic_survey.h"
#include "report/annotation.h"
#include "report/chromatogram.h"
#include "report/selection_audit.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

/// A controller on a recording, whose inputs and decisions an audit hears as it would from a journal.
struct AuditedRecording {
    AuditedRecording(const std::vector<std::string>& changes, std::size_t most_stretches = 100'000)
        : method(load_method("top-n", {}, changes)),
          controller(method.acquisition, method.survey, {}),
          audit(method, {}, {}, most_stretches) {}

    void survey(const std::vector<test::Species>& sample, RunTime time_s,
                std::optional<float> faims_volts = {}) {
        const test::SyntheticSurvey peaks(sample);
        Scan scan = peaks.at(time_s, ++scans);
        scan.header.faims_volts = faims_volts;
        audit.add(scan);
        for (const Decision& decision : controller.on_scan(scan).decisions) {
            audit.add(decision);
            ++requests;
        }
    }

    Method method;
    Controller controller;
    SelectionAudit audit;
    std::uint64_t scans = 0;
    std::size_t requests = 0;
};

TEST(SelectionAudit, FollowsAnIonFromOutrankedThroughRequestedToExcluded) {
    AuditedRecording run({"dda.top_n=2"});
    const std::vector<test::Species> sample = test::ladder(7);
    for (int second = 0; second < 6; ++second) run.survey(sample, second);
    run.audit.finish(1000);

    std::map<std::uint32_t, IonStretch> weakest;
    for (const IonStretch& ion : run.audit.ions().stretches()) {
        if (ion.mono_mz > sample.back().mono_mz - 0.01) weakest[ion.first_survey] = ion;
    }
    ASSERT_EQ(weakest.size(), 3U);
    EXPECT_EQ(weakest[0].fate, IonFate::outranked);
    EXPECT_EQ(weakest[0].detail, 2) << "six were ahead of it, then four, then two";
    EXPECT_EQ(weakest[3].fate, IonFate::requested);
    ASSERT_EQ(weakest[4].fate, IonFate::excluded);
    EXPECT_EQ(weakest[4].last_survey, 5U);
    const ExclusionCause& cause = run.audit.exclusions().at(static_cast<std::size_t>(weakest[4].detail));
    EXPECT_EQ(cause.request, 7U);
    EXPECT_EQ(cause.time_s, 3);
}

TEST(SelectionAudit, ChoosesAsTheControllerDoesAndFindsTheCauseOfEveryExclusion) {
    for (const char* change :
         {"exclusion.isotopes=0", "exclusion.other_charges=true", "exclusion.repeat_count=2",
          "exclusion.tolerance=0.3 Da", "dda.min_purity=0.9"}) {
        AuditedRecording run({"exclusion.duration=5s", "dda.top_n=6", change});
        Random random(7);
        const std::vector<test::Species> sample = test::random_sample(random, 120);
        for (int step = 0; step < 24; ++step) run.survey(sample, 0.5 * step, step % 2 == 0 ? -45.0F : -65.0F);
        run.audit.finish(100'000);

        std::size_t credited = 0;
        for (const AuditedSurvey& survey : run.audit.surveys())
            credited += survey.doubtful ? 0 : survey.requests;
        EXPECT_EQ(credited, run.requests) << change;
        const auto count_of = [&](auto test) {
            return std::ranges::count_if(run.audit.ions().stretches(), test);
        };
        EXPECT_EQ(count_of([](const IonStretch& ion) { return ion.fate == IonFate::not_sent; }), 0) << change;
        EXPECT_EQ(count_of([](const IonStretch& ion) { return ion.has_a_cause() && ion.detail < 0; }), 0)
            << change;
        EXPECT_GT(count_of([](const IonStretch& ion) { return ion.has_a_cause(); }), 10) << change;
    }
}

TEST(SelectionAudit, DoubtsASurveyWhoseRequestItWouldNotHaveMade) {
    AuditedRecording run({});
    run.survey(test::ladder(1), 0);
    run.survey(test::ladder(1), 1);
    run.audit.add(Decision{1, {.id = 2, .level = 2}, {"top-n", 2, 777.7, 2}});
    EXPECT_FALSE(run.audit.surveys()[0].doubtful);
    EXPECT_TRUE(run.audit.surveys()[1].doubtful);
}

TEST(SelectionAudit, GivesUpTheWeakestIonsAndSaysHowWeak) {
    AuditedRecording run({}, 4);
    run.survey(test::ladder(10), 0);
    run.audit.finish(4);
    ASSERT_EQ(run.audit.ions().stretches().size(), 4U);
    EXPECT_NEAR(run.audit.ions().stretches().back().intensity, 1e7 / 4, 1e5);
    EXPECT_NEAR(run.audit.ions().floor(), 1e7 / 5, 1e5);
}

std::string names_given_to(const std::vector<float>& mz, Activation activation,
                           const std::vector<MatchedChain>& chains, Mz precursor_mz) {
    const KeptSpectrum spectrum{activation, Tolerance::ppm(20), mz, std::vector<float>(mz.size(), 1)};
    return SpectrumAnnotator().annotate(spectrum, chains, precursor_mz, 2)["names"];
}

// The m/z values are from pyteomics.
TEST(SpectrumAnnotator, NamesFragmentsByTheirActivationModificationsAndLinks) {
    EXPECT_EQ(names_given_to({148.0604F, 209.0921F, 227.1026F, 244.1292F, 352.1609F}, Activation::hcd,
                             {{"PEPTIDE"}}, 400.6873),
              "y1,b2-H2O,b2,,y6+2,");
    EXPECT_EQ(names_given_to({244.1292F, 247.0686F}, Activation::etd, {{"PEPTIDE"}}, 400.6873), "c2,z2,");
    EXPECT_EQ(names_given_to({203.0849F, 219.0798F}, Activation::hcd, {{"AM[Oxidation]K"}}, 183.0963),
              ",b2,");
    // Joined by DSS, 138.06808: y2 of GKR carries that and all of AKAK.
    EXPECT_EQ(names_given_to({147.1128F, 175.1190F, 857.5567F}, Activation::hcd, {{"GKR", 2}, {"AKAK", 2}},
                             457.7927),
              "βy1,αy1,αy2,");
}

/// Of a survey scan each half second, alternately of a narrow range that shows a hundredth of the current.
nlohmann::json chromatogram_of(const std::vector<float>& currents) {
    Chromatogram chromatogram;
    const std::vector<Mz> mz{650};
    for (RunTime time_s = 0; const float current : currents) {
        const std::vector<float> narrow{current / 100};
        chromatogram.add({{.time_s = time_s, .range = {600, 700}}, {}, {mz, narrow}});
        chromatogram.add({{.time_s = time_s + 0.5, .range = {400, 1600}}, {}, {mz, {&current, 1}}});
        ++time_s;
    }
    return chromatogram;
}

TEST(Chromatogram, HasTheHighestOfEachRoundOfUnlikeScans) {
    EXPECT_EQ(chromatogram_of({255, 1023})["total"], nlohmann::json::parse(R"(["logs", 200, "1600,2000"])"));
}

TEST(Chromatogram, CountsAFallOnlyIfTheCurrentSoonComesBack) {
    std::vector<float> currents(60, 1e6);
    currents[10] = currents[11] = currents[20] = 5e4;
    currents[25] = 2e5;
    std::fill(&currents[30], &currents[50], 1e3);
    const nlohmann::json chromatogram = chromatogram_of(currents);
    EXPECT_EQ(chromatogram["drop_outs"], 2);
    EXPECT_EQ(chromatogram["scans_in_drop_outs"], 6);
}

TEST(Report, IsThinnedUntilItFits) {
    const test::ScratchFolder folder;
    folder.write("summary.json",
                 R"({"run": {"name": "a", "file": "a"}, "scans": {"ms2": 0},
        "identifications": {"fdr_threshold": 0.01}})");
    std::string requests = "request_id\ttime_s\tkind\treason\toutcome\tmono_mz\n";
    Random random(1);
    for (int id = 1; id <= 8000; ++id)
        requests += fmt::format("{0}\t{0}\tms2\ttop-n\tlogged\t{1}\n", id, random.uniform(400, 1400));
    folder.write("requests.tsv", requests);
    write_report(folder.path());
    const std::size_t most_bytes = std::filesystem::file_size(folder / "report.html") - 10'000;
    write_report(folder.path(), {.most_bytes = most_bytes});
    EXPECT_LE(std::filesystem::file_size(folder / "report.html"), most_bytes);
}

TEST(Report, RefusesAFolderWithoutAFinishedRunAndOnlyWarnsAtTheEndOfOne) {
    spdlog::set_level(spdlog::level::off);
    const test::ScratchFolder folder;
    const auto write = [&] { write_report(folder.path()); };
    EXPECT_THAT(write, test::refuses_with("give the folder of one run"));
    folder.write("run.journal", "");
    EXPECT_THAT(write, test::refuses_with("ionpilot recover"));
    for (const char* summary : {"{", "[]", R"({"run": 3})"}) {
        folder.write("summary.json", summary);
        EXPECT_THAT(write, test::refuses_with("not a run's summary"));
    }
    write_report_or_warn(folder.path());
    EXPECT_FALSE(std::filesystem::exists(folder / "report.html"));
}

}  // namespace
}  // namespace ionpilot
