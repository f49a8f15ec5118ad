#include "index/search_space.h"

#include <fmt/core.h>

namespace ionpilot {

std::string SearchSpace::fingerprint() const {
    std::string text =
        fmt::format("{} {} {} {} {} {} {} {} {} {} {}", enzyme.text(), static_cast<int>(specificity),
                    missed_cleavages, min_length, max_length, min_mass, max_mass, clip_methionine,
                    max_variable_mods, static_cast<int>(decoys), decoys_per_target);
    for (const Modification& modification : fixed_mods) text += ";fixed " + modification.text();
    for (const Modification& modification : variable_mods) text += ";variable " + modification.text();
    return text;
}

}  // namespace ionpilot
