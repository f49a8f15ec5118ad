#include "record/verification.h"

#include <optional>

#include <fmt/format.h>

#include "acquisition/strategy.h"
#include "identification/loaded_index.h"
#include "journal/journal_reader.h"
#include "output/printable.h"
#include "output/progress.h"
#include "record/decision_text.h"
#include "record/recorded_method.h"
#include "record/rerun.h"
#include "run/version.h"

namespace ionpilot {
namespace {

/// Holds the decisions of the latest input against the journal's, which follow that input.
class DecisionCheck {
public:
    DecisionCheck(Rerun rerun, Verification& result) : rerun_(rerun), result_(result) {}

    /// Returns the failure, if this event is one.
    std::optional<std::string> take(const journal::Event& event) {
        if (const auto* decision = std::get_if<Decision>(&event)) return compare(*decision);
        const auto* damage = std::get_if<journal::Damage>(&event);
        if (const auto loss = journal::describe_loss(event)) {
            if (damage == nullptr || !damage->cut_short)
                return *loss + "; nothing after that can be confirmed";
            result_.warnings.push_back(*loss);
        }
        // A crash may come between an input's record and those of its decisions.
        if (damage != nullptr || std::holds_alternative<journal::Restart>(event)) unconfirmed_ = {};
        if (!unconfirmed_.empty()) return difference(nullptr, &unconfirmed_.front());

        if (const std::optional<Reaction> reaction = rerun_.feed(event)) {
            unconfirmed_ = reaction->decisions;
            closed_ = std::holds_alternative<journal::Closing>(event);
        }
        result_.identifications += std::holds_alternative<Identification>(event) ? 1 : 0;
        if (const auto* scan = std::get_if<Scan>(&event)) {
            ++result_.scans;
            last_scan_ = scan->id.empty() ? std::to_string(scan->header.sequence) : printable(scan->id);
        }
        return std::nullopt;
    }

    [[nodiscard]] bool closed() const noexcept { return closed_; }

private:
    std::optional<std::string> compare(const Decision& recorded) {
        if (unconfirmed_.empty()) return difference(&recorded, nullptr);
        if (unconfirmed_.front() != recorded) return difference(&recorded, &unconfirmed_.front());
        unconfirmed_ = unconfirmed_.subspan(1);
        ++result_.requests;
        return std::nullopt;
    }

    [[nodiscard]] std::string difference(const Decision* recorded, const Decision* rerun) const {
        return fmt::format("request {} differs, {}\n{}", (recorded != nullptr ? recorded : rerun)->request.id,
                           last_scan_.empty() ? "before the first scan" : "after scan " + last_scan_,
                           describe_difference(recorded, rerun));
    }

    Rerun rerun_;
    Verification& result_;
    std::span<const Decision> unconfirmed_;
    std::string last_scan_;
    bool closed_ = false;
};

}  // namespace

Verification verify_journal(const std::filesystem::path& journal, const GivenDatabases& databases) {
    journal::JournalReader reader(journal);
    const std::optional<journal::Opening>& opening = reader.opening();
    if (!opening) return {.failure = "its first record, which holds the method, is damaged or missing"};
    Method method = method_of(*opening, reader.name() + ", method");
    std::optional<LoadedIndex> loaded;
    if (method.identifies() && is_steered_by_search(method.acquisition, opening->run.capabilities)) {
        find_databases(method, *opening, journal.parent_path(), databases);
        loaded.emplace(method);
    }
    const PeptideIndex* index = loaded ? &loaded->index() : nullptr;
    Controller controller(method.acquisition, method.survey, opening->run.capabilities, index);

    Verification result;
    DecisionCheck check(Rerun(controller, index), result);
    Progress progress("verifying");
    while (const std::optional<journal::Event> event = reader.next()) {
        progress.update(reader.records().file().progress());
        const std::optional<std::string> failure = check.take(*event);
        if (!failure) continue;
        result.failure = *failure;
        if (opening->program != program_name_and_version())
            result.warnings.push_back(
                fmt::format("the run was made by {}, which may decide otherwise", opening->program));
        return result;
    }
    if (!check.closed()) result.warnings.emplace_back("the journal ends before its run did");
    return result;
}

}  // namespace ionpilot
