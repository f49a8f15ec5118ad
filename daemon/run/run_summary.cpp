#include "run/run_summary.h"

#include <cstdint>
#include <fstream>
#include <string_view>

#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "output/printable.h"
#include "run/alarm_text.h"
#include "run/latency_json.h"
#include "run/version.h"

namespace ionpilot {
namespace {

using Json = nlohmann::ordered_json;

std::string_view ending_name(RunEnding ending) {
    switch (ending) {
        case RunEnding::completed:
            return "completed";
        case RunEnding::aborted:
            return "aborted";
        case RunEnding::stopped:
            return "stopped";
        case RunEnding::adapter_lost:
            return "adapter_lost";
        case RunEnding::crashed:
            return "crashed";
    }
    return {};
}

Json stages_json(const StageLatencies::ByStage& stages) {
    Json json = Json::object();
    for (std::size_t stage = 0; stage < stage_count; ++stage) {
        if (stages[stage].count() > 0) json[std::string(stage_names[stage])] = latency_json(stages[stage]);
    }
    return json;
}

Json requests_json(const AcquisitionCounters& c) {
    return {{"total", c.requests},           {"answered", c.answered}, {"refused", c.refused},
            {"unanswered", c.unanswered},    {"logged", c.logged},     {"run_ended", c.run_ended},
            {"late_replies", c.late_replies}};
}

Json scheduler_json(const AcquisitionCounters& c) {
    return {{"expired", c.wishes_expired},
            {"superseded", c.wishes_superseded},
            {"excluded", c.wishes_excluded},
            {"beyond_limits", c.wishes_beyond_limits},
            {"exclusions_evicted", c.exclusions_evicted}};
}

Json alarms_json(const Alarms& alarms) {
    Json list = Json::array();
    for (const Alarm& alarm : alarms) {
        list.push_back({{"kind", name_of(alarm.kind)},
                        {"time_s", alarm.time_s},
                        {"value", alarm.value},
                        {"usual", alarm.usual},
                        {"message", alarm_text(alarm).view()}});
    }
    return list;
}

void log_latency(std::string_view stage, const LatencyHistogram& latency) {
    if (latency.count() == 0) return;
    const auto quantiles = LatencyQuantiles::of(latency);
    spdlog::info("  {:<11} median {:.0f} us, 99% {:.0f} us, longest {:.0f} us", stage, quantiles.p50_us,
                 quantiles.p99_us, quantiles.max_us);
}

void warn_of_any(std::uint64_t count, std::string_view what) {
    if (count != 0) spdlog::warn("{}: {}", what, count);
}

}  // namespace

std::string summary_json(const RunSummary& summary) {
    const SessionCounters& session = summary.session;
    const IdentificationSummary found = summary.identification.value_or(IdentificationSummary{});
    Json json{
        {"version", program_version()},
        {"method", printable(summary.method)},
        {"run",
         {{"name", printable(summary.run.name)},
          {"file", printable(summary.run.file)},
          {"adapter", printable(summary.run.adapter)},
          {"instrument", printable(summary.run.instrument)},
          {"pacing", summary.run.lockstep ? "lockstep" : "real_time"},
          {"ending", ending_name(summary.ending)}}},
        {"scans",
         {{"ms1", session.scans_by_level[0]},
          {"ms2", session.scans_by_level[1]},
          {"ms3", session.scans_by_level[2]},
          {"rejected", summary.link.malformed_frames},
          {"lost", session.lost},
          {"repeated", session.repeated},
          {"unrequested", session.acquisition.unrequested_scans}}},
        {"requests", requests_json(session.acquisition)},
        {"scheduler", scheduler_json(session.acquisition)},
        {"identifications",
         {{"psms", found.accepted.psms},
          {"peptides", found.accepted.peptides},
          {"proteins", found.accepted.proteins},
          {"fdr_threshold", summary.fdr_threshold}}},
        {"search",
         {{"searched", found.searched},
          {"matched", found.matched},
          {"passed_over", found.passed_over},
          {"unsearched", found.unsearched},
          {"most_waiting", session.most_searches_waiting}}},
        {"alarms", alarms_json(session.alarms)},
        {"link",
         {{"rejected_frames", summary.link.rejected_frames},
          {"unsent_frames", summary.link.unsent_frames},
          {"resumptions", summary.link.resumptions}}},
        {"recorder", {{"dropped_events", session.recorder_dropped}, {"errors", summary.errors}}},
        {"journal",
         {{"lost_events", summary.journal_losses.events},
          {"lost_scans", summary.journal_losses.scans},
          {"damaged_bytes", summary.journal_damaged_bytes}}},
        {"latency_us",
         {{"decision", latency_json(session.decision_latency)},
          {"search", latency_json(found.search_latency)}}},
        {"stages_us",
         {{"ms1", stages_json(session.stages.surveys)}, {"ms2", stages_json(session.stages.fragments)}}}};
    if (found.accepted.crosslinks) json["identifications"]["crosslinks"] = *found.accepted.crosslinks;
    return json.dump(2) + '\n';
}

bool was_ended_by_adapter(const std::filesystem::path& folder) {
    const Json summary = Json::parse(std::ifstream(folder / "summary.json"), nullptr, false);
    const Json::json_pointer ending("/run/ending");
    return summary.contains(ending) && (summary[ending] == ending_name(RunEnding::completed) ||
                                        summary[ending] == ending_name(RunEnding::aborted));
}

void log_summary(const RunSummary& summary) {
    const SessionCounters& session = summary.session;
    const AcquisitionCounters& requests = session.acquisition;
    spdlog::log(summary.ending == RunEnding::completed ? spdlog::level::info : spdlog::level::warn,
                "run \"{}\" ended: {}", printable(summary.run.name), ending_name(summary.ending));
    spdlog::info("  scans       {} MS1, {} MS2, {} MS3; {} rejected, {} lost", session.scans_by_level[0],
                 session.scans_by_level[1], session.scans_by_level[2], summary.link.malformed_frames,
                 session.lost);
    if (summary.run.capabilities.executes_requests) {
        spdlog::info("  requests    {}: {} answered, {} refused, {} unanswered", requests.requests,
                     requests.answered, requests.refused, requests.unanswered + requests.run_ended);
    } else if (requests.requests > 0) {
        spdlog::info("  requests    {}, logged but not executed", requests.requests);
    }
    if (const auto& found = summary.identification) {
        spdlog::info("  identified  {} PSMs, {} peptides, {} proteins at {:g}% FDR", found->accepted.psms,
                     found->accepted.peptides, found->accepted.proteins, 100 * summary.fdr_threshold);
        if (found->accepted.crosslinks)
            spdlog::info("  and         {} spectra of cross-linked pairs", *found->accepted.crosslinks);
    }
    log_latency("decision", session.decision_latency);
    if (const auto& found = summary.identification) {
        log_latency("search", found->search_latency);
        warn_of_any(found->unsearched, "MS2 scans that were never searched (raise --threads)");
    }
    warn_of_any(session.alarms.size(), "alarms (see summary.json)");
    warn_of_any(session.recorder_dropped,
                "events missing from the log and requests.tsv (raise runtime.recorder_queue)");
    warn_of_any(summary.journal_losses.events,
                "events missing from the journal, as the disk could not take them");
    warn_of_any(summary.link.unsent_frames, "frames that could not be sent to the adapter");
    for (const std::string& error : summary.errors) spdlog::error("{}", error);
}

}  // namespace ionpilot
