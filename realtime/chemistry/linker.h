#pragma once

#include <cstdint>
#include <string>

#include "base/static_vector.h"
#include "base/units.h"

namespace ionpilot {

enum class LinkerKind : std::uint8_t { none, dss, bs3, dsso, dsbu, custom };

/// What a cross-linker leaves on the peptides.
struct Linker {
    using Stubs = StaticVector<Mass, 2>;

    Mass mass = 0;  ///< Added to a pair.
    Stubs stubs;    ///< What stays on one peptide when collisions break the linker: two masses, or none.

    bool operator==(const Linker&) const = default;
};

struct CrosslinkSettings {
    LinkerKind kind = LinkerKind::none;
    Linker custom;
    std::string sites = "K";
    bool protein_n_terminus = true;
    int min_length = 5;
    int doublets = 2;  ///< The most in one MS2 scan that are followed up by MS3 scans.

    [[nodiscard]] Linker linker() const noexcept {
        if (kind == LinkerKind::dss || kind == LinkerKind::bs3) return {138.068080};
        if (kind == LinkerKind::dsso) return {158.003765, {54.010565, 85.982635}};
        if (kind == LinkerKind::dsbu) return {196.084792, {85.052764, 111.032028}};
        return custom;
    }
    bool operator==(const CrosslinkSettings&) const = default;
};

}  // namespace ionpilot
