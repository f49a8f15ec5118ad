#include "scoring/fragment_fit.h"

#include <cmath>
#include <memory>
#include <numeric>

namespace ionpilot {
namespace {

std::span<const std::uint16_t> fitted_rows(const FragmentExample& example, const FragmentExample::Ion& ion) {
    return std::span(example.bonds.rows[ion.bond]).first(fragment_rows::groups - 1);
}

std::vector<double> predicted_shares(const CollisionWeights& weights, const FragmentExample& example) {
    std::vector<double> shares;
    for (const auto& ion : example.ions) {
        float logit = 0;
        for (const std::uint16_t row : fitted_rows(example, ion)) logit += weights[row][ion.channel];
        shares.push_back(std::exp(logit));
    }
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= total;
    return shares;
}

/// The penalty pulls each weight firmly towards its row's mean and the mean gently towards zero, so that
/// what a residue does to the common ions carries over to the rare ones.
CollisionWeights loss_gradient(const CollisionWeights& weights, std::span<const FragmentExample> examples) {
    constexpr float towards_mean = 0.4F;
    constexpr float towards_zero = 0.005F;
    CollisionWeights gradient{};
    for (std::size_t row = 0; row < weights.size(); ++row) {
        const float mean =
            std::accumulate(weights[row].begin(), weights[row].end(), 0.0F) / fitted_channel_count;
        for (std::size_t channel = 0; channel < fitted_channel_count; ++channel) {
            gradient[row][channel] = towards_mean * (weights[row][channel] - mean) + towards_zero * mean;
        }
    }
    for (const FragmentExample& example : examples) {
        const std::vector<double> shares = predicted_shares(weights, example);
        for (std::size_t i = 0; i < shares.size(); ++i) {
            const auto& ion = example.ions[i];
            for (const std::uint16_t row : fitted_rows(example, ion)) {
                gradient[row][ion.channel] += static_cast<float>(shares[i]) - ion.observed;
            }
        }
    }
    return gradient;
}

}  // namespace

FragmentExample::FragmentExample(const Alphabet& alphabet, const Peptide& peptide, Charge charge,
                                 const Spectrum& spectrum) {
    // With no weights every possible ion has an equal share, so all of them are looked for.
    static const FragmentModel flat = FragmentModel::for_hcd({});
    const auto annotator = std::make_unique<Annotator>(alphabet);
    const Annotation annotation = annotator->annotate(peptide, charge, spectrum, flat);
    bonds = annotation.bonds;

    IonColumn<float> observed{};
    for (std::size_t i = 0; i < annotation.matched.size; ++i) {
        const IonId id = annotation.matched.id[i];
        const auto peak = static_cast<std::size_t>(annotation.matched.peak[i]);
        const Charge shown = spectrum.charge()[peak];
        if (shown == 0 || shown == annotation.channel(id).charge)
            observed[id] = std::sqrt(spectrum.intensity()[peak]);
    }
    float total = 0;
    for (const IonId id : std::span(annotation.predicted.id).first(annotation.predicted.size)) {
        if (channel_of(id) >= fitted_channel_count) continue;
        ions.push_back({bond_of(id), channel_of(id), observed[id]});
        total += observed[id];
    }
    if (total == 0) ions.clear();
    for (Ion& ion : ions) ion.observed /= total;
}

CollisionWeights fit_fragment_weights(std::span<const FragmentExample> examples) {
    // Adam with a step that shrinks to nothing. The loss is convex, so the start does not matter.
    constexpr int steps = 300;
    CollisionWeights weights{};
    CollisionWeights momentum{};
    CollisionWeights variance{};
    for (int step = 0; step < steps; ++step) {
        const CollisionWeights gradient = loss_gradient(weights, examples);
        const float rate = 0.05F * static_cast<float>(steps - step) / steps;
        for (std::size_t row = 0; row < weights.size(); ++row) {
            for (std::size_t channel = 0; channel < fitted_channel_count; ++channel) {
                const float slope = gradient[row][channel];
                momentum[row][channel] += 0.1F * (slope - momentum[row][channel]);
                variance[row][channel] += 0.02F * (slope * slope - variance[row][channel]);
                weights[row][channel] -=
                    rate * momentum[row][channel] / (std::sqrt(variance[row][channel]) + 1e-4F);
            }
        }
    }
    return weights;
}

double mean_cosine(const CollisionWeights& weights, std::span<const FragmentExample> examples) {
    double sum = 0;
    for (const FragmentExample& example : examples) {
        const std::vector<double> shares = predicted_shares(weights, example);
        double product = 0;
        double predicted = 0;
        double observed = 0;
        for (std::size_t i = 0; i < shares.size(); ++i) {
            product += shares[i] * example.ions[i].observed;
            predicted += shares[i] * shares[i];
            observed += example.ions[i].observed * example.ions[i].observed;
        }
        if (product > 0) sum += product / std::sqrt(predicted * observed);
    }
    return sum / static_cast<double>(examples.size());
}

}  // namespace ionpilot
