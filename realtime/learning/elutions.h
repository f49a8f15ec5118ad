#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "base/static_vector.h"
#include "chemistry/alphabet.h"
#include "learning/recent.h"
#include "search/match.h"
#include "search/retention_model.h"

namespace ionpilot {

/// When the peptides of one injection were matched, and the retention model that follows. Allocates nothing.
class Elutions {
public:
    /// Beyond this many it keeps a sample, even over the run.
    static constexpr std::size_t max_peptides = 1024;
    /// With fewer confident peptides, or fewer doubtful matches, the model says nothing.
    static constexpr std::size_t least_peptides = 16;

    /// What a peptide's hydrophobicity is taken from. Matches without a library's time are no use to the
    /// second.
    enum class Basis : std::uint8_t { composition, library };

    /// The alphabet outlives this object.
    explicit Elutions(const Alphabet& alphabet, Basis basis = Basis::composition) noexcept
        : alphabet_(alphabet), basis_(basis) {}

    /// A confident sequence counts once, when it is first seen, so that no peptide can draw the model to
    /// itself. The doubtful matches show what wrong peptides are like.
    void add(const Match& match, RunTime time_s, bool confident) noexcept;
    void clear() noexcept;

    [[nodiscard]] RetentionModel fit() const noexcept;

private:
    struct Elution {
        RetentionModel::Terms terms{};
        float time_s = 0;
    };

    void add_confident(std::uint64_t key, const Elution& elution) noexcept;
    void fit_gradient(RetentionModel& model) const noexcept;
    void refine_coefficients(RetentionModel& model) const noexcept;
    [[nodiscard]] static RetentionModel::Scatter scatter_of(std::span<const Elution> elutions,
                                                            const RetentionModel& model) noexcept;

    const Alphabet& alphabet_;
    Basis basis_;
    StaticVector<Elution, max_peptides> confident_;
    StaticVector<std::uint64_t, max_peptides> keys_;  ///< A hash of each of those.
    std::uint64_t highest_key_ = std::numeric_limits<std::uint64_t>::max();
    Recent<Elution, 256> doubtful_;
};

}  // namespace ionpilot
