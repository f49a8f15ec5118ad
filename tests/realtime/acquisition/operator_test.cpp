#include <functional>

#include <gmock/gmock.h>

#include "acquisition/controller.h"
#include "support/allocation_counter.h"
#include "synthetic_survey.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// A DIA run on a recording's terms or an instrument's, in which ten precursors are always there.
class SteeredRun : public testing::Test {
protected:
    void start(bool executes_requests) {
        controller.emplace(AcquisitionSettings{.strategies = {"dia"}}, SurveySettings{},
                           Capabilities{.executes_requests = executes_requests});
    }

    /// Also holds the event to allocating nothing.
    static std::vector<Decision> decisions_of(const std::function<Reaction()>& event) {
        Reaction reaction;
        const std::function<void()> work = [&] { reaction = event(); };
        EXPECT_EQ(count_allocations(work), 0);
        return {reaction.decisions.begin(), reaction.decisions.end()};
    }

    std::vector<Decision> command(const OperatorCommand& given) {
        return decisions_of([&] { return controller->on_command(given); });
    }

    std::vector<Decision> survey_at(RunTime time_s, RequestId answers = 0) {
        Scan scan = survey.at(time_s, ++sequence);
        scan.header.request_id = answers;
        return decisions_of([&] { return controller->on_scan(scan); });
    }

    std::vector<long> targets_taken_at(RunTime time_s) {
        std::vector<long> taken;
        for (const Decision& decision : survey_at(time_s)) {
            if (decision.motive.reason == "added-target")
                taken.push_back(std::lround(decision.motive.mono_mz));
        }
        return taken;
    }

    SyntheticSurvey survey{ladder(10)};
    std::optional<Controller> controller;
    std::uint64_t sequence = 0;
};

TEST_F(SteeredRun, TakesAddedTargetsByPriorityWithinTheirTimesAndNotTooOften) {
    start(false);
    const std::vector<Species> seen = ladder(10);
    command(AddedTarget{.mz = seen[1].mono_mz});
    command(AddedTarget{.mz = seen[9].mono_mz * (1 + 8e-6), .charge = 2, .priority = 1});
    command(AddedTarget{.mz = seen[2].mono_mz, .charge = 3});
    command(AddedTarget{.mz = seen[3].mono_mz * (1 + 15e-6)});
    command(AddedTarget{.mz = seen[4].mono_mz, .start_s = 5, .end_s = 8});
    EXPECT_THAT(targets_taken_at(1), ElementsAre(446, 405));
    EXPECT_THAT(targets_taken_at(6), ElementsAre(421));
    EXPECT_THAT(targets_taken_at(30), ElementsAre(446, 405));
}

TEST_F(SteeredRun, RequestsNothingWhilePausedAndASurveyFirstAfterwards) {
    start(true);
    ASSERT_EQ(survey_at(1).size(), 3);
    command(Pause{});
    for (RequestId id = 1; id <= 3; ++id) EXPECT_THAT(survey_at(2, id), IsEmpty());
    const std::vector<Decision> resumed = command(Pause{false});
    ASSERT_EQ(resumed.size(), 3);
    EXPECT_EQ(resumed[0].request.level, 1);
}

TEST_F(SteeredRun, SendsAnOrderedScanAsItIsAsSoonAsThereIsRoom) {
    start(true);
    survey_at(1);
    const Request wanted{.id = 4,
                         .level = 2,
                         .detection = {.max_fill_ms = 77},
                         .precursor_mz = 777,
                         .charge = 3,
                         .isolation = {776, 778}};
    EXPECT_THAT(command(OrderedScan{wanted}), IsEmpty());
    EXPECT_EQ(survey_at(2, 1).at(0).request, wanted);
}

TEST_F(SteeredRun, DeclinesCommandsBeyondItsBounds) {
    start(true);
    command(Pause{});
    for (std::size_t i = 0; i < max_waiting_scans; ++i)
        ASSERT_FALSE(controller->on_command(OrderedScan{}).declined);
    EXPECT_TRUE(controller->on_command(OrderedScan{}).declined);
    for (std::size_t i = 0; i < max_added_targets; ++i)
        ASSERT_FALSE(controller->on_command(AddedTarget{500}).declined);
    EXPECT_TRUE(controller->on_command(AddedTarget{500}).declined);
}

TEST(SearchSteering, IsRefusedWhereTheAdapterForbidsIt) {
    const Capabilities bridge{.executes_requests = true, .forbids_search_steering = true};
    EXPECT_THAT(unmet_needs({.strategies = {"adaptive"}}, bridge),
                ElementsAre(testing::HasSubstr("steered by search")));
    EXPECT_THAT(unmet_needs({.strategies = {"dda", "sps"}}, bridge),
                ElementsAre(testing::HasSubstr("steered by search")));
    EXPECT_THAT(
        unmet_needs({.strategies = {"dda", "sps"}, .sps = {.trigger = SpsTrigger::every_scan}}, bridge),
        IsEmpty());
    EXPECT_THAT(unmet_needs({.strategies = {"adaptive"}}, {.executes_requests = true}), IsEmpty());
    EXPECT_THAT(unmet_needs({.strategies = {"dda", "sps"}}, {.forbids_search_steering = true}), IsEmpty());
}

}  // namespace
}  // namespace ionpilot::test
