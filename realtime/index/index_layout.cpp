#include "index/index_layout.h"

#include <bit>
#include <cstring>

#include "base/random.h"
#include "index/index_builder.h"

namespace ionpilot {

CodeMasses code_masses(const Alphabet& alphabet) {
    CodeMasses masses{};
    for (std::size_t code = 0; code < alphabet.size(); ++code) {
        masses[code] = to_fixed(alphabet[static_cast<ResidueCode>(code)].mass);
    }
    return masses;
}

std::uint64_t index_identity(const SearchSpace& space) {
    std::uint64_t hash = index_format_version;
    for (const char c : space.fingerprint()) hash = mix_bits(hash + static_cast<unsigned char>(c));
    return hash;
}

void IndexChecksum::add(std::span<const std::byte> bytes) noexcept {
    auto lanes = lanes_;
    for (std::size_t at = 0; at < bytes.size(); at += section_alignment) {
        for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
            std::uint64_t word = 0;
            std::memcpy(&word, &bytes[at + 8 * lane], sizeof word);
            lanes[lane] = std::rotl(lanes[lane] + word, 23) * 0x9e3779b97f4a7c15;
        }
    }
    lanes_ = lanes;
}

std::uint64_t IndexChecksum::value() const noexcept {
    std::uint64_t hash = 0;
    for (const std::uint64_t lane : lanes_) hash = mix_bits(hash + lane);
    return hash;
}

}  // namespace ionpilot
