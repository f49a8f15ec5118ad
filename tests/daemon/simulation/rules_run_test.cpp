#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include <gmock/gmock.h>

#include "acquisition/controller.h"
#include "simulation/simulated_run.h"
#include "support/scratch_folder.h"
#include "support/summary.h"
#include "support/table.h"

namespace ionpilot {
namespace {

class RunOfRules : public testing::Test {
protected:
    void simulate(std::string_view method, const std::vector<std::string>& of_method, std::string_view model,
                  std::vector<std::string> of_simulation = {}) {
        setenv("XDG_CACHE_HOME", folder_.path().c_str(), 1);
        of_simulation.insert(of_simulation.begin(),
                             {"sample.generated_proteins=30", "injection.gradient=20 s"});
        const Simulation simulation = load_simulation(model, of_simulation);
        const auto result = simulate_run(load_method(method, {}, of_method), Vial({}, simulation, 1),
                                         simulation, {}, folder_ / "run", true, -1);
        EXPECT_EQ(result.value().time_sheet.refused_requests, 0);
    }
    [[nodiscard]] nlohmann::json summary() const { return test::read_summary(folder_ / "run"); }
    [[nodiscard]] auto requests_for(std::string_view reason) const {
        return std::ranges::count_if(test::read_table(folder_ / "run/requests.tsv"),
                                     [&](const test::Row& row) { return row.text("reason") == reason; });
    }

    test::ScratchFolder folder_;
};

TEST_F(RunOfRules, SendsEachPrecursorDownThePublishedDecisionTree) {
    simulate("etd-decision-tree", {}, "tribrid");
    for (const test::Row& row : test::read_table(folder_ / "run/requests.tsv")) {
        if (row.text("kind") != "ms2") continue;
        const double charge = row.number("charge");
        const Mz mz = row.number("mono_mz");
        const bool etd =
            charge > 5 || (charge == 5 && mz < 950) || (charge == 4 && mz < 900) || (charge == 3 && mz < 650);
        EXPECT_EQ(row.text("reason"), etd ? "rule-etd" : "top-n");
    }
    EXPECT_GT(requests_for("rule-etd"), 10);
}

TEST_F(RunOfRules, FollowsUpPhosphopeptidesAndHardlyAnyOthers) {
    simulate("phospho", {}, "orbitrap", {"sample.phosphopeptides=0.8"});
    const auto enriched = requests_for("neutral-loss");
    EXPECT_GT(enriched, 20);
    simulate("phospho", {}, "orbitrap");
    EXPECT_LT(requests_for("neutral-loss"), enriched / 10);
}

TEST_F(RunOfRules, IdentifiesWithSteppedEnergiesWhatTheirMiddleStepAloneWouldNot) {
    simulate("top-n", {"ms2.energy=1"}, "orbitrap");
    const int too_gentle = summary()["identifications"]["psms"];
    simulate("top-n", {"ms2.energy=[0.5, 1, 30]"}, "orbitrap");
    EXPECT_GT(summary()["identifications"]["psms"], 2 * too_gentle + 20);
}

TEST_F(RunOfRules, ListsAMassDriftInTheSummaryAndNoAlarmWithoutOne) {
    simulate("top-n", {}, "orbitrap", {"injection.gradient=60 s", "injection.mass_drift=12 ppm"});
    ASSERT_EQ(summary()["alarms"].size(), 1);
    EXPECT_EQ(summary()["alarms"][0]["kind"], "mass_drift");
    EXPECT_THAT(summary()["alarms"][0]["message"].get<std::string>(),
                testing::HasSubstr("check the calibration"));
    simulate("top-n", {}, "orbitrap", {"injection.gradient=60 s"});
    EXPECT_EQ(summary()["alarms"], nlohmann::json::array());
}

TEST(BuiltInInstruments, AllRunPhosphoAndOnlyOneWithEtdRunsTheDecisionTree) {
    for (const std::string_view name : built_in_instrument_names()) {
        const Capabilities able = load_simulation(name, {}).instrument.capabilities();
        EXPECT_THAT(unmet_needs(load_method("phospho").acquisition, able), testing::IsEmpty());
        EXPECT_EQ(unmet_needs(load_method("etd-decision-tree").acquisition, able).empty(), name == "tribrid");
    }
}

}  // namespace
}  // namespace ionpilot
