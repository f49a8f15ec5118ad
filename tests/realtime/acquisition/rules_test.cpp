#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <gmock/gmock.h>

#include "acquisition/controller.h"
#include "support/allocation_counter.h"
#include "support/input_error.h"
#include "synthetic_survey.h"

namespace ionpilot::test {
namespace {

TEST(ActivationRule, IsReadInAnyOrderAndCaseAndWrittenInOne) {
    EXPECT_EQ(ActivationRule::parse(" EThcD  energy 25 below 650.5 Charge 3-4 above 400 ").text(),
              "ethcd charge 3-4 above 400 below 650.5 energy 25");
}

TEST(ActivationRule, NamesWhatIsWrongWithIt) {
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {"", "opens with"},
             {"uvpd charge 2", "opens with"},
             {"etd charge", "a number from 1 to 8"},
             {"etd charge 3-9", "a number from 1 to 8"},
             {"etd below nan", "a number from 1 to 20000"},
             {"etd below 650,5", "a number from 1 to 20000"},
             {"etd under 650", "only by charge, above, below and energy"},
             {"etd charge 3 charge 4", "twice"},
             {"etd charge 4-3", "no precursor fits"},
             {"etd above 700 below 650", "no precursor fits"},
             {"etd energy 30", "etd takes no energy"}}) {
        EXPECT_THAT([&rule = text] { (void)ActivationRule::parse(rule); }, refuses_with(cause)) << text;
    }
}

TEST(DecisionTree, FollowsTheFirstRuleThatCoversAPrecursorAndOtherwiseTheMethod) {
    AcquisitionSettings settings;
    settings.fragmentation.energies = {25, 35};
    settings.dda.activation_rules = {ActivationRule::parse("etd charge 3 below 650"),
                                     ActivationRule::parse("ethcd charge 3-4 energy 20")};
    Controller controller(settings, {}, {});
    const SyntheticSurvey survey({{600.3, 3, 9e6}, {700.3, 3, 6e6}, {500.3, 2, 1e6}});
    const auto decisions = controller.on_scan(survey.at(0)).decisions;
    ASSERT_EQ(decisions.size(), 3);
    EXPECT_EQ(decisions[0].request.fragmentation, (Fragmentation{Activation::etd, {}}));
    EXPECT_EQ(decisions[0].motive.reason, "rule-etd");
    EXPECT_EQ(decisions[1].request.fragmentation, (Fragmentation{Activation::ethcd, {20}}));
    EXPECT_EQ(decisions[2].request.fragmentation, (Fragmentation{Activation::hcd, {25, 35}}));
    EXPECT_EQ(decisions[2].motive.reason, "top-n");
}

/// A controller with one slot, which has just asked for the MS2 scan of m/z 600.3 at 2+.
class FollowingUp : public testing::Test {
protected:
    static constexpr Mz less_phosphoric_acid = 551.31155;

    FollowingUp() {
        Scan survey = survey_.at(0);
        survey.header.request_id = controller_.on_tick(0).decisions.front().request.id;
        first_ = controller_.on_scan(survey).decisions.front();
    }

    /// Puts a peak above three others, of heights 100, 80 and 60.
    Reaction answer(RequestId id, Mz mz, float height, Analyser analyser = Analyser::orbitrap) {
        const std::array<Mz, 4> mzs{120, 130, 140, mz};
        const std::array<float, 4> heights{100, 80, 60, height};
        return controller_.on_scan({.header = {.level = 2,
                                               .time_s = 0.2,
                                               .analyser = analyser,
                                               .request_id = id,
                                               .precursors = {{600.3, 2, first_.request.isolation}}},
                                    .peaks = {mzs, heights}});
    }
    std::string_view reason_after(Mz mz, float height, Analyser analyser = Analyser::orbitrap) {
        return answer(first_.request.id, mz, height, analyser).decisions.front().motive.reason;
    }

    SyntheticSurvey survey_{{{600.3, 2, 1e6}}};
    Controller controller_{{.strategies = {"dda", "followup"}, .scheduler = {.queue_depth = 1}},
                           {},
                           {.executes_requests = true}};
    Decision first_;
};

TEST_F(FollowingUp, IsolatesTheSameExcludedPrecursorAgainWithoutAllocating) {
    Decision second;
    EXPECT_EQ(count_allocations(
                  [&] { second = answer(first_.request.id, less_phosphoric_acid, 70).decisions.front(); }),
              0);
    EXPECT_EQ(second.motive.reason, "neutral-loss");
    EXPECT_EQ(second.request.isolation, first_.request.isolation);
    EXPECT_EQ(second.request.charge, 2);
    EXPECT_EQ(second.request.fragmentation, (Fragmentation{Activation::hcd, {27, 32, 37}}));
    EXPECT_EQ(second.request.detection.max_fill_ms, 60);
}

TEST_F(FollowingUp, NeverFollowsItsOwnScanEvenWhenThatComesTwice) {
    const RequestId second = answer(first_.request.id, less_phosphoric_acid, 70).decisions.front().request.id;
    const Decision third = answer(second, less_phosphoric_acid, 70).decisions.front();
    EXPECT_EQ(third.motive.reason, "survey");
    (void)answer(second, less_phosphoric_acid, 70);
    Scan survey = survey_.at(0.3);
    survey.header.request_id = third.request.id;
    EXPECT_EQ(controller_.on_scan(survey).decisions.front().motive.reason, "survey");
}

TEST_F(FollowingUp, PassesOverALossOutsideTheThreeHighestPeaks) {
    EXPECT_EQ(reason_after(less_phosphoric_acid, 50), "survey");
}

TEST_F(FollowingUp, PassesOverAPeakBesideTheLoss) {
    EXPECT_EQ(reason_after(less_phosphoric_acid + 0.2, 70), "survey");
}

TEST_F(FollowingUp, AllowsForAnIonTrapsAccuracy) {
    EXPECT_EQ(reason_after(less_phosphoric_acid + 0.2, 70, Analyser::ion_trap), "neutral-loss");
}

TEST_F(FollowingUp, TakesThePhosphotyrosineImmoniumIon) {
    EXPECT_EQ(reason_after(216.043, 6), "diagnostic-ion");
}

TEST_F(FollowingUp, PassesOverAFaintDiagnosticIon) {
    EXPECT_EQ(reason_after(216.043, 4), "survey");
}

TEST(RulesAndFollowUps, AreRefusedByAnInstrumentThatLacksWhatTheyNeed) {
    const Capabilities instrument{.executes_requests = true,
                                  .activations = {Activation::hcd},
                                  .max_energy_steps = 1,
                                  .faims = VoltageRange{-60, 0}};
    AcquisitionSettings settings{.strategies = {"dda", "followup"}, .faims_volts = {-45, -65}};
    settings.dda.activation_rules = {ActivationRule::parse("etd charge 3")};
    EXPECT_THAT(
        unmet_needs(settings, instrument),
        testing::ElementsAre(
            "MS1 FAIMS voltage: the method asks for -65, and the instrument offers -60 to 0",
            "MS2 activation: the method asks for etd, and the instrument offers hcd",
            "MS2 number of energy steps: the method asks for 3, and the instrument offers at most 1"));
}

}  // namespace
}  // namespace ionpilot::test
