#include "conform/conformance_report.h"

#include <algorithm>

#include <fmt/format.h>

#include "output/printable.h"

namespace ionpilot::conform {
namespace {

struct Clause {
    std::string_view name;
    std::string_view section;  ///< Of docs/protocol.md.
    std::string_view asks;
};

/// In the order of `Point`.
constexpr std::array<Clause, point_count> clauses{{
    {"greeting", "A run",
     "from a DEALER with no routing id, send Hello with a random adapter_id each second until it is "
     "answered"},
    {"version", "Transport", "Hello.version is 1"},
    {"capabilities", "Requests", "declare the instrument's limits, or leave them unstated"},
    {"awaits-welcome", "A run", "send nothing but Hello until the Welcome"},
    {"run-start", "A run", "after the Welcome, send RunStart with a random run_id"},
    {"awaits-run", "A run", "hold scans back until RunStarted"},
    {"frames", "Limits", "each message is one sound frame, of a kind that adapters send"},
    {"sequence", "A run", "number the scans of a run from 1, each once"},
    {"clock", "Pacing", "time_s is the instrument's clock, in seconds since the injection"},
    {"window", "Pacing",
     "at most `window` events await their Ack; a lockstep instrument's clock waits for each"},
    {"heartbeats", "A run", "send a Heartbeat after heartbeat_ms with nothing else to send"},
    {"request-ids", "Requests", "put each request's id in the request_id of its scan, and 0 in any other"},
    {"request-order", "Requests", "run requests first in, first out"},
    {"request-settings", "Requests", "run a request within the declared limits as it is stated"},
    {"refusal", "A run", "send a Refusal when the instrument will not run a request"},
    {"unknown-message", "Transport", "ignore a message that you do not know"},
    {"resumes-when-told", "Losses and reconnection",
     "on hello_needed, send the same Hello and RunStart, then the scans after RunStarted.sequence"},
    {"resumes-after-silence", "Losses and reconnection",
     "after timeout_ms, send the same Hello and RunStart on a new socket, then the scans after "
     "RunStarted.sequence"},
    {"run-end", "A run",
     "once every scan is acknowledged, send RunEnd with the run_id and the last sequence"},
    {"goodbye", "A run", "send Goodbye before exiting"},
}};

std::string_view verdict_word(Verdict verdict) {
    if (verdict == Verdict::pass) return "pass";
    return verdict == Verdict::fail ? "FAIL" : "skipped";
}

}  // namespace

std::string_view name_of(Point point) {
    return clauses.at(static_cast<std::size_t>(point)).name;
}

void Report::record(Point point, Verdict verdict, std::string_view seen) {
    Finding& finding = findings_.at(static_cast<std::size_t>(point));
    if (verdict > finding.verdict) finding = {verdict, printable(seen)};
}

void Report::skip_the_rest(std::string_view why) {
    for (std::size_t i = 0; i < point_count; ++i) skip(static_cast<Point>(i), why);
}

std::size_t Report::count(Verdict verdict) const {
    return static_cast<std::size_t>(std::ranges::count(findings_, verdict, &Finding::verdict));
}

std::string Report::table() const {
    std::string text;
    const auto add_row = [&](std::string_view point, std::string_view verdict, std::string_view detail) {
        text += fmt::format("{:<23}{:<9}{}", point, verdict, detail);
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    };
    add_row("point", "verdict", "detail");
    for (std::size_t i = 0; i < point_count; ++i) {
        add_row(clauses[i].name, verdict_word(findings_[i].verdict), findings_[i].seen);
        if (findings_[i].verdict == Verdict::fail)
            add_row("", "", fmt::format("docs/protocol.md, \"{}\": {}", clauses[i].section, clauses[i].asks));
    }
    return text + fmt::format("\n{} passed, {} failed, {} skipped\n", count(Verdict::pass),
                              count(Verdict::fail), count(Verdict::skipped));
}

}  // namespace ionpilot::conform
