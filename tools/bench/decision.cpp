// A whole decision, from an MS1 frame in memory to its requests encoded, beside one std::sort of the same
// scan's peaks by intensity. Each pass goes through all of a file's scans, so that the branch predictor
// cannot learn any one of them.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include <benchmark/benchmark.h>

#include "acquisition/controller.h"
#include "base/random.h"
#include "bench/bench.h"
#include "chemistry/mass.h"
#include "formats/time_ordered_reader.h"
#include "run/stages.h"
#include "wire/codec.h"

namespace ionpilot::bench {
namespace {

using Surveys = std::vector<RecordedScan>;

struct SortablePeak {
    Mz mz;
    float intensity;
};

Surveys read_surveys(const std::string& file) {
    TimeOrderedReader reader(data_path(file));
    Surveys surveys;
    for (RecordedScan scan; reader.next(scan);) {
        if (scan.header.level == 1) surveys.push_back(scan);
    }
    return surveys;
}

void append_peaks(const RecordedScan& scan, Mz shift, std::vector<SortablePeak>& peaks) {
    for (std::size_t i = 0; i < scan.mz.size(); ++i) peaks.push_back({scan.mz[i] + shift, scan.intensity[i]});
}

/// Lays ten of the file's scans over each other, each moved along m/z. So there are ten times the envelopes,
/// they overlap far more, and they still last from one scan to the next.
Surveys with_ten_times_the_peaks(const Surveys& surveys) {
    constexpr Mz shift = 7.3171;
    Surveys crowded;
    for (std::size_t i = 0; i < surveys.size(); ++i) {
        std::vector<SortablePeak> peaks;
        for (std::size_t layer = 0; layer < 10; ++layer) {
            append_peaks(surveys[(i + 3 * layer) % surveys.size()], shift * static_cast<double>(layer),
                         peaks);
        }
        std::ranges::sort(peaks, {}, &SortablePeak::mz);
        RecordedScan& scan = crowded.emplace_back(RecordedScan{surveys[i].header, surveys[i].id});
        for (const SortablePeak& peak : peaks) {
            scan.mz.push_back(peak.mz);
            scan.intensity.push_back(peak.intensity);
        }
    }
    return crowded;
}

/// A method, listening: every survey scan yields its requests at once.
class DecisionPasses {
public:
    DecisionPasses(const Surveys& surveys, const SurveySettings& settings,
                   const AcquisitionSettings& method = {})
        : surveys_(surveys),
          settings_(settings),
          method_(method),
          controller_(std::make_unique<Controller>(method, settings, Capabilities{})),
          times_(surveys.size()),
          stamping_(surveys.size()) {
        requests_.reserve(max_requests_per_frame);
    }

    void run_one() {
        for (std::size_t i = 0; i < surveys_.size(); ++i) {
            Scan scan = surveys_[i].view();
            scan.header.time_s += start_s_;
            const Frame frame = adapter_.encode(scan);
            times_.time(i, [&] { decide(frame); });
            stamping_.time(i, [&] { stamp(i); });
        }
        // Long enough for every exclusion to end, so that each pass decides as a replay of the file would.
        start_s_ += surveys_.back().header.time_s + ExclusionSettings{}.duration_s;
    }

    void run_afresh() {
        controller_ = std::make_unique<Controller>(method_, settings_, Capabilities{});
        start_s_ = 0;
        run_one();
    }

    [[nodiscard]] double mean_us() const { return times_.mean_us(); }
    [[nodiscard]] double stamping_us() const { return stamping_.mean_us(); }
    [[nodiscard]] double requests() const { return static_cast<double>(controller_->counters().requests); }

private:
    void decide(Frame frame) {
        const DecodedFrame decoded = decoder_.decode(frame);
        if (!decoded.message) throw std::runtime_error(std::string(decoded.fault));
        requests_.clear();
        for (const Decision& decision : controller_->on_scan(std::get<Scan>(*decoded.message)).decisions) {
            requests_.push_back(decision.request);
        }
        benchmark::DoNotOptimize(encoder_.encode(wire::Requests{requests_}));
    }

    /// All that the loop does for a survey scan's stamps, in the caches that its decision has left.
    void stamp(std::uint64_t sequence) {
        Stamps stamps(sequence, 1, std::chrono::steady_clock::now());
        for (const Stage stage : {Stage::decode, Stage::envelopes, Stage::select, Stage::send, Stage::record})
            stamps.stamp(stage, std::nullopt);
        stages_->record(stamps);
    }

