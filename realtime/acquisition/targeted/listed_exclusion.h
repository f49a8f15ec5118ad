#pragma once

#include <cstdint>
#include <span>

#include "acquisition/exclusion_list.h"
#include "acquisition/targeted/precursor_lookup.h"

namespace ionpilot {

/// A method's exclusion list. An entry covers its own m/z, within the tolerances of `reach`, at its charge
/// and during its window. Only the constructor allocates.
class ListedExclusion {
public:
    ListedExclusion(std::span<const ListedPrecursor> list, const ExclusionReach& reach)
        : lookup_(list), reach_(reach) {}

    [[nodiscard]] bool contains(Mz mono_mz, Charge charge, RunTime now) const noexcept {
        bool found = false;
        lookup_.for_each({mono_mz - reach_.above.at(mono_mz), mono_mz + reach_.below.at(mono_mz)}, charge,
                         now, now, [&](std::uint32_t /*place*/) { found = true; });
        return found;
    }

private:
    PrecursorLookup lookup_;
    ExclusionReach reach_;
};

}  // namespace ionpilot
