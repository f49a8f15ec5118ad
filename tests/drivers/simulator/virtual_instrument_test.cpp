#include "simulator/instrument/virtual_instrument.h"

#include <limits>

#include <gmock/gmock.h>

#include "simulator/sample/proteome.h"

namespace ionpilot::simulator {
namespace {

using testing::ElementsAre;

/// With so little sample that every fill runs to its limit.
class Instrument : public testing::Test {
protected:
    void start() { instrument.emplace(profile, sample, Conditions{.gradient_s = 5}, 1); }

    static Request ms2(RequestId id, float resolution = 15'000, float fill_ms = 22) {
        return {.id = id,
                .level = 2,
                .detection = {.resolution = resolution, .agc_target = 1e7, .max_fill_ms = fill_ms},
                .isolation = {599, 601}};
    }

    Output next() { return instrument->next(std::numeric_limits<RunTime>::infinity()).value(); }

    std::vector<RequestId> next_ids(std::size_t count) {
        std::vector<RequestId> ids(count);
        for (RequestId& id : ids) id = next().scan.header.request_id;
        return ids;
    }

    /// From one scan's start to the next's, in a long series of like ones.
    double period_ms(const Request& request) {
        start();
        for (int i = 0; i < 6; ++i) instrument->request(request, -1);
        next_ids(3);
        const RunTime before_s = next().scan.header.time_s;
        return 1000 * (next().scan.header.time_s - before_s);
    }

    static inline const Sample sample{generate_proteome(1), {.load = 1e-6}, 1};
    InstrumentProfile profile;
    std::optional<VirtualInstrument> instrument;
};

TEST_F(Instrument, TakesTheLongerOfFillAndTransientPlusOverheadOrWithoutAPipelineTheirSum) {
    EXPECT_NEAR(period_ms(ms2(1, 7500, 10)), 16 + 9, 1e-3);
    EXPECT_NEAR(period_ms(ms2(1, 60'000, 10)), 128 + 9, 1e-3);
    EXPECT_NEAR(period_ms(ms2(1, 15'000, 100)), 100 + 9, 1e-3);
    profile.analyser.pipelined = false;
    EXPECT_NEAR(period_ms(ms2(1, 15'000, 100)), 100 + 32 + 9, 1e-3);
}

TEST_F(Instrument, RunsRequestsInOrderAndThenScansOfItsOwn) {
    start();
    for (const RequestId id : {3, 1, 2}) instrument->request(ms2(id), -1);
    EXPECT_THAT(next_ids(5), ElementsAre(3, 1, 2, 0, 0));
    EXPECT_GT(instrument->time_sheet().filler_s, 0.2);
}

TEST_F(Instrument, OverwritesTheOldestRequestWhenItsQueueIsFull) {
    profile.queue_slots = 2;
    start();
    for (const RequestId id : {1, 2, 3}) instrument->request(ms2(id), -1);
    EXPECT_THAT(next_ids(3), ElementsAre(2, 3, 0));
    EXPECT_EQ(instrument->time_sheet().overwritten_requests, 1);
}

TEST_F(Instrument, RunsAnAnswerBehindTheScansThatItHasSettledOn) {
    start();
    instrument->request(ms2(1), -1);
    const Output first = next();
    EXPECT_NEAR(first.arrives_s, 0.022 + 0.032 + 0.008, 1e-6);
    instrument->request(ms2(2), first.arrives_s);
    const std::vector<RequestId> ids = next_ids(4);
    EXPECT_EQ(ids.front(), 0);
    EXPECT_THAT(ids, testing::Contains(2));
}

TEST_F(Instrument, RefusesWhatIsBeyondItsLimits) {
    start();
    instrument->request(ms2(7, 12'345), -1);
    EXPECT_EQ(next().refused, 7);
}

TEST_F(Instrument, ScansTheIonTrapWhileTheOrbitrapMeasures) {
    profile.has_ion_trap = true;
    start();
    instrument->request({.id = 1, .detection = {.resolution = 120'000, .max_fill_ms = 5}}, -1);
    for (const RequestId id : {2, 3, 4}) instrument->request(ms2(id, 0, 10), -1);
    EXPECT_THAT(next_ids(4), ElementsAre(2, 3, 4, 1));
}

TEST_F(Instrument, GivesTheSameScansWhetherTakenAtOnceOrAsAClockAdvances) {
    start();
    std::vector<std::vector<Mz>> at_once;
    while (!instrument->finished()) at_once.push_back(next().scan.mz);
    start();
    std::vector<std::vector<Mz>> stepwise;
    for (int step = 0; !instrument->finished(); ++step) {
        while (const auto output = instrument->next(step * 0.03)) stepwise.push_back(output->scan.mz);
    }
    EXPECT_GT(at_once.size(), 30);
    EXPECT_EQ(stepwise, at_once);
}

}  // namespace
}  // namespace ionpilot::simulator
