#pragma once

#include <limits>
#include <span>
#include <string>

#include "index/peptide_index.h"
#include "output/tsv_writer.h"

/// Cells that several of the result tables have.
namespace ionpilot {

/// With every digit, so that two scores that print alike are equal and have one q-value.
[[nodiscard]] inline Significant score_cell(float score) {
    return {score, std::numeric_limits<float>::max_digits10};
}

/// With enough digits that filtering the column at a threshold accepts what the summary counts.
[[nodiscard]] inline Significant q_cell(double q_value) {
    return {q_value, 8};
}

/// What goes before the accessions of a match with this Match::decoy_number.
[[nodiscard]] std::string decoy_prefix(int decoy_number);

[[nodiscard]] std::string accessions_cell(std::span<const ProteinId> proteins, int decoy_number,
                                          const PeptideIndex& index);

}  // namespace ionpilot
