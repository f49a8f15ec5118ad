#pragma once

#include "scoring/calibration.h"
#include "search/match.h"
#include "search/retention_model.h"

namespace ionpilot {

/// A linear score over a match's features: about the log of the odds that the match is right.
struct Discriminant {
    Features weights;
    float bias = 0;

    /// Fitted to the development spectra, where the other features added next to nothing.
    [[nodiscard]] static Discriminant initial() noexcept {
        Discriminant discriminant{.bias = -2};
        discriminant.weights[Feature::significance] = 1;
        discriminant.weights[Feature::likelihood] = 0.05F;
        discriminant.weights[Feature::retention_error] = -0.7F;
        // These are as learned in simulated DIA runs.
        discriminant.weights[Feature::fragment_coelution] = 0.5F;
        discriminant.weights[Feature::precursor_coelution] = 1.1F;
        discriminant.weights[Feature::unseen_precursor] = -0.5F;
        return discriminant;
    }

    [[nodiscard]] float score(const Features& features) const noexcept {
        float sum = bias;
        for (std::size_t i = 0; i < feature_count; ++i) sum += weights.values[i] * features.values[i];
        return sum;
    }
    bool operator==(const Discriminant&) const = default;
};

/// What a search assumes about the run.
struct RunModel {
    MassCalibration precursor;
    MassCalibration high_resolution_fragments;
    MassCalibration low_resolution_fragments;
    RetentionModel retention;
    Discriminant discriminant = Discriminant::initial();
    RetentionModel library_retention;  ///< For the times that libraries give.

    /// See RetentionModel::error. A library's time is used once its model is trusted as much as the other.
    [[nodiscard]] float retention_error(const Match& match, const Alphabet& alphabet,
                                        RunTime time_s) const noexcept {
        if (match.library_hydrophobicity && library_retention.trust >= retention.trust)
            return library_retention.error(RetentionModel::terms_of(*match.library_hydrophobicity), time_s);
        return retention.error(match.peptide, alphabet, time_s);
    }

    [[nodiscard]] const MassCalibration& fragments(bool low_resolution) const noexcept {
        return low_resolution ? low_resolution_fragments : high_resolution_fragments;
    }
    bool operator==(const RunModel&) const = default;
};

}  // namespace ionpilot
