#include "chemistry/isobaric_tags.h"

#include <array>
#include <cmath>

namespace ionpilot {
namespace {

constexpr std::array<ReporterChannel, max_reporter_channels> all_reporters{{
    {"126", 126.127726},
    {"127N", 127.124761},
    {"127C", 127.131081},
    {"128N", 128.128116},
    {"128C", 128.134436},
    {"129N", 129.131471},
    {"129C", 129.137790},
    {"130N", 130.134825},
    {"130C", 130.141145},
    {"131N", 131.138180},
    {"131C", 131.144500},
    {"132N", 132.141535},
    {"132C", 132.147855},
    {"133N", 133.144890},
    {"133C", 133.151210},
    {"134N", 134.148245},
    {"134C", 134.154565},
    {"135N", 135.151600},
}};

constexpr std::array six_reporters{all_reporters[0], all_reporters[1], all_reporters[4],
                                   all_reporters[5], all_reporters[8], all_reporters[9]};

}  // namespace

std::span<const ReporterChannel> reporter_channels(IsobaricTag tag) noexcept {
    constexpr std::array<std::size_t, 6> counts{0, 6, 10, 11, 16, 18};
    if (tag == IsobaricTag::tmt6) return six_reporters;
    return std::span(all_reporters).first(counts[static_cast<std::size_t>(tag)]);
}

Mass tag_mass(IsobaricTag tag) noexcept {
    if (tag == IsobaricTag::none) return 0;
    return tag >= IsobaricTag::tmtpro16 ? 304.207146 : 229.162932;
}

bool is_tag_mass(IsobaricTag tag, Mass mass) noexcept {
    return tag != IsobaricTag::none && std::abs(mass - tag_mass(tag)) < 0.01;
}

}  // namespace ionpilot
