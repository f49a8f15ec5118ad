#include "search/retention_model.h"

#include <algorithm>
#include <span>
#include <utility>

#include "scoring/fast_math.h"

namespace ionpilot {
namespace {

using Knot = RetentionModel::Knot;

constexpr std::size_t letter_terms = 26;

/// Reads the gradient in either direction. Beyond its ends it goes on at its mean slope.
float along_gradient(std::span<const Knot> knots, float Knot::*from, float Knot::*to, float value) {
    const auto above = std::ranges::upper_bound(knots, value, {}, from);
    const bool inside = above != knots.begin() && above != knots.end();
    const Knot& low = inside ? above[-1] : knots.front();
    const Knot& high = inside ? *above : knots.back();
    const Knot& start = above == knots.end() ? high : low;
    const float width = high.*from - low.*from;
    return start.*to + (width > 0 ? (value - start.*from) * (high.*to - low.*to) / width : 0);
}

float log_density_of(float excess, const RetentionModel::Scatter& scatter) {
    const float deviation = (excess - scatter.centre) / scatter.scale;
    return -fast_log(scatter.scale) - 2.5F * fast_log(1 + deviation * deviation / 4);
}

}  // namespace

RetentionModel::Terms RetentionModel::published_coefficients() noexcept {
    static constexpr Terms published = [] {
        constexpr std::pair<char, float> residues[]{
            {'A', 1.63F},  {'C', 0.7F},   {'D', 0.95F}, {'E', 1.75F},  {'F', 11.92F},
            {'G', -0.07F}, {'H', -5.05F}, {'I', 9.06F}, {'K', -5.08F}, {'L', 9.89F},
            {'M', 6.96F},  {'N', -0.59F}, {'P', 1.98F}, {'Q', 0.2F},   {'R', -3.55F},
            {'S', 0.27F},  {'T', 1.37F},  {'V', 5.72F}, {'W', 13.67F}, {'Y', 5.97F}};
        Terms terms{};
        for (const auto& [letter, coefficient] : residues) terms[letter - 'A'] = coefficient;
        return terms;
    }();
    return published;
}

RetentionModel::Terms RetentionModel::terms_of(const Peptide& peptide, const Alphabet& alphabet) noexcept {
    // Each residue of a long peptide has less contact with the column.
    const float share = 1 - 0.21F * fast_log(static_cast<float>(peptide.size()));
    Terms terms{};
    for (const ResidueCode code : peptide) {
        const Alphabet::Symbol& symbol = alphabet[code];
        terms[symbol.letter - 'A'] += share;
        for (const Alphabet::ModificationId id : {symbol.side_chain, symbol.n_term, symbol.c_term}) {
            if (id != Alphabet::unmodified && letter_terms + id < term_count)
                terms[letter_terms + id] += share;
        }
    }
    return terms;
}

RetentionModel::Terms RetentionModel::terms_of(float known_hydrophobicity) noexcept {
    return {known_hydrophobicity / published_coefficients().front()};
}

float RetentionModel::hydrophobicity(const Terms& terms) const noexcept {
    float sum = 0;
    for (std::size_t i = 0; i < term_count; ++i) sum += coefficients[i] * terms[i];
    return sum;
}

float RetentionModel::excess_hydrophobicity(const Terms& terms, RunTime time_s) const noexcept {
    return hydrophobicity(terms) -
           along_gradient(gradient, &Knot::time_s, &Knot::hydrophobicity, static_cast<float>(time_s));
}

float RetentionModel::error(const Peptide& peptide, const Alphabet& alphabet, RunTime time_s) const noexcept {
    return gradient.empty() ? 0 : error(terms_of(peptide, alphabet), time_s);
}

float RetentionModel::error(const Terms& terms, RunTime time_s) const noexcept {
    if (gradient.empty() || !is_known(time_s)) return 0;
    const float excess = excess_hydrophobicity(terms, time_s);
    return trust * std::clamp(log_density_of(excess, wrong) - log_density_of(excess, right), -3.0F, 3.0F);
}

std::optional<RunTime> RetentionModel::time_of(const Peptide& peptide,
                                               const Alphabet& alphabet) const noexcept {
    if (gradient.empty() ||
        gradient.back().hydrophobicity - gradient.front().hydrophobicity < 3 * right.scale)
        return std::nullopt;
    return along_gradient(gradient, &Knot::hydrophobicity, &Knot::time_s,
                          hydrophobicity(terms_of(peptide, alphabet)));
}

}  // namespace ionpilot
