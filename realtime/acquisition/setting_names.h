#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "base/scan.h"
#include "chemistry/isobaric_tags.h"

namespace ionpilot {

/// How a method spells one value of an enumeration.
template <typename Enum>
struct Spelling {
    Enum value;
    std::string_view word;
};

template <typename Enum, std::size_t Count>
[[nodiscard]] constexpr std::string_view spell(Enum value,
                                               const std::array<Spelling<Enum>, Count>& spellings) noexcept {
    for (const Spelling<Enum>& spelling : spellings) {
        if (spelling.value == value) return spelling.word;
    }
    return "unknown";
}

inline constexpr auto analyser_spellings = std::to_array<Spelling<Analyser>>({
    {Analyser::unknown, "auto"},
    {Analyser::orbitrap, "orbitrap"},
    {Analyser::ion_trap, "ion-trap"},
    {Analyser::tof, "tof"},
    {Analyser::fticr, "fticr"},
    {Analyser::quadrupole, "quadrupole"},
});

inline constexpr auto activation_spellings = std::to_array<Spelling<Activation>>({
    {Activation::cid, "cid"},
    {Activation::hcd, "hcd"},
    {Activation::etd, "etd"},
    {Activation::ecd, "ecd"},
    {Activation::ethcd, "ethcd"},
});

inline constexpr auto isobaric_tag_spellings =
    std::to_array<Spelling<IsobaricTag>>({{IsobaricTag::none, "none"},
                                          {IsobaricTag::tmt6, "tmt6"},
                                          {IsobaricTag::tmt10, "tmt10"},
                                          {IsobaricTag::tmt11, "tmt11"},
                                          {IsobaricTag::tmtpro16, "tmtpro16"},
                                          {IsobaricTag::tmtpro18, "tmtpro18"}});

inline constexpr auto polarity_spellings = std::to_array<Spelling<Polarity>>({
    {Polarity::positive, "positive"},
    {Polarity::negative, "negative"},
});

}  // namespace ionpilot
