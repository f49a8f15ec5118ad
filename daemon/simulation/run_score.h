#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <unordered_set>

#include "simulation/quantitation_score.h"

namespace ionpilot {

/// Accepted targets, sorted by the truth.
struct Tally {
    std::uint64_t right = 0;
    std::uint64_t wrong = 0;

    void add(bool is_right) noexcept { ++(is_right ? right : wrong); }
    [[nodiscard]] double false_proportion() const noexcept {
        return wrong == 0 ? 0 : static_cast<double>(wrong) / static_cast<double>(right + wrong);
    }
};

/// A simulated run held against its truth. A match is right when its sequence, with I the same as L, was
/// among those fragmented in its scan. A peptide is right when one of its matches is, and a protein group
/// when one of its proteins has a right match.
struct RunScore {
    /// Reads the tables in a run's folder. Throws InputError.
    RunScore(const std::filesystem::path& folder, double fdr_threshold);

    Tally psms;
    Tally live_psms;  ///< By `live_q_value`.
    Tally peptides;
    Tally proteins;
    std::optional<Tally> crosslinks;  ///< Right when both sequences were among those fragmented.
    std::unordered_set<std::string> true_peptides;  ///< The right ones among those accepted.
    std::optional<QuantitationScore> quantitation;

    std::uint64_t scans_with_peptides = 0;  ///< MS2 scans.
    /// Those whose main peptide an earlier scan had already identified.
    std::uint64_t redundant_scans = 0;
    /// Those in which a second peptide has at least a fifth of the main one's share.
    std::uint64_t chimeric_scans = 0;
    /// Precursors fragmented, summed over the MS2 scans.
    std::uint64_t isolated_precursors = 0;
};

}  // namespace ionpilot
