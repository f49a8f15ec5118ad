#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <gmock/gmock.h>

#include "acquisition/controller.h"
#include "fake_instrument.h"
#include "support/allocation_counter.h"

namespace ionpilot::test {
namespace {

constexpr Capabilities with_faims{.executes_requests = true, .faims = VoltageRange{-100, 0}};

/// The requests, cut wherever the voltage changes.
std::vector<std::vector<Decision>> voltage_turns(const FakeInstrument& instrument) {
    std::vector<std::vector<Decision>> turns;
    for (const Decision& decision : instrument.decisions) {
        if (turns.empty() || turns.back().back().request.faims_volts != decision.request.faims_volts) {
            turns.emplace_back();
        }
        turns.back().push_back(decision);
    }
    return turns;
}

TEST(FaimsCycling, SwitchesOnceACycleAndSpendsOneSurveyOnEach) {
    const AcquisitionSettings settings{
        .faims_volts = {-40, -60, -80}, .dda = {.top_n = 8}, .exclusion = {.duration_s = 0}};
    FakeInstrument instrument(settings, with_faims, ladder(10));
    instrument.run_until(20);
    const auto turns = voltage_turns(instrument);
    ASSERT_GT(turns.size(), 30);
    for (std::size_t turn = 3; turn + 1 < turns.size(); ++turn) {
        EXPECT_EQ(turns[turn].front().request.faims_volts, settings.faims_volts[turn % 3]);
        EXPECT_EQ(turns[turn].front().request.level, 1);
        EXPECT_EQ(turns[turn].size(), 1 + 8);
    }
    EXPECT_EQ(instrument.counters().unrequested_scans, 0);
}

TEST(FaimsCycling, FragmentsAPrecursorOnceAtEachVoltageAndAtThatOfItsSurvey) {
    FakeInstrument instrument({.faims_volts = {-45, -65}}, with_faims, ladder(50));
    instrument.run_until(20);
    std::map<float, int> fragmented;
    for (const Decision& decision : instrument.decisions) {
        if (decision.request.level == 1) continue;
        ++fragmented[decision.request.faims_volts.value()];
        EXPECT_EQ(decision.request.faims_volts,
                  instrument.executed[decision.motive.survey_sequence - 1].faims_volts);
    }
    EXPECT_EQ(fragmented, (std::map<float, int>{{-45, 50}, {-65, 50}}));
}

TEST(FaimsCycling, RunsAWholeDiaCycleAtEachVoltage) {
    FakeInstrument instrument({.strategies = {"dia"}, .faims_volts = {-45, -65}}, with_faims, ladder(5));
    instrument.run_until(10);
    const auto turns = voltage_turns(instrument);
    ASSERT_GT(turns.size(), 5);
    for (std::size_t turn = 1; turn + 1 < turns.size(); ++turn) EXPECT_EQ(turns[turn].size(), 30 + 1);
}

TEST(FaimsCycling, MovesOnFromAVoltageThatIsRefused) {
    Controller controller({.faims_volts = {-45, -65}}, {}, with_faims);
    const RequestId first = controller.on_tick(0).decisions.front().request.id;
    EXPECT_EQ(controller.on_refusal(first).decisions.front().request.faims_volts, -65);
}

TEST(FaimsCycling, TakesAnUnstatedVoltageFromTheRequestAndAllocatesNothing) {
    Controller controller({.faims_volts = {-45, -65}, .scheduler = {.queue_depth = 1}}, {}, with_faims);
    const SyntheticSurvey survey(ladder(1));
    Request request = controller.on_tick(0).decisions.front().request;
    for (const auto& [level, volts] : {std::pair{2, -45}, {1, -65}, {2, -65}, {1, -45}, {1, -65}}) {
        Scan scan = survey.at(0);
        scan.header.level = request.level;
        scan.header.request_id = request.id;
        EXPECT_EQ(count_allocations([&] { request = controller.on_scan(scan).decisions.front().request; }),
                  0);
        EXPECT_EQ(request.level, level);
        EXPECT_EQ(request.faims_volts, volts);
    }
}

TEST(FaimsRecording, HasAnExclusionListForEachVoltageThatItShows) {
    Controller controller({}, {}, {});
    const SyntheticSurvey survey(ladder(3));
    std::vector<std::size_t> requests;
    for (const float volts : {-45.0F, -65.0F, -45.1F, -65.0F, -80.0F}) {
        Scan scan = survey.at(0);
        scan.header.faims_volts = volts;
        requests.push_back(controller.on_scan(scan).decisions.size());
    }
    EXPECT_THAT(requests, testing::ElementsAre(3, 3, 0, 0, 3));
}

}  // namespace
}  // namespace ionpilot::test
