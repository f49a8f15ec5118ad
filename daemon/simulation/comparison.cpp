#include "simulation/comparison.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <memory>
#include <mutex>
#include <stdexcept>

#include <fmt/format.h>

#include "base/input_error.h"
#include "method/wording.h"
#include "output/progress.h"
#include "simulation/simulated_run.h"
#include "simulation/target_score.h"

namespace ionpilot {
namespace {

/// Makes each sample once for the runs that share it. Any thread.
class VialRack {
public:
    std::shared_ptr<const Vial> get(const Variant& variant, std::uint64_t seed) {
        const std::lock_guard lock(mutex_);
        const bool same = vial_ && vial_->seed == seed &&
                          made_for_->method.fasta_files == variant.method.fasta_files &&
                          made_for_->simulation.sample == variant.simulation.sample &&
                          made_for_->simulation.generated_proteins == variant.simulation.generated_proteins;
        if (!same) vial_ = std::make_shared<Vial>(variant.method.fasta_files, variant.simulation, seed);
        made_for_ = &variant;
        return vial_;
    }

private:
    std::mutex mutex_;
    const Variant* made_for_ = nullptr;
    std::shared_ptr<const Vial> vial_;
};

/// Fills in the replicates of one variant and seed. Each one's overlap is with the one before it.
void run_replicates(const Variant& variant, const Vial& vial, const ComparisonSettings& settings,
                    std::span<ComparedRun> runs, const std::function<void()>& on_done) {
    const std::vector<ListedPrecursor>& targets = variant.method.acquisition.targeted.list.entries;
    std::optional<RunScore> before;
    for (ComparedRun& run : runs) {
        const auto folder = settings.folder / run.folder_name();
        Method method = variant.method;
        method.runtime.journal = method.runtime.journal && settings.keep_runs;
        const auto injection =
            simulate_run(std::move(method), vial, variant.simulation,
                         {.replicate = run.replicate, .targets = targets, .reports = settings.keep_runs},
                         folder, true, settings.stop_fd);
        if (!injection || !injection->run.complete) throw std::runtime_error("the comparison was stopped");
        RunScore score(folder, variant.method.fdr.threshold);
        run.values = measure({score, before ? &*before : nullptr, injection->time_sheet,
                              score_targets(folder / "truth.tsv", targets, injection->eluting_targets),
                              injection->mean_companions});
        before = std::move(score);
        if (!settings.keep_runs) std::filesystem::remove_all(folder);
        on_done();
    }
}

}  // namespace

std::string ComparedRun::folder_name() const {
    return fmt::format("variant{}-seed{}-replicate{}", variant + 1, seed, replicate);
}

std::vector<ComparedRun> compare(std::span<const Variant> variants, const ComparisonSettings& settings) {
    std::vector<ComparedRun> runs;
    for (const Variant& variant : variants) check_suitability(variant.method, variant.simulation);
    for (std::uint64_t seed = 0; seed < settings.seeds; ++seed) {
        for (std::size_t variant = 0; variant < variants.size(); ++variant) {
            for (std::uint64_t replicate = 1; replicate <= settings.replicates; ++replicate)
                runs.push_back({variant, settings.first_seed + seed, replicate});
        }
    }
    VialRack rack;
    std::atomic<std::size_t> next = 0;
    Progress progress("comparing");
    std::mutex progress_mutex;
    std::size_t done = 0;
    const auto on_done = [&] {
        const std::lock_guard lock(progress_mutex);
        settings.on_progress(++done, runs.size());
        progress.update(static_cast<double>(done) / static_cast<double>(runs.size()));
    };
    const auto work = [&] {
        try {
            for (std::size_t first = 0; (first = next.fetch_add(settings.replicates)) < runs.size();) {
                const Variant& variant = variants[runs[first].variant];
                run_replicates(variant, *rack.get(variant, runs[first].seed), settings,
                               std::span(runs).subspan(first, settings.replicates), on_done);
            }
        } catch (...) {
            next = runs.size();
            throw;
        }
    };
    std::vector<std::future<void>> workers(settings.jobs);
    for (std::future<void>& worker : workers) worker = std::async(std::launch::async, work);
    for (std::future<void>& worker : workers) worker.get();
    return runs;
}

std::vector<GridPoint> grid_of(std::span<const std::string> overrides) {
    constexpr std::size_t max_points = 10'000;
    const auto key_of = [](const std::string& text) { return folded(text.substr(0, text.find('='))); };
    std::vector<GridPoint> points(1);
    for (auto first = overrides.begin(); first != overrides.end(); ++first) {
        if (std::ranges::find(overrides, key_of(*first), key_of) != first) continue;
        const bool is_axis = std::ranges::count(overrides, key_of(*first), key_of) > 1;
        std::vector<GridPoint> extended;
        for (const GridPoint& point : points) {
            for (const std::string& choice : overrides) {
                if (key_of(choice) != key_of(*first)) continue;
                GridPoint& added = extended.emplace_back(point);
                added.overrides.push_back(choice);
                if (is_axis) added.label += (added.label.empty() ? "" : " ") + choice;
            }
        }
        if (extended.size() > max_points)
            throw InputError(fmt::format("the grid has over {} points; give fewer --set values", max_points));
        points = std::move(extended);
    }
    return points;
}

}  // namespace ionpilot
