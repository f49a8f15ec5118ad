#include "learning/elutions.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "base/random.h"
#include "learning/median.h"
#include "learning/normal_equations.h"

namespace ionpilot {

void Elutions::add(const Match& match, RunTime time_s, bool confident) noexcept {
    if (!RetentionModel::is_known(time_s) || (basis_ == Basis::library && !match.library_hydrophobicity))
        return;
    const Elution elution{basis_ == Basis::library ? RetentionModel::terms_of(*match.library_hydrophobicity)
                                                   : RetentionModel::terms_of(match.peptide, alphabet_),
                          static_cast<float>(time_s)};
    if (confident) {
        add_confident(mix_bits(match.sequence_key), elution);
    } else if (match.e_value > 0.1) {
        doubtful_.add(elution);
    }
}

/// The sample is the peptides with the lowest hashes, so one that has been left out stays out.
void Elutions::add_confident(std::uint64_t key, const Elution& elution) noexcept {
    if (key > highest_key_ || std::ranges::find(keys_, key) != keys_.end()) return;
    if (!keys_.full()) {
        keys_.push_back(key);
        confident_.push_back(elution);
        return;
    }
    std::uint64_t* const highest = std::ranges::max_element(keys_);
    highest_key_ = *highest;
    if (key > highest_key_) return;
    *highest = key;
    confident_[highest - keys_.begin()] = elution;
}

void Elutions::clear() noexcept {
    confident_.clear();
    keys_.clear();
    highest_key_ = std::numeric_limits<std::uint64_t>::max();
    doubtful_.clear();
}

RetentionModel Elutions::fit() const noexcept {
    RetentionModel model;
    if (confident_.size() < least_peptides) return model;
    fit_gradient(model);
    if (basis_ == Basis::composition) {
        refine_coefficients(model);
        fit_gradient(model);
    }
    model.right = scatter_of(confident_, model);
    model.wrong =
        doubtful_.values().size() < least_peptides ? model.right : scatter_of(doubtful_.values(), model);
    // A wrong peptide has no cause to lie nearer the gradient than a right one.
    model.wrong.scale = std::max(model.wrong.scale, model.right.scale);
    model.trust = std::min(1.0F, static_cast<float>(confident_.size() - least_peptides) / least_peptides);
    return model;
}

// Hydrophobicity is fitted to time, and not time to hydrophobicity. A run in progress, or a slice of one, has
// chosen its peptides by their times, which would bias the second fit.
void Elutions::fit_gradient(RetentionModel& model) const noexcept {
    using Knot = RetentionModel::Knot;
    StaticVector<Knot, max_peptides> points;
    for (const Elution& elution : confident_)
        points.push_back({elution.time_s, model.hydrophobicity(elution.terms)});
    std::ranges::sort(points, {},
                      [](const Knot& point) { return std::pair(point.time_s, point.hydrophobicity); });

    // Each knot is the median of a stretch of the run. One that fails to rise is joined to the one before.
    const std::size_t stretches = std::min(points.size() / (least_peptides / 2), RetentionModel::max_knots);
    StaticVector<std::size_t, RetentionModel::max_knots> starts;
    model.gradient.clear();
    for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
        const Knot* const end = points.begin() + (stretch + 1) * points.size() / stretches;
        starts.push_back(stretch * points.size() / stretches);
        while (true) {
            const std::span<const Knot> members(&points[starts.back()], end);
            const Knot knot{members[members.size() / 2].time_s,
                            median_of<max_peptides>(members, &Knot::hydrophobicity)};
            if (model.gradient.empty() || (knot.time_s > model.gradient.back().time_s &&
                                           knot.hydrophobicity > model.gradient.back().hydrophobicity)) {
                model.gradient.push_back(knot);
                break;
            }
            model.gradient.pop_back();
            starts.pop_back();
        }
    }
}

// Regresses the gradient's hydrophobicity on each peptide's own, and on small changes to the coefficients.
// Dividing by the first slope keeps the scale, which regression alone would shrink.
void Elutions::refine_coefficients(RetentionModel& model) const noexcept {
    constexpr std::size_t slope = RetentionModel::term_count;
    constexpr std::size_t constant = slope + 1;
    constexpr double coefficient_deviation = 1.5;
    constexpr double least_slope = 0.5;
    using Equations = NormalEquations<constant + 1>;

    Equations::Vector precision{};
    precision.fill(1 / (coefficient_deviation * coefficient_deviation));
    precision[slope] = precision[constant] = 1e-6;
    Equations equations({}, precision);
    const double scale = scatter_of(confident_, model).scale;
    for (const auto& [terms, time_s] : confident_) {
        Equations::Vector row{};
        std::ranges::copy(terms, row.begin());
        row[slope] = model.hydrophobicity(terms);
        row[constant] = 1;
        const double excess = model.excess_hydrophobicity(terms, time_s);
        const double weight =
            5 / (4 * scale * scale + excess * excess);  // Student's t discounts outliers so.
        equations.add(row, weight, weight * (row[slope] - excess));
    }
    const Equations::Vector fitted = equations.solve();
    // Over a short stretch of the gradient, time says too little of hydrophobicity.
    if (fitted[slope] < least_slope) return;
    for (std::size_t i = 0; i < slope; ++i)
        model.coefficients[i] += static_cast<float>(fitted[i] / fitted[slope]);
}

RetentionModel::Scatter Elutions::scatter_of(std::span<const Elution> elutions,
                                             const RetentionModel& model) noexcept {
    constexpr float scale_per_median_distance = 1.35F;
    constexpr float least_scale = 0.5F;
    StaticVector<float, max_peptides> excesses;
    for (const auto& [terms, time_s] : elutions)
        excesses.push_back(model.excess_hydrophobicity(terms, time_s));
    const float centre = median_of<max_peptides>(excesses, std::identity());
    const float distance =
        median_of<max_peptides>(excesses, [&](float excess) { return std::abs(excess - centre); });
    // The gradient was fitted to these same peptides, which flatters it while they are few.
    const float allowance = 1 + 10 / static_cast<float>(elutions.size());
    return {centre, std::max(least_scale, allowance * scale_per_median_distance * distance)};
}

}  // namespace ionpilot
