#include <chrono>
#include <thread>

#include <gtest/gtest.h>

#include "run/recorder_queue.h"
#include "run/request_log.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

TEST(RecorderQueue, CountsWhatItDropsAndKeepsTheRestInOrder) {
    RecorderQueue queue(4096);
    for (RequestId id = 1; id <= 4100; ++id) queue.offer(Settlement{id});
    EXPECT_EQ(queue.take_dropped(), 4U);
    RequestId popped = 0;
    for (RecorderEvent event; queue.pop(event);) ASSERT_EQ(std::get<Settlement>(event).id, ++popped);
    EXPECT_EQ(popped, 4096U);
}

TEST(RecorderQueue, APushWaitsForRoom) {
    RecorderQueue queue(1);
    constexpr RequestId count = 500;
    const std::jthread loop([&] {
        for (RequestId id = 1; id <= count; ++id) queue.push(Settlement{id});
    });
    RecorderEvent event;
    for (RequestId id = 1; id <= count; ++id) {
        while (!queue.pop(event)) queue.wait(std::chrono::milliseconds(1));
        EXPECT_EQ(std::get<Settlement>(event).id, id);
    }
}

TEST(RequestLog, WritesRequestsInOrderWhateverOrderTheyAreSettledIn) {
    const test::ScratchFolder folder;
    RequestLog log(folder / "requests.tsv");
    log.add(SurveySeen{4, 60, ShortText("{}", "=scan\t4")});
    log.add(Decision{
        60.5, {.id = 1, .level = 2, .isolation = {499.55, 500.95}}, {"top_n", 4, 500.25, 2, 1e6F, 0.5F}});
    log.add(Decision{61, {.id = 2}, {"survey"}});
    log.add(Decision{62, {.id = 3, .level = 3, .notches = {{600, 602}, {700.5, 702}}}, {"sps"}});
    log.add(Settlement{2, Outcome::refused});
    log.add(Settlement{1, Outcome::answered, 9});
    log.commit();

    EXPECT_EQ(test::read_whole_file(folder / "requests.tsv"),
              "request_id\ttime_s\tkind\tsurvey_id\tmono_mz\tcharge\tisolation_low\tisolation_"
              "high\treason\toutcome\t"
              "intensity\tpurity\tanswer_sequence\tnotch_mz\n"
              "1\t60.5000\tms2\t'=scan "
              "4\t500.250000\t2\t499.550000\t500.950000\ttop_n\tanswered\t1e+06\t0.500\t9\t\n"
              "2\t61.0000\tms1\t\t\t\t\t\tsurvey\trefused\t\t\t\t\n"
              "3\t62.0000\tms3\t\t\t\t\t\tsps\tunknown\t\t\t\t601.0000;701.2500\n");
}

}  // namespace
}  // namespace ionpilot
