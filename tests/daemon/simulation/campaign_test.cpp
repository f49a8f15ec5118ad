// Short closed-loop runs with random methods, instruments and faults, each held against what must always be
// true. IONPILOT_CAMPAIGN_RUNS says how many, and IONPILOT_CAMPAIGN_FIRST the first seed.

#include <cstdlib>
#include <map>
#include <set>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <spdlog/spdlog.h>

#include "acquisition/controller.h"
#include "record/verification.h"
#include "simulation/simulated_run.h"
#include "support/scratch_folder.h"
#include "support/summary.h"
#include "support/table.h"

namespace ionpilot {
namespace {

using Overrides = std::vector<std::string>;

std::uint64_t campaign_setting(const char* name, std::uint64_t otherwise) {
    const char* value = std::getenv(name);
    return value != nullptr ? std::stoull(value) : otherwise;
}

struct Dice {
    std::string one_of(std::initializer_list<std::string_view> choices) {
        return std::string(choices.begin()[random.below(choices.size())]);
    }
    void maybe_set(Overrides& overrides, std::string_view key,
                   std::initializer_list<std::string_view> values) {
        if (random.below(3) == 0) overrides.push_back(fmt::format("{}={}", key, one_of(values)));
    }

    Random random;
};

Method random_method(Dice& dice, Overrides& overrides) {
    const std::string name =
        dice.one_of({"top-n", "top-speed", "dia", "dia-variable", "dia-staggered", "dia-dynamic", "targeted",
                     "adaptive", "tmt-sps", "phospho", "etd-decision-tree", "crosslink-dsso"});
    dice.maybe_set(overrides, "acquisition.queue_depth", {"1", "2", "8", "16"});
    dice.maybe_set(overrides, "acquisition.answer_timeout", {"0.3 s", "1 s"});
    dice.maybe_set(overrides, "acquisition.faims_voltage", {"-45 V", R"(["-45 V", "-65 V"])"});
    dice.maybe_set(overrides, "ms2.max_fill", {"2 ms", "200 ms"});
    dice.maybe_set(overrides, "ms2.activation", {"cid", "etd"});
    dice.maybe_set(overrides, "exclusion.duration", {"0 s", "1 s", "4 s"});
    dice.maybe_set(overrides, "exclusion.other_charges", {"true"});
    dice.maybe_set(overrides, "runtime.search_threads", {"1", "3"});
    if (name.starts_with("dia")) dice.maybe_set(overrides, "dia.window_width", {"8 Th", "150 Th"});
    if (!name.starts_with("dia")) dice.maybe_set(overrides, "dda.top_n", {"1", "5", "200"});
    if (!name.starts_with("dia")) dice.maybe_set(overrides, "dda.isolation_width", {"0.4 Th", "4 Th"});
    if (!name.starts_with("dia")) dice.maybe_set(overrides, "dda.charges", {"[2]", "[1, 3]"});
    if (name != "targeted") return load_method(name, {}, overrides);
    const test::ScratchFolder folder;
    overrides.push_back("targeted.list=" + folder.write("list.csv", "m/z,rt (s)\n500.3,2\n700.4\n").string());
    dice.maybe_set(overrides, "targeted.mode", {"prm"});
    return load_method(name, {}, overrides);
}

Simulation random_simulation(Dice& dice, Overrides& overrides) {
    const std::string name = dice.one_of({"orbitrap", "tribrid", "fast-tof"});
    overrides = {"sample.generated_proteins=12",
                 name == "fast-tof" ? "injection.gradient=1.5 s" : "injection.gradient=8 s"};
    for (const char* fault :
         {"faults.lost", "faults.late", "faults.repeated", "faults.corrupt", "faults.refused"}) {
        dice.maybe_set(overrides, fault, {"0.01", "0.05", "0.3", "1"});
    }
    dice.maybe_set(overrides, "faults.link_drops_per_hour", {"900"});
    dice.maybe_set(overrides, "faults.link_down", {"0.2 s", "5 s"});
    dice.maybe_set(overrides, "instrument.queue_slots", {"1", "2", "4"});
    dice.maybe_set(overrides, "delays.controller", {"20 ms", "400 ms"});
    dice.maybe_set(overrides, "injection.drop_outs_per_hour", {"600"});
    dice.maybe_set(overrides, "sample.load", {"0.0001", "10"});
    return load_simulation(name, overrides);
}

void expect_every_scan_accounted_for(const nlohmann::json& summary, const InjectionResult& injection) {
    const simulator::FaultCounts& faults = injection.run.faults;
    const auto scans = [&](const char* key) { return summary["scans"][key].get<std::uint64_t>(); };
    EXPECT_EQ(summary["run"]["ending"], "completed");
    EXPECT_EQ(scans("ms1") + scans("ms2") + scans("ms3"),
              injection.run.scans - faults.lost_scans - faults.corrupt_scans);
    EXPECT_EQ(scans("rejected"), faults.corrupt_scans);
    EXPECT_EQ(scans("repeated"), faults.repeated_scans);
    // A corrupt scan that cannot be told by its number is lost as well as rejected.
    EXPECT_GE(scans("lost"), faults.lost_scans);
    EXPECT_LE(scans("lost"), faults.lost_scans + faults.corrupt_scans);
    EXPECT_EQ(summary["search"]["searched"], scans("ms2"));
}

void expect_requests_in_order_and_settled(const test::Table& requests) {
    std::set<std::string> answers;
    for (std::size_t i = 0; i < requests.size(); ++i) {
        EXPECT_EQ(requests[i].number("request_id"), i + 1);
        EXPECT_THAT(requests[i].text("outcome"),
                    testing::AnyOf("answered", "refused", "unanswered", "run_ended"));
        if (requests[i].text("outcome") != "answered") continue;
        EXPECT_TRUE(answers.insert(requests[i].text("answer_sequence")).second);
    }
}

void expect_precursor_rules_kept(const test::Table& requests, const AcquisitionSettings& settings) {
    // Scans of two analysers come out of order by up to this, and a decision bears its scan's time.
    constexpr Seconds clock_slack_s = 0.5;
    std::map<std::string, int> by_survey;
    std::vector<std::pair<Mz, RunTime>> earlier;
    for (const test::Row& request : requests) {
        // Other strategies repeat a precursor on purpose.
        if (!request.text("reason").starts_with("top-")) continue;
        EXPECT_LE(++by_survey[request.text("survey_id")], settings.dda.top_n);
        EXPECT_THAT(settings.dda.charges, testing::Contains(request.number("charge")));
        const Mz mz = request.number("mono_mz");
        // Each voltage has an exclusion list of its own.
        if (settings.faims_volts.size() > 1) continue;
        for (const auto& [earlier_mz, time_s] : earlier) {
            const bool excluded =
                request.number("time_s") - time_s < settings.exclusion.duration_s - clock_slack_s;
            EXPECT_FALSE(excluded && settings.exclusion.duration_s > 0 &&
                         std::abs(error_ppm(mz, earlier_mz)) < 9)
                << mz;
        }
        earlier.emplace_back(mz, request.number("time_s"));
    }
}

void expect_instrument_respected(const InjectionResult& injection, const Simulation& simulation,
                                 const test::Table& requests) {
    const simulator::FaultSettings& faults = simulation.faults;
    EXPECT_EQ(injection.time_sheet.refused_requests, 0);
    const auto given_up = [](const test::Row& request) { return request.text("outcome") == "unanswered"; };
    // A request that was given up may still be in the queue, and one that the link repeats takes two slots.
    if (faults.repeated == 0 && std::ranges::none_of(requests, given_up)) {
        EXPECT_EQ(injection.time_sheet.overwritten_requests, 0);
    }
    // Acquisition never stalls: so long as scans get through, requests are still being made near the end.
    if (faults.lost <= 0.05 && faults.corrupt <= 0.05 && faults.link_drops_per_hour == 0) {
        EXPECT_GT(requests.back().number("time_s"), simulation.conditions.gradient_s - 4);
    }
}

TEST(Campaign, OfRandomMethodsAndFaultsBreaksNoInvariant) {
    spdlog::set_level(spdlog::level::err);
    const test::ScratchFolder folder;
    setenv("XDG_CACHE_HOME", folder.path().c_str(), 1);
    const std::uint64_t first_seed = campaign_setting("IONPILOT_CAMPAIGN_FIRST", 1);
    for (std::uint64_t seed = first_seed;
         seed < first_seed + campaign_setting("IONPILOT_CAMPAIGN_RUNS", 8) && !HasFailure(); ++seed) {
        Dice dice{Random(seed)};
        Overrides of_method;
        Overrides of_simulation;
        Simulation simulation = random_simulation(dice, of_simulation);
        Method method = random_method(dice, of_method);
        while (!unmet_needs(method.acquisition, simulation.instrument.capabilities()).empty()) {
            of_method.clear();
            method = random_method(dice, of_method);
        }
        SCOPED_TRACE(fmt::format("seed {}: {} with {} on {} with {}", seed, method.name,
                                 fmt::join(of_method, ", "), simulation.instrument.name,
                                 fmt::join(of_simulation, ", ")));
        const auto injection =
            simulate_run(method, Vial({}, simulation, seed), simulation, {}, folder / "run", true, -1)
                .value();
        const test::Table requests = test::read_table(folder / "run/requests.tsv");
        expect_every_scan_accounted_for(test::read_summary(folder / "run"), injection);
        expect_requests_in_order_and_settled(requests);
        expect_precursor_rules_kept(requests, method.acquisition);
        expect_instrument_respected(injection, simulation, requests);
        const Verification verified = verify_journal(folder / "run/run.journal");
        EXPECT_EQ(verified.failure, "");
        EXPECT_EQ(verified.requests, requests.size());
    }
}

}  // namespace
}  // namespace ionpilot
