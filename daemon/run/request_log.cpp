#include "run/request_log.h"

#include <cstddef>

#include <fmt/format.h>

namespace ionpilot {
namespace {

// Both lie far beyond how long a controller keeps a wish or a request, and bound the log's memory.
constexpr std::size_t max_recent_surveys = 4096;
constexpr std::size_t max_open_requests = 4096;

template <typename Cell>
std::optional<Cell> cell_if(bool stated, Cell cell) {
    return stated ? std::optional(cell) : std::nullopt;
}

std::string notch_centres(const Request& request) {
    std::string list;
    for (const MzRange notch : request.notches)
        list += fmt::format("{}{:.4f}", list.empty() ? "" : ";", notch.centre());
    return list;
}

}  // namespace

RequestLog::RequestLog(const std::filesystem::path& path)
    : file_(path),
      table_(file_.stream(),
             {"request_id", "time_s", "kind", "survey_id", "mono_mz", "charge", "isolation_low",
              "isolation_high", "reason", "outcome", "intensity", "purity", "answer_sequence", "notch_mz"}) {}

void RequestLog::add(const SurveySeen& survey) {
    recent_surveys_.emplace(survey.sequence, survey.id.view());
    if (recent_surveys_.size() > max_recent_surveys) recent_surveys_.erase(recent_surveys_.begin());
}

void RequestLog::add(const Decision& decision) {
    const auto survey = recent_surveys_.find(decision.motive.survey_sequence);
    open_[decision.request.id] = {decision, std::string(decision.motive.reason),
                                  survey != recent_surveys_.end() ? survey->second : ""};
    if (open_.size() > max_open_requests) write_oldest();
}

void RequestLog::add(const Settlement& settlement) {
    if (const auto request = open_.find(settlement.id); request != open_.end())
        request->second.settlement = settlement;
    while (!open_.empty() && open_.begin()->second.settlement) write_oldest();
}

void RequestLog::commit() {
    while (!open_.empty()) write_oldest();
    file_.commit();
}

void RequestLog::count_into(AcquisitionCounters& counters) const {
    counters.requests = 0;
    const auto rows = [&](Outcome outcome) {
        const std::uint64_t count = written_.contains(outcome) ? written_.at(outcome) : 0;
        counters.requests += count;
        return count;
    };
    counters.answered = rows(Outcome::answered);
    counters.refused = rows(Outcome::refused);
    counters.unanswered = rows(Outcome::unanswered);
    counters.logged = rows(Outcome::logged);
    counters.run_ended = rows(Outcome::run_ended);
}

void RequestLog::write_oldest() {
    const auto& [decision, reason, survey_id, settlement] = open_.begin()->second;
    const auto& [time_s, request, motive] = decision;
    const bool aimed = motive.mono_mz > 0;
    const bool isolated = !request.isolation.empty();
    const std::uint64_t answer = settlement ? settlement->scan_sequence : 0;
    table_.row(request.id, Fixed{time_s, 4}, fmt::format("ms{}", request.level), survey_id,
               cell_if(aimed, Fixed{motive.mono_mz, 6}), cell_if(aimed, motive.charge),
               cell_if(isolated, Fixed{request.isolation.low, 6}),
               cell_if(isolated, Fixed{request.isolation.high, 6}), reason,
               settlement ? name_of(settlement->outcome) : "unknown",
               cell_if(aimed, Significant{motive.intensity, 6}), cell_if(aimed, Fixed{motive.purity, 3}),
               cell_if(answer != 0, answer), notch_centres(request));
    ++written_[settlement ? settlement->outcome : Outcome::run_ended];
    open_.erase(open_.begin());
}

}  // namespace ionpilot
