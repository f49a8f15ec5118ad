#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "base/static_vector.h"
#include "base/units.h"
#include "chemistry/alphabet.h"

namespace ionpilot {

/// Where in a reversed-phase gradient a peptide elutes. It sees only what a peptide is made of, so it says
/// the same of a decoy as of its target. Plain data; a default one knows no gradient and says nothing.
struct RetentionModel {
    /// One for each letter, and for each of an alphabet's first 14 modifications. Others are ignored.
    static constexpr std::size_t term_count = 40;
    using Terms = std::array<float, term_count>;

    /// The hydrophobicity of the peptides that elute at one time.
    struct Knot {
        float time_s = 0;
        float hydrophobicity = 0;

        bool operator==(const Knot&) const = default;
    };
    static constexpr std::size_t max_knots = 16;

    /// How far peptides' hydrophobicity lies from that of the gradient: Student's t with four degrees of
    /// freedom.
    struct Scatter {
        float centre = 0;
        float scale = 1;

        bool operator==(const Scatter&) const = default;
    };

    Terms coefficients = published_coefficients();
    StaticVector<Knot, max_knots> gradient;  ///< Times rise, and hydrophobicity never falls.
    Scatter right;
    Scatter wrong;
    /// Rises from 0 to 1 with the peptides fitted, so that one peptide more never changes a score by much.
    float trust = 0;

    /// A file without times has 0 for each, and no run lasts weeks.
    [[nodiscard]] static bool is_known(RunTime time_s) noexcept { return time_s > 0 && time_s < 1e6; }

    /// Those of Dwivedi et al., Anal. Chem. 2008, 80, 7036, for C18 with formic acid. Modifications have 0.
    [[nodiscard]] static Terms published_coefficients() noexcept;
    /// How often the peptide has each term, discounted for its length.
    [[nodiscard]] static Terms terms_of(const Peptide& peptide, const Alphabet& alphabet) noexcept;

    /// Terms that stand for a hydrophobicity which is known, and not predicted.
    [[nodiscard]] static Terms terms_of(float known_hydrophobicity) noexcept;

    [[nodiscard]] float hydrophobicity(const Terms& terms) const noexcept;
    /// Less that of the gradient, which has knots, at this time.
    [[nodiscard]] float excess_hydrophobicity(const Terms& terms, RunTime time_s) const noexcept;

    /// For Feature::retention_error: the log of how much likelier a wrong match than a right one is to be
    /// this hydrophobic at this time, within ±3. So it is near 0 wherever the time says little.
    [[nodiscard]] float error(const Peptide& peptide, const Alphabet& alphabet,
                              RunTime time_s) const noexcept;

    [[nodiscard]] float error(const Terms& terms, RunTime time_s) const noexcept;

    /// When the peptide is expected, even if that is yet to come. Empty until the gradient has risen well
    /// clear of the scatter about it.
    [[nodiscard]] std::optional<RunTime> time_of(const Peptide& peptide,
                                                 const Alphabet& alphabet) const noexcept;

    bool operator==(const RetentionModel&) const = default;
};

}  // namespace ionpilot
