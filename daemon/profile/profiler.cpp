#include "profile/profiler.h"

#include <chrono>
#include <fstream>
#include <stdexcept>
#include <thread>

#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "output/progress.h"
#include "profile/subprocess.h"
#include "run/timing_log.h"

namespace ionpilot {
namespace {

/// Results that come after the end of a run have no stamps.
std::filesystem::path end_once_searched(LoadGenerator& generator) {
    constexpr std::chrono::milliseconds last_searches{500};
    std::this_thread::sleep_for(last_searches);
    return generator.end_run();
}

/// The bar has a thread of its own, so that a slow terminal cannot disturb the schedule.
void apply_with_progress(LoadGenerator& generator, const Load& load, ScanStock& stock) {
    const std::jthread bar([&](const std::stop_token& stop) {
        const auto start = std::chrono::steady_clock::now();
        for (Progress progress("profiling"); !stop.stop_requested();
             std::this_thread::sleep_for(std::chrono::milliseconds(200)))
            progress.update(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
                            load.duration_s);
    });
    generator.apply(load, stock);
}

void read_counts(const std::filesystem::path& folder, Profile& profile) {
    const auto summary = nlohmann::json::parse(std::ifstream(folder / "summary.json"));
    profile.lost = summary.at("scans").at("lost");
    profile.searched = summary.at("search").at("searched");
    profile.unsearched = summary.at("search").at("unsearched");
    if (const std::uint64_t dropped = summary.at("recorder").at("dropped_events"); dropped > 0)
        spdlog::warn("up to {} scans lack their stamps; raise runtime.recorder_queue", dropped);
}

/// The adapter's side shows only whether the loop keeps up. The stamps then show whether the search did.
void raise_the_rate(LoadGenerator& generator, ScanStock& stock, bool searches, Profile& profile) {
    constexpr double rate_factor = 1.5;
    constexpr double highest_rate_tried = 100'000;
    constexpr std::chrono::milliseconds hopelessly_behind{50};
    std::vector<Load> loads;
    for (Load load{profile.load.scans_per_s * rate_factor, profile.load.survey_share, 1};
         load.scans_per_s < highest_rate_tried; load.scans_per_s *= rate_factor) {
        generator.apply(loads.emplace_back(load), stock);
        if (const Exchange& last = generator.exchanges().back(); last.answered - last.due > hopelessly_behind)
            break;
    }
    const std::vector<Journey> journeys =
        read_journeys(generator.exchanges(), end_once_searched(generator) / TimingLog::file_name);
    for (std::span<const Journey> rest = journeys; const Load& load : loads) {
        profile.steps.push_back(judge_step(load.scans_per_s, rest.first(load.scans()), searches));
        rest = rest.subspan(load.scans());
    }
}

}  // namespace

std::vector<Journey> measure_profile(const ProfilerSettings& settings, ScanStock& stock, Profile& profile) {
    std::vector<std::string> serve{"serve", "--no-report", "--listen=tcp://127.0.0.1:0",
                                   "--out=" + settings.scratch.string()};
    serve.insert(serve.end(), settings.serve_arguments.begin(), settings.serve_arguments.end());
    serve.emplace_back("--set=runtime.timings=true");
    const Subprocess daemon(settings.program, serve);
    const Subprocess echo(settings.program, {"profile", "--echo"});
    SocketContext context;
    const auto require_servers = [&] {
        if (daemon.has_ended() || echo.has_ended())
            throw std::runtime_error(
                fmt::format("the {}'s process has died", daemon.has_ended() ? "daemon" : "echo"));
    };
    const LoadGenerator::Settings link{daemon.endpoint(),   echo.endpoint(),  "profile",
                                       settings.instrument, settings.stop_fd, require_servers};

    std::optional<LoadGenerator> generator(std::in_place, context, link);
    spdlog::info("sending {} scans in {:g} s", profile.load.scans(), profile.load.duration_s);
    apply_with_progress(*generator, profile.load, stock);
    const std::filesystem::path folder = end_once_searched(*generator);
    std::vector<Journey> journeys = read_journeys(generator->exchanges(), folder / TimingLog::file_name);
    summarise(journeys, generator->echoes(), profile);
    read_counts(folder, profile);
    profile.steps = {judge_step(profile.load.scans_per_s, journeys, settings.searches)};

    if (settings.finds_highest_rate && profile.steps.front().sustained) {
        spdlog::info("raising the rate until the daemon falls behind");
        try {
            raise_the_rate(generator.emplace(context, link), stock, settings.searches, profile);
        } catch (const ProfileStopped&) {
            spdlog::warn("stopped before the highest rate was found");
        }
    }
    return journeys;
}

}  // namespace ionpilot
