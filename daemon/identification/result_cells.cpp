#include "identification/result_cells.h"

#include <string_view>

#include <fmt/format.h>

namespace ionpilot {

std::string decoy_prefix(int decoy_number) {
    if (decoy_number == 0) return {};
    return decoy_number == 1 ? "DECOY_" : fmt::format("DECOY{}_", decoy_number);
}

std::string accessions_cell(std::span<const ProteinId> proteins, int decoy_number,
                            const PeptideIndex& index) {
    std::string list;
    for (const ProteinId protein : proteins) {
        if (protein != proteins.front()) list += ';';
        list += decoy_prefix(decoy_number);
        for (const char c : index.accession(protein)) list += c == ';' ? "%3B" : std::string_view(&c, 1);
    }
    return list;
}

}  // namespace ionpilot
