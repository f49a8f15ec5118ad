#include "acquisition/dia/window_planner.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ionpilot {

std::size_t dia_window_count(const DiaSettings& settings) noexcept {
    if (!settings.listed.empty()) return settings.listed.size();
    const Mz sliver = std::min(1.0, settings.window_width / 2);
    const double whole = std::floor((settings.range.width() - sliver) / settings.window_width);
    return 1 + static_cast<std::size_t>(std::max(0.0, whole));
}

WidthLimits dia_width_limits(const DiaSettings& settings) noexcept {
    constexpr double latitude = 4;
    const Mz width = settings.window_width;
    const Mz narrowest = std::min(width, std::max(width / latitude, narrowest_optimised_window));
    return {settings.min_width.value_or(narrowest), settings.max_width.value_or(width * latitude)};
}

Mz nearest_peptide_gap(Mz mz) noexcept {
    constexpr Mz offset = 0.25;
    return std::round((mz - offset) / peptide_gap_spacing) * peptide_gap_spacing + offset;
}

WindowPlanner::WindowPlanner(DiaSettings settings)
    : settings_(std::move(settings)),
      count_(dia_window_count(settings_)),
      load_(settings_.range, count_, settings_.precursors),
      edges_(count_ + 1),
      windows_(count_ + 1) {
    place_edges();
}

bool WindowPlanner::follows_elution() const noexcept {
    return settings_.placement == WindowPlacement::dynamic && settings_.listed.empty();
}

void WindowPlanner::observe(std::span<const Envelope> envelopes, RunTime now, Seconds memory_s) noexcept {
    if (!follows_elution()) return;
    load_.fade(std::exp(std::min(0.0, observed_s_ - now) / memory_s));
    observed_s_ = now;
    for (const Envelope& envelope : envelopes) {
        // Singly charged ions are mostly background.
        if (envelope.charge > 1) load_.add(envelope.apex_mz);
    }
}

void WindowPlanner::observe_identified(Mz precursor) noexcept {
    if (follows_elution()) load_.add(precursor);
}

std::span<const MzRange> WindowPlanner::next_cycle() noexcept {
    if (!settings_.listed.empty()) return settings_.listed;
    if (follows_elution()) place_edges();
    const bool shifted = std::exchange(shift_next_, settings_.staggered && !shift_next_);
    const auto edge = [&](std::size_t index) { return shifted ? shifted_edge(index) : plain_edge(index); };
    const std::span<MzRange> cycle(windows_.data(), shifted ? count_ + 1 : count_);
    for (std::size_t i = 0; i < cycle.size(); ++i) {
        cycle[i] = {edge(i) - settings_.overlap / 2, edge(i + 1) + settings_.overlap / 2};
    }
    return cycle;
}

void WindowPlanner::place_edges() noexcept {
    if (settings_.placement != WindowPlacement::fixed) {
        load_.divide(dia_width_limits(settings_), edges_);
        return;
    }
    for (std::size_t i = 0; i < count_; ++i) {
        edges_[i] = settings_.range.low + static_cast<double>(i) * settings_.window_width;
    }
    edges_.back() = settings_.range.high;
}

/// The range's own ends stay where the method put them.
Mz WindowPlanner::plain_edge(std::size_t index) const noexcept {
    const bool inner = index > 0 && index < count_;
    return settings_.optimise_edges && inner ? nearest_peptide_gap(edges_[index]) : edges_[index];
}

/// In the middle of a plain window, or half a window beyond an end of the range.
Mz WindowPlanner::shifted_edge(std::size_t index) const noexcept {
    const std::size_t window = std::clamp<std::size_t>(index, 1, count_) - 1;
    const MzRange plain{edges_[window], edges_[window + 1]};
    const Mz outer_width = std::max(plain.width(), dia_width_limits(settings_).narrowest);
    Mz edge = plain.centre();
    if (index == 0) edge -= outer_width;
    if (index > count_) edge += outer_width;
    return settings_.optimise_edges ? nearest_peptide_gap(edge) : edge;
}

}  // namespace ionpilot
