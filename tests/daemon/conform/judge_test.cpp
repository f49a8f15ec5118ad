#include "conform/judge.h"

#include <chrono>
#include <cmath>
#include <cstdint>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "daemon/conform/model_adapter.h"

namespace ionpilot::conform {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct Hearing {
    Report report;
    LinkClock::duration took;
    std::vector<Request> requests;
    std::size_t longest_queue = 0;

    [[nodiscard]] std::vector<std::string_view> points(Verdict verdict) const {
        std::vector<std::string_view> names;
        for (std::size_t i = 0; i < point_count; ++i) {
            if (const auto point = static_cast<Point>(i); report[point].verdict == verdict)
                names.push_back(name_of(point));
        }
        return names;
    }
};

Hearing hear(const Model& model) {
    Judge::Instant now;
    Judge judge({.wait = 5s, .follow = 5s}, now);
    ModelAdapter adapter(model, judge);
    for (; !judge.finished() && now.time_since_epoch() < 60s; now += 20ms) {
        judge.on_time(now);
        for (const Outgoing& outgoing : judge.take_outgoing()) adapter.receive(outgoing);
        adapter.step(now);
    }
    EXPECT_TRUE(judge.finished());
    return {judge.report(), now.time_since_epoch(), adapter.requests_received, adapter.longest_queue};
}

TEST(ConformJudge, PassesASoundInstrumentOnEveryPointInEitherPacing) {
    for (const bool lockstep : {false, true}) {
        const Hearing hearing = hear({.lockstep = lockstep});
        EXPECT_EQ(hearing.report.count(Verdict::pass), point_count) << hearing.report.table();
        EXPECT_LT(hearing.took, 10s);
    }
}

TEST(ConformJudge, TriesBothResumptionsOnARecordingOfOneScan) {
    const Hearing hearing = hear({.capabilities = {}, .lockstep = true, .scans = 1});
    EXPECT_THAT(hearing.points(Verdict::fail), IsEmpty());
    EXPECT_THAT(hearing.points(Verdict::skipped),
                ElementsAre("window", "request-ids", "request-order", "request-settings", "refusal"));
    EXPECT_THAT(hearing.requests, IsEmpty());
}

TEST(ConformJudge, DismissesAnEndlessRun) {
    for (const bool lockstep : {false, true}) {
        const Hearing hearing =
            hear({.lockstep = lockstep, .scans = std::numeric_limits<std::uint64_t>::max()});
        EXPECT_THAT(hearing.points(Verdict::fail), IsEmpty());
        EXPECT_THAT(hearing.points(Verdict::skipped), ElementsAre("run-end"));
        EXPECT_LT(hearing.took, 10s);
    }
}

TEST(ConformJudge, FailsNoSoundAdapterWhateverItsPaceAndLength) {
    for (const auto scan_time : {1ms, 700ms, 3000ms}) {
        for (const std::uint64_t scans : {0, 1, 2, 3, 7, 8, 30}) {
            const Hearing hearing = hear({.scans = scans, .scan_time = scan_time});
            EXPECT_THAT(hearing.points(Verdict::fail), IsEmpty())
                << scans << " scans of " << scan_time.count() << " ms\n"
                << hearing.report.table();
        }
    }
}

TEST(ConformJudge, LetsAnAdapterStayForTheNextRun) {
    EXPECT_THAT(hear({.stays = true}).points(Verdict::skipped), ElementsAre("goodbye"));
}

TEST(ConformJudge, KeepsToAShortQueueAndAsksForOneThingBeyondTheLimits) {
    Model model;
    model.capabilities.queue_slots = 1;
    const Hearing hearing = hear(model);
    EXPECT_EQ(hearing.longest_queue, 1);
    EXPECT_THAT(hearing.points(Verdict::skipped), ElementsAre("request-order"));
    EXPECT_EQ(broken_limits(model.capabilities, hearing.requests).size(), 1);
}

TEST(ConformJudge, FindsALimitToExceedWhicheverIsDeclared) {
    for (Capabilities limit : std::vector<Capabilities>{{.max_level = 2},
                                                        {.scan_range = {2000, 8000}},
                                                        {.isolation_range = {50, 300}},
                                                        {.max_isolation_width = 1},
                                                        {.max_energy = 20},
                                                        {.max_agc_target = 1e6},
                                                        {.max_fill_ms = 5}}) {
        limit.executes_requests = true;
        const Report report = hear({.capabilities = limit}).report;
        EXPECT_EQ(report.count(Verdict::pass), point_count) << report.table();
    }
    EXPECT_THAT(hear({.capabilities = {.executes_requests = true}}).points(Verdict::skipped),
                ElementsAre("refusal"));
}

TEST(ConformJudge, FailsWhenNoAdapterComesOrItsFirstFrameIsGarbage) {
    Judge lonely({.wait = 2s}, {});
    lonely.on_time(Judge::Instant(2s));
    EXPECT_TRUE(lonely.finished());
    EXPECT_EQ(lonely.report()[Point::greeting].seen, "no Hello came in 2 s");

    Judge addressed({}, {});
    addressed.on_frame({0, 1}, std::vector<std::uint8_t>(40, 'x'), {});
    EXPECT_TRUE(addressed.finished());
    EXPECT_THAT(addressed.report()[Point::frames].seen, HasSubstr("IONP"));
}

TEST(ConformJudge, TurnsASecondAdapterAway) {
    Judge judge({}, {});
    FrameEncoder encoder;
    judge.on_frame({0, 1}, encoder.encode(wire::Hello{.adapter_id = 1}), {});
    judge.on_frame({0, 2}, encoder.encode(wire::Hello{.adapter_id = 2}), {});
    const std::vector<Outgoing> sent = judge.take_outgoing();
    ASSERT_EQ(sent.size(), 1);
    EXPECT_EQ(sent[0].to, (Connection{0, 2}));
    EXPECT_EQ(std::get<wire::Rejection>(*FrameDecoder().decode(sent[0].frame).message).code,
              wire::RejectionCode::busy);
    EXPECT_EQ(judge.report().count(Verdict::fail), 0);
}

TEST(ConformReport, SaysWhatWasSeenAndWhatIsAskedAndKeepsTheAdaptersTextOnOneLine) {
    Report report;
    report.pass(Point::greeting);
    report.fail(Point::version, "one\ntwo");
    report.pass(Point::version);
    report.skip_the_rest("why");
    EXPECT_THAT(report.table(), testing::StartsWith("point                  verdict  detail\n"
                                                    "greeting               pass\n"
                                                    "version                FAIL     one two\n"
                                                    "                                docs/protocol.md, "
                                                    "\"Transport\": Hello.version is 1\n"
                                                    "capabilities           skipped  why\n"));
    EXPECT_THAT(report.table(), testing::EndsWith("\n1 passed, 1 failed, 18 skipped\n"));
}

struct Broken {
    Point point;
    std::string_view seen;
    Model model;
};

/// Alters the messages of one kind, from the adapter's `from_welcome`th Welcome on.
template <typename Kind>
Model spoiling(void (*alter)(Kind&), int from_welcome = 0) {
    return {.spoil = [=](wire::Message& message, int welcomes) {
        if (auto* found = std::get_if<Kind>(&message); found != nullptr && welcomes >= from_welcome)
            alter(*found);
    }};
}

/// Only the first resumption has it send a scan again.
Model of_one_scan(Model model) {
    model.capabilities = {};
    model.scans = 1;
    return model;
}

std::vector<Broken> adapters_that_misbehave() {
    using enum Point;
    return {
        {greeting, "not sent again", {Flaw::greets_once}},
        {greeting, "routing id", {Flaw::sets_routing_id}},
        {awaits_welcome, "a Heartbeat came before", {Flaw::beats_before_welcome}},
        {run_start, "no RunStart came in 5 s", {Flaw::starts_no_run}},
        {awaits_run, "a Scan came", {Flaw::scans_before_run}},
        {window, "3 events", {Flaw::ignores_window}},
        {window, "in lockstep", {.flaw = Flaw::ignores_lockstep, .lockstep = true}},
        {heartbeats, "silent for over 400 ms", {Flaw::beats_at_its_own_pace}},
        {request_order, "ran before request", {Flaw::runs_newest_first}},
        {refusal, "beyond its declared limits", {Flaw::runs_anything}},
        {refusal, "neither a scan nor a Refusal", {Flaw::drops_what_it_cannot_run}},
        {unknown_message, "Goodbye", {Flaw::exits_on_unknown_message}},
        {unknown_message, "fell silent", {Flaw::crashes_on_unknown_message}},
        {resumes_when_told, "no Hello came", {Flaw::ignores_hello_needed}},
        {resumes_when_told, "without sending scan 1 again", of_one_scan({Flaw::forgets_unanswered_scans})},
        {resumes_after_silence, "when the daemon had", {.flaw = Flaw::resends_everything, .lockstep = true}},
        {resumes_after_silence, "no Hello came", {Flaw::ignores_silence}},
        {resumes_after_silence, "old socket", {Flaw::keeps_its_socket}},
        {run_end, "awaited its Ack", {Flaw::ends_unanswered}},
        {run_end, "Goodbye", {Flaw::leaves_without_ending}},
        {goodbye, "fell silent", {Flaw::leaves_without_goodbye}}};
}

std::vector<Broken> adapters_that_misspeak() {
    using enum Point;
    using wire::Hello, wire::RunEnd, wire::RunStart;
    return {
        {greeting, "adapter_id is 0", spoiling<Hello>([](auto& m) { m.adapter_id = 0; })},
        {version, "is 2", spoiling<Hello>([](auto& m) { m.version = 2; })},
        {capabilities, "resolution is 0",
         spoiling<Hello>([](auto& m) { m.capabilities.resolutions[1] = 0; })},
        {run_start,
         "run_id is 0",
         {.spoil =
              [](auto& m, int) {
                  if (auto* start = std::get_if<RunStart>(&m)) start->run_id = 0;
              },
          .scans = 10'000}},
        {frames, "not UTF-8", spoiling<RunStart>([](auto& m) { m.name = "Probe \xFC"; })},
        {frames, "scan 40 is malformed",
         spoiling<Scan>([](auto& m) { m.header.energy = m.header.sequence == 40 ? NAN : m.header.energy; })},
        {sequence, "scan 41 came in place of scan 40",
         spoiling<Scan>([](auto& m) { m.header.sequence += m.header.sequence == 40; })},
        {clock, "never passed", spoiling<Scan>([](auto& m) { m.header.time_s = 0; })},
        {clock, "went back",
         spoiling<Scan>([](auto& m) { m.header.time_s -= m.header.sequence > 40 ? 60 : 0; })},
        {request_ids, "neither a scan", spoiling<Scan>([](auto& m) { m.header.request_id = 0; })},
        {request_ids, "never sent", spoiling<Scan>([](auto& m) { m.header.request_id %= 65'536; })},
        {request_settings, "level 1, not 2", spoiling<Scan>([](auto& m) { m.header.level = 1; })},
        {request_settings, "energy 30, not 27", spoiling<Scan>([](auto& m) { m.header.energy = 30; })},
        {request_settings, "precursor unstated",
         spoiling<Scan>([](auto& m) { m.header.precursors.clear(); })},
        {request_settings, "FAIMS voltage -60", spoiling<Scan>([](auto& m) { m.header.faims_volts = -60; })},
        {resumes_when_told, "run_id changed", spoiling<RunStart>([](auto& m) { ++m.run_id; }, 2)},
        {resumes_when_told, "a different scan",
         of_one_scan(spoiling<Scan>([](auto& m) { m.id = "other"; }, 2))},
        {resumes_after_silence, "adapter_id changed", spoiling<Hello>([](auto& m) { ++m.adapter_id; }, 2)},
        {run_end, "last_sequence is 0", spoiling<RunEnd>([](auto& m) { m.last_sequence = 0; })},
        {run_end, "another run_id", spoiling<RunEnd>([](auto& m) { m.run_id = 0; })}};
}

TEST(ConformJudge, FailsEachBrokenAdapterAtItsOwnPointAloneAndEveryPointCanFail) {
    std::set<Point> failed;
    for (const auto& adapters : {adapters_that_misbehave(), adapters_that_misspeak()}) {
        for (const auto& [point, seen, model] : adapters) {
            const Hearing hearing = hear(model);
            EXPECT_THAT(hearing.points(Verdict::fail), ElementsAre(name_of(point))) << hearing.report.table();
            EXPECT_THAT(hearing.report[point].seen, HasSubstr(seen));
            failed.insert(point);
        }
    }
    EXPECT_EQ(failed.size(), point_count);
}

}  // namespace
}  // namespace ionpilot::conform