    const Surveys& surveys_;
    SurveySettings settings_;
    AcquisitionSettings method_;
    FrameEncoder adapter_;
    FrameDecoder decoder_;
    std::unique_ptr<Controller> controller_;
    FrameEncoder encoder_;
    std::vector<Request> requests_;
    ItemTimes times_;
    ItemTimes stamping_;
    std::unique_ptr<StageLatencies> stages_ = std::make_unique<StageLatencies>();
    RunTime start_s_ = 0;
};

void sort_each(const Surveys& surveys, ItemTimes& times) {
    std::vector<SortablePeak> peaks;
    for (std::size_t i = 0; i < surveys.size(); ++i) {
        peaks.clear();
        append_peaks(surveys[i], 0, peaks);
        times.time(i, [&] {
            std::sort(peaks.begin(), peaks.end(),
                      [](const SortablePeak& a, const SortablePeak& b) { return a.intensity > b.intensity; });
            benchmark::DoNotOptimize(peaks.data());
        });
    }
}

void decision(benchmark::State& state, const std::string& file) {
    const Surveys surveys = read_surveys(file);
    const Surveys crowded = with_ten_times_the_peaks(surveys);
    DecisionPasses real(surveys, {});
    DecisionPasses tenfold(crowded, {});
    DecisionPasses tenfold_uncapped(crowded, {.max_peaks = 65'000});
    ItemTimes sorts(surveys.size());
    for ([[maybe_unused]] const auto pass : state) {
        real.run_one();
        sort_each(surveys, sorts);
        tenfold.run_one();
        tenfold_uncapped.run_one();
    }

    double peaks = 0;
    for (const RecordedScan& scan : surveys) peaks += static_cast<double>(scan.mz.size());
    const auto scans = static_cast<double>(surveys.size());
    state.counters["peaks"] = peaks / scans;
    state.counters["requests"] = real.requests() / scans / static_cast<double>(state.iterations());
    state.counters["decision_us"] = real.mean_us();
    state.counters["sort_us"] = sorts.mean_us();
    report_at_most(state, "stamping_pct", 100 * real.stamping_us() / real.mean_us(), 2);
    report_at_most(state, "sorts", real.mean_us() / sorts.mean_us(), 2);
    report_at_most(state, "growth_at_10x", tenfold.mean_us() / real.mean_us(), 10);
    report_at_most(state, "growth_at_10x_uncapped", tenfold_uncapped.mean_us() / real.mean_us(), 10);
}

/// 50,000 entries with windows of a minute. One in ten of the ions in the scans is among them. The rest have
/// masses such as peptides have, and times spread over an hour that holds the scans.
std::vector<ListedPrecursor> long_list_for(const Surveys& surveys, std::uint64_t seed) {
    constexpr std::size_t entries = 50'000;
    constexpr Mass peptide_mass_per_nucleon = 1.000495;
    Random random(seed);
    SurveyAnalyser analyser;
    std::vector<ListedPrecursor> list;
    const auto add = [&](Mz mz, Charge charge, RunTime time_s) {
        list.push_back({mz, charge, time_s - 30, time_s + 30});
    };
    for (const RecordedScan& scan : surveys) {
        for (const Envelope& envelope : analyser.analyse(scan.view())) {
            if (envelope.scans == 1 && random.below(10) == 0)
                add(envelope.mono_mz, envelope.charge, scan.header.time_s);
        }
    }
    while (list.size() < entries) {
        const Mass mass =
            std::round(random.uniform(800, 2800)) * peptide_mass_per_nucleon + random.uniform(-0.1, 0.1);
        const Charge charge = 2 + static_cast<Charge>(random.below(2));
        add(mz_of(mass, charge), charge, surveys.front().header.time_s + random.uniform(-1800, 1800));
    }
    return list;
}

/// Top-N beside the same with an inclusion and an exclusion list. Each pass is a run of its own, since a
/// list's times do not come round again.
void targeted_decision(benchmark::State& state, const std::string& file) {
    const Surveys surveys = read_surveys(file);
    AcquisitionSettings method{.strategies = {"targeted", "dda"}};
    method.targeted.list.entries = long_list_for(surveys, 1);
    method.exclusion.list.entries = long_list_for(surveys, 2);
    DecisionPasses top_n(surveys, {});
    DecisionPasses triggered(surveys, {}, method);
    method.targeted.mode = TargetMode::prm;
    DecisionPasses prm(surveys, {}, method);
    for ([[maybe_unused]] const auto pass : state) {
        for (DecisionPasses* each : {&top_n, &triggered, &prm}) each->run_afresh();
    }
    state.counters["requests"] = triggered.requests() / static_cast<double>(surveys.size());
    state.counters["decision_us"] = triggered.mean_us();
    report_at_most(state, "over_top_n", triggered.mean_us() / top_n.mean_us(), 2);
    report_at_most(state, "prm_over_top_n", prm.mean_us() / top_n.mean_us(), 2);
}

constexpr int decision_passes = 21;

BENCHMARK_CAPTURE(decision, hek293_a, "dda/hek293_a.mzML")->Iterations(decision_passes);
BENCHMARK_CAPTURE(decision, human_low_input, "dda/human_low_input.mzML")->Iterations(decision_passes);
BENCHMARK_CAPTURE(decision, mouse_hcd, "dda/mouse_hcd.mzML")->Iterations(decision_passes);
BENCHMARK_CAPTURE(decision, yeast_hcd, "dda/yeast_hcd.mzML")->Iterations(decision_passes);
BENCHMARK_CAPTURE(targeted_decision, hek293_a, "dda/hek293_a.mzML")->Iterations(decision_passes);
BENCHMARK_CAPTURE(targeted_decision, human_low_input, "dda/human_low_input.mzML")
    ->Iterations(decision_passes);
BENCHMARK_CAPTURE(targeted_decision, mouse_hcd, "dda/mouse_hcd.mzML")->Iterations(decision_passes);
BENCHMARK_CAPTURE(targeted_decision, yeast_hcd, "dda/yeast_hcd.mzML")->Iterations(decision_passes);

}  // namespace
}  // namespace ionpilot::bench
