#pragma once

#include <string>

namespace ionpilot {

struct Protein {
    std::string accession;    ///< The header's first word.
    std::string description;  ///< The rest of the header.
    std::string sequence;     ///< Capital letters, and `*` for a stop, which no peptide spans.

    bool operator==(const Protein&) const = default;
};

}  // namespace ionpilot
