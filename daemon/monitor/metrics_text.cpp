#include "monitor/metrics_text.h"

#include <algorithm>
#include <iterator>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "output/printable.h"
#include "run/alarm_text.h"
#include "run/version.h"

namespace ionpilot {
namespace {

class MetricsWriter {
public:
    /// It is a counter if its name ends in _total, and otherwise a gauge.
    MetricsWriter& family(std::string_view name, std::string_view help) {
        name_ = name;
        fmt::format_to(std::back_inserter(text), "# HELP ionpilot_{0} {1}\n# TYPE ionpilot_{0} {2}\n", name,
                       help, name.ends_with("_total") ? "counter" : "gauge");
        return *this;
    }

    template <typename Number>
    MetricsWriter& sample(Number value,
                          std::initializer_list<std::pair<std::string_view, std::string_view>> labels = {}) {
        text.append("ionpilot_").append(name_);
        for (char before = '{'; const auto& [label, content] : labels) {
            fmt::format_to(std::back_inserter(text), "{}{}=\"", std::exchange(before, ','), label);
            for (const char c : printable(content))
                text.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
            text += '"';
        }
        fmt::format_to(std::back_inserter(text), "{} {}\n", labels.size() > 0 ? "}" : "", value);
        return *this;
    }

    std::string text;

private:
    std::string_view name_;
};

void write_latency_metrics(MetricsWriter& out, const RunStatus& status) {
    out.family("latency_seconds", "Quantiles over the run so far.");
    for (const auto& [stage, latency] :
         {std::pair("decision", status.decision), std::pair("search", status.search)}) {
        if (latency.count == 0) continue;
        for (const auto& [percentile, us] :
             {std::pair("50", latency.p50_us), std::pair("90", latency.p90_us),
              std::pair("99", latency.p99_us), std::pair("99.9", latency.p999_us),
              std::pair("100", latency.max_us)})
            out.sample(us / 1e6, {{"stage", stage}, {"percentile", percentile}});
    }
}

void write_run_metrics(MetricsWriter& out, const RunPicture& run) {
    const RunStatus& status = run.status();
    out.family("run_info", "The run that the other metrics describe.")
        .sample(1, {{"run", run.name()}, {"method", run.method()}});
    out.family("run_time_seconds", "Retention time, by the instrument's clock.").sample(status.time_s);
    out.family("scans_total", "Scans received in this run.");
    for (std::size_t level = 1; level <= status.scans_by_level.size(); ++level)
        out.sample(status.scans_by_level[level - 1], {{"level", std::to_string(level)}});
    out.family("scans_lost_total", "Scans of this run that never came.").sample(status.lost);
    out.family("requests_total", "Scans requested in this run.").sample(status.requests);
    out.family("identifications", "Within the FDR threshold, by live q-values until the run ends.")
        .sample(status.identified.psms, {{"level", "psm"}})
        .sample(status.identified.peptides, {{"level", "peptide"}})
        .sample(status.identified.proteins, {{"level", "protein"}});
    if (status.identified.crosslinks) out.sample(*status.identified.crosslinks, {{"level", "crosslink"}});
    out.family("searches_waiting", "Spectra queued or being searched.").sample(status.searches_waiting);
    out.family("alarms_total", "Alarms raised in this run.");
    for (const AlarmKind kind :
         {AlarmKind::spray_loss, AlarmKind::mass_drift, AlarmKind::identification_collapse,
          AlarmKind::slow_disk, AlarmKind::failing_disk})
        out.sample(std::ranges::count(run.alarms(), kind, &Alarm::kind), {{"kind", name_of(kind)}});
    write_latency_metrics(out, status);
    if (const auto current = run.ion_current())
        out.family("ion_current", "The summed intensity of the latest survey scan.").sample(*current);
    if (const auto ppm = run.recent_error_ppm())
        out.family("precursor_error_ppm", "The median of the latest 200 accepted matches.").sample(*ppm);
    if (!run.has_ended())
        out.family("silence_seconds", "Since the latest scan came.").sample(run.silence_s());
}

}  // namespace

std::string metrics_text(const DaemonCounts& daemon, const RunPicture* run) {
    MetricsWriter out;
    out.family("build_info", "The program's version.").sample(1, {{"version", program_version()}});
    out.family("running", "1 while a run is open.").sample(run != nullptr && !run->has_ended() ? 1 : 0);
    out.family("runs_total", "Runs begun since the daemon started.").sample(daemon.runs_begun);
    out.family("monitor_missed_events_total", "Events that the monitor's plots lack.")
        .sample(daemon.events_missed);
    if (run != nullptr) write_run_metrics(out, *run);
    return std::move(out.text);
}

}  // namespace ionpilot
