#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace ionpilot {

/// A simulated run's reporters held against the true shares of the channels.
///
/// A protein group's reporters are summed over its accepted matches: those of MS3 scans, or of MS2 scans in
/// a run with no MS3. Its error is the mean over the channels of |log2(measured share / true share)|.
struct QuantitationScore {
    std::uint64_t proteins = 0;             ///< Accepted groups with signal in every channel.
    std::optional<double> error;            ///< The median over those.
    std::optional<double> regulated_error;  ///< And over those whose channels truly differ.
};

/// Empty unless the folder holds reporters of every channel of a tagged sample. Throws InputError.
[[nodiscard]] std::optional<QuantitationScore> score_quantitation(const std::filesystem::path& folder,
                                                                  double fdr_threshold);

}  // namespace ionpilot
