#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "base/units.h"

namespace ionpilot {

enum class IsobaricTag : std::uint8_t { none, tmt6, tmt10, tmt11, tmtpro16, tmtpro18 };

inline constexpr std::size_t max_reporter_channels = 18;

struct ReporterChannel {
    std::string_view name;
    Mz mz = 0;
};

/// In order of m/z; empty for `none`.
[[nodiscard]] std::span<const ReporterChannel> reporter_channels(IsobaricTag tag) noexcept;

/// What the tag adds to an N-terminus or a lysine.
[[nodiscard]] Mass tag_mass(IsobaricTag tag) noexcept;

/// Whether a modification of this mass is the tag, even if its mass was typed rounded.
[[nodiscard]] bool is_tag_mass(IsobaricTag tag, Mass mass) noexcept;

}  // namespace ionpilot
