#include "learning/discriminant_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "learning/normal_equations.h"

namespace ionpilot {
namespace {

/// Finds what to add to the initial score: a weight for each standardised feature, and last a constant.
class DiscriminantFit {
public:
    DiscriminantFit(std::span<const LabelledFeatures> matches, int decoys_per_target)
        : matches_(matches), decoys_per_target_(decoys_per_target) {
        // A weight is expected to change by about 0.2 for each standard deviation of its feature. More
        // freedom than that lost matches on the development spectra.
        precision_.fill(30);
        standardise();
    }

    /// Fisher scoring. The likelihood is not concave, so a step that does not help is halved.
    [[nodiscard]] Discriminant run() const {
        constexpr int most_passes = 12;
        constexpr double least_gain = 0.05;
        Vector best{};
        Pass at_best = pass(best);
        Vector trial = at_best.next;
        for (int passes = 1; passes < most_passes; ++passes) {
            const Pass at_trial = pass(trial);
            if (at_trial.loss <= at_best.loss) {
                best = std::exchange(trial, at_trial.next);
                if (std::exchange(at_best, at_trial).loss - at_trial.loss < least_gain) break;
            } else {
                std::ranges::transform(trial, best, trial.begin(),
                                       [](double a, double b) { return (a + b) / 2; });
            }
        }
        return discriminant(best);
    }

private:
    using Equations = NormalEquations<feature_count + 1>;
    using Vector = Equations::Vector;

    struct Pass {
        double loss = 0;
        Vector next{};
    };

    /// A feature that hardly varies is not magnified, or one rare value could earn it any weight.
    void standardise() {
        constexpr double least_deviation = 0.1;
        const auto count = static_cast<double>(matches_.size());
        for (std::size_t i = 0; i < feature_count; ++i) {
            double squares = 0;
            for (const LabelledFeatures& match : matches_) mean_[i] += match.features.values[i] / count;
            for (const LabelledFeatures& match : matches_) {
                const double deviation = match.features.values[i] - mean_[i];
                squares += deviation * deviation;
            }
            scale_[i] = 1 / std::max(least_deviation, std::sqrt(squares / count));
        }
    }

    [[nodiscard]] Pass pass(const Vector& change) const {
        // A target that scores this high is certain, and teaches nothing.
        constexpr double certain = 15;
        const Discriminant current = discriminant(change);
        const double m = decoys_per_target_;
        Equations equations({}, precision_);
        double loss = 0;
        for (std::size_t i = 0; i < change.size(); ++i) loss += precision_[i] * change[i] * change[i] / 2;
        for (const auto& [features, decoy] : matches_) {
            const double score = current.score(features);
            if (score > certain && !decoy) continue;
            const double odds = std::exp(std::min(score, 100.0));
            const double all = 1 + m + odds;
            loss -= std::log((decoy ? m : 1 + odds) / all);
            const double gradient = (decoy ? 0 : odds / (1 + odds)) - odds / all;
            const double information = m * odds * odds / (all * all * (1 + odds));
            const Vector row = row_of(features);
            const double changed = std::inner_product(row.begin(), row.end(), change.begin(), 0.0);
            equations.add(row, information, information * changed + gradient);
        }
        return {loss, equations.solve()};
    }

    [[nodiscard]] Vector row_of(const Features& features) const {
        Vector row{};
        for (std::size_t i = 0; i < feature_count; ++i) row[i] = (features.values[i] - mean_[i]) * scale_[i];
        row.back() = 1;
        return row;
    }

    [[nodiscard]] Discriminant discriminant(const Vector& change) const {
        Discriminant result = Discriminant::initial();
        result.bias += static_cast<float>(change.back());
        for (std::size_t i = 0; i < feature_count; ++i) {
            result.weights.values[i] += static_cast<float>(change[i] * scale_[i]);
            result.bias -= static_cast<float>(change[i] * scale_[i] * mean_[i]);
        }
        return result;
    }

    std::span<const LabelledFeatures> matches_;
    int decoys_per_target_;
    Vector precision_{};
    Vector mean_{};
    Vector scale_{};
};

}  // namespace

Discriminant fit_discriminant(std::span<const LabelledFeatures> matches, int decoys_per_target) noexcept {
    return matches.empty() ? Discriminant::initial() : DiscriminantFit(matches, decoys_per_target).run();
}

}  // namespace ionpilot
