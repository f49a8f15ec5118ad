#include "run/run.h"

#include <algorithm>
#include <exception>
#include <string>
#include <utility>

#include <spdlog/spdlog.h>

#include "output/atomic_file.h"
#include "output/printable.h"
#include "output/progress.h"
#include "record/recorded_method.h"

namespace ionpilot {
namespace {

/// An adapter may send a whole path, and from Windows too.
RunDescription with_base_name(RunDescription run) {
    run.file.erase(0, run.file.find_last_of("/\\") + 1);
    if (run.file.empty()) run.file = run.name;
    if (run.name.empty()) run.name = run.file;
    return run;
}

std::unique_ptr<Identifier> make_identifier(const RunContext& context, const RunDescription& run) {
    if (context.index == nullptr) return nullptr;
    const IdentifierSettings settings{
        .search = context.method.search,
        .fdr = context.method.fdr,
        .runtime = context.method.runtime,
        .pacing = run.lockstep || context.offline ? Pacing::lockstep : Pacing::real_time,
        .peak_width_s = context.method.acquisition.peak_width_s};
    return std::make_unique<Identifier>(*context.index, settings, run.file);
}

}  // namespace

/// A file that cannot be written is noted, and costs neither the run nor the other files.
template <typename Write>
void Run::attempt(const Write& write) {
    try {
        write();
    } catch (const std::exception& error) {
        errors_.push_back(printable(error.what()));
    }
}

Run::Run(const RunContext& context, const RunDescription& description, std::filesystem::path folder)
    : method_(context.method),
      databases_(context.databases),
      description_(with_base_name(description)),
      folder_(std::move(folder)),
      identifier_(make_identifier(context, description_)),
      session_(method_, description_, identifier_.get(), context.recorder),
      requests_(folder_ / "requests.tsv") {
    if (const IsobaricTag tag = method_.acquisition.reporters.tag; tag != IsobaricTag::none)
        reporters_.emplace(folder_, tag, description_.file);
    if (method_.runtime.timings && !context.offline) timings_.emplace(folder_);
    for (const std::string& cause : unmet_wants(method_.acquisition, description_.capabilities))
        spdlog::warn("the run goes without some of its scans: {}", cause);
    attempt([&] {
        if (!std::filesystem::exists(folder_ / "method.toml"))
            write_file_atomically(folder_ / "method.toml", method_toml(method_));
    });
}

template <typename Start>
void Run::open_journal(std::uint64_t kept_bytes, const Start& start) {
    const JournalSettings settings{method_.runtime.journal_buffer_bytes, description_.lockstep};
    session_.keep_journal(
        journal_.emplace(open_journal_file(folder_ / journal::file_name, kept_bytes), settings, start));
}

void Run::begin_journal() {
    if (method_.runtime.journal)
        open_journal(0, opening_of(method_, description_, {databases_.begin(), databases_.end()}));
}

CloseRun Run::take_up(journal::JournalReader& reader) {
    constexpr std::uint64_t most_losses_told = 20;
    Past& past = past_.emplace(Past{});
    CloseRun close{RunEnding::crashed};
    std::uint64_t losses = 0;
    Progress progress("recovering");
    while (const std::optional<journal::Event> event = reader.next()) {
        progress.update(reader.records().file().progress());
        if (const auto loss = journal::describe_loss(*event); loss && ++losses <= most_losses_told)
            spdlog::warn("{}: {}", printable(reader.name()), *loss);
        if (const auto* closing = std::get_if<journal::Closing>(&*event)) close.ending = closing->ending;
        if (std::holds_alternative<journal::Restart>(*event)) close.ending = RunEnding::crashed;
        restore(*event, past);
    }
    if (losses > most_losses_told) spdlog::warn("and {} more such places", losses - most_losses_told);
    if (close.ending == RunEnding::crashed)
        spdlog::warn("{}: it is cut short: it ends after scan {}, before its run did",
                     printable(reader.name()), session_.last_sequence());
    session_.end_restoring(std::nullopt);
    return close;
}

/// The requests are taken from the journal: after a gap, the controller would decide otherwise.
void Run::restore(const journal::Event& event, Past& past) {
    const auto* scan = std::get_if<Scan>(&event);
    if (scan != nullptr && scan->header.sequence <= session_.last_sequence()) return;
    const std::optional<Reaction> reaction = session_.restore(event);
    if (scan != nullptr && scan->header.level == 1) {
        requests_.add(SurveySeen{scan->header.sequence, scan->header.time_s, ShortText("{}", scan->id)});
    } else if (scan != nullptr && scan->header.level <= 3 && reaction && reporters_) {
        reporters_->add(
            read_reporters(*scan, method_.acquisition.reporters, reaction->precursor.value_or(Precursor())));
    } else if (const auto* decision = std::get_if<Decision>(&event)) {
        requests_.add(*decision);
        past.last_request = std::max(past.last_request, decision->request.id);
    } else if (const auto* settlement = std::get_if<Settlement>(&event)) {
        requests_.add(*settlement);
    } else if (const auto* gap = std::get_if<journal::Gap>(&event)) {
        past.losses.add(*gap);
    } else if (const auto* damage = std::get_if<journal::Damage>(&event)) {
        past.damaged_bytes += damage->bytes;
    }
    past.rejected_scans += std::holds_alternative<journal::RejectedScan>(event) ? 1 : 0;
    past.restarts += std::holds_alternative<journal::Restart>(event) ? 1 : 0;
}

void Run::continue_journal(const journal::JournalReader& reader) {
    // Requests may have left after the last one that reached the disk, and their ids must not come twice.
    constexpr RequestId ids_in_doubt = 100'000;
    Past& past = past_.value();
    open_journal(reader.records().record_end(), reader.records().number());
    session_.end_restoring(journal::Restart{std::min(past.last_request + ids_in_doubt, max_request_id)});
    ++past.restarts;
}

void Run::add_reporters(const ReporterScan& scan) {
    if (reporters_) reporters_->add(scan);
}

void Run::add_timing(const ScanTiming& timing) {
    if (timings_) timings_->add(timing);
}

void Run::log_progress(const SurveySeen& latest) const {
    const std::string found = identifier_ ? fmt::format(", {} peptides", identifier_->counts().peptides) : "";
    spdlog::info("at {:.1f} min: {} scans{}", latest.time_s / 60, latest.sequence, found);
}

RunSummary Run::finish(const CloseRun& close) {
    RunSummary summary{method_.name, method_.fdr.threshold, description_, close.ending,
                       close.link,   session_.counters()};
    // The journal comes first, as the rest can be rebuilt from it.
    if (journal_) summary.journal_losses = journal_->finish();
    attempt([&] { requests_.commit(); });
    if (past_) {
        requests_.count_into(summary.session.acquisition);
        summary.link.malformed_frames += past_->rejected_scans;
        summary.link.resumptions += past_->restarts;
        summary.journal_losses.add({past_->losses.events, past_->losses.scans});
        summary.journal_damaged_bytes = past_->damaged_bytes;
    }
    attempt([&] {
        if (reporters_) reporters_->commit();
    });
    if (timings_) attempt([&] { timings_->commit(); });
    if (identifier_) attempt([&] { summary.identification = identifier_->finish(folder_); });
    summary.errors = errors_;
    attempt([&] { write_file_atomically(folder_ / "summary.json", summary_json(summary)); });
    summary.errors = errors_;
    return summary;
}

}  // namespace ionpilot
