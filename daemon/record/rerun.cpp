#include "record/rerun.h"

#include <algorithm>

namespace ionpilot {

std::optional<Reaction> Rerun::feed(const journal::Event& event) noexcept {
    if (const auto* scan = std::get_if<Scan>(&event)) return controller_.on_scan(*scan);
    if (const auto* refusal = std::get_if<wire::Refusal>(&event))
        return controller_.on_refusal(refusal->request_id);
    if (const auto* tick = std::get_if<wire::Tick>(&event)) return controller_.on_tick(tick->time_s);
    if (const auto* command = std::get_if<OperatorCommand>(&event)) return controller_.on_command(*command);
    if (const auto* restart = std::get_if<journal::Restart>(&event))
        return controller_.on_restart(restart->next_request_id);
    if (std::holds_alternative<journal::Closing>(event)) return controller_.on_end();
    if (const auto* model = std::get_if<RunModel>(&event)) model_ = *model;
    const auto* found = std::get_if<Identification>(&event);
    if (found == nullptr || (found->match && !is_of_this_index(*found->match))) return std::nullopt;
    return controller_.on_identification(*found, model_);
}

/// Another release may number an index's proteins and residues otherwise.
bool Rerun::is_of_this_index(const Match& match) const noexcept {
    if (index_ == nullptr) return true;
    const auto is_known = [&](ResidueCode code) { return code != 0 && code < index_->alphabet().size(); };
    return match.protein_set < index_->protein_set_count() && !match.peptide.empty() &&
           std::ranges::all_of(match.peptide, is_known);
}

}  // namespace ionpilot
