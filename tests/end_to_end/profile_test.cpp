#include <filesystem>
#include <map>
#include <string>

#include <gmock/gmock.h>

#include "run/stages.h"
#include "support/child_process.h"
#include "support/summary.h"

namespace ionpilot::test {
namespace {

Finished profile_briefly(const ScratchFolder& out, const Words& more) {
    Words words{"profile",    "--minutes=0.1", "--set=sample.generated_proteins=8",
                "--one-rate", "--rate=100",    "--seconds=1",
                "--out",      out.path()};
    words.insert(words.end(), more.begin(), more.end());
    return run_ionpilot(words);
}

class LongStall : public testing::TestWithParam<std::string_view> {};

TEST_P(LongStall, IsAttributedToItsStage) {
    const ScratchFolder out;
    const std::string stage(GetParam());
    const Finished run = profile_briefly(
        out, {"--stall=" + stage + "=400", stage == "envelopes" ? "--ms1-rate=25" : "--ms1-rate=1"});
    ASSERT_EQ(run.status, 0) << run.err;
    const nlohmann::json profile = nlohmann::json::parse(read_whole_file(out / "profile.json"));
    EXPECT_EQ(profile["culprit"]["part"], stage) << run.out;
    EXPECT_GE(profile["slowest"][0]["parts_us"].value(stage, 0.0), 400'000);
    EXPECT_THAT(run.out, testing::HasSubstr("of their extra time in: " + stage));
}

INSTANTIATE_TEST_SUITE_P(Long, LongStall, testing::ValuesIn(stage_names),
                         [](const auto& each) { return std::string(each.param); });

TEST(ProfileCommand, KeepsItsScheduleThroughAStallFailsItsBudgetAndLeavesOnlyItsFiles) {
    const ScratchFolder out;
    const Finished run = profile_briefly(out, {"--ms1-rate=10", "--stall=decode=200", "--deadline=100ms",
                                               "--budget=misses=5", "--budget=lost=0"});
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, testing::AllOf(testing::HasSubstr("over budget: misses=5"),
                                        testing::Not(testing::HasSubstr("lost=0"))));
    const nlohmann::json profile = nlohmann::json::parse(read_whole_file(out / "profile.json"));
    EXPECT_EQ(profile["scans"],
              nlohmann::json::parse(R"({"ms1":10,"ms2":90,"lost":0,"searched":90,"unsearched":0})"));
    EXPECT_GE(profile["queues"]["in_flight"]["max"], 10);
    EXPECT_EQ(profile["latency_us"]["echo"]["count"], 10);

    std::map<std::string, int> slices;
    std::map<int, double> busy_until;
    const nlohmann::json trace = nlohmann::json::parse(read_whole_file(out / "trace.json"));
    for (const nlohmann::json& event : trace["traceEvents"]) {
        ++slices[event["name"]];
        if (event["ph"] != "X") continue;
        EXPECT_GE(event["ts"].get<double>(), busy_until[event["tid"]] - 0.002);
        busy_until[event["tid"]] = event["ts"].get<double>() + event["dur"].get<double>();
    }
    EXPECT_EQ(slices["decode"], 100);
    EXPECT_EQ(slices["envelopes"], 10);
    EXPECT_EQ(slices["inbound"], 100);
    EXPECT_EQ(slices["slowest 10"], 1);
    EXPECT_EQ(slices["thread_name"], std::ssize(busy_until));
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(out.path()), {}), 3);

    const Finished again = profile_briefly(out, {});
    EXPECT_EQ(again.status, 2);
    EXPECT_THAT(again.err, testing::HasSubstr("already holds a profile"));
}

TEST(ProfileCommand, RefusesADrillOrABudgetThatWouldTestNothing) {
    EXPECT_THAT(run_ionpilot({"profile", "run.mzML", "--stall=search=9"}).err,
                testing::HasSubstr("give --fasta"));
    EXPECT_THAT(run_ionpilot({"profile", "--host", "--budget=misses=0"}).err,
                testing::HasSubstr("one or the other"));
}

}  // namespace
}  // namespace ionpilot::test
