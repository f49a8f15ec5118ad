#include "support/index_in_memory.h"

#include <cstring>
#include <string_view>

#include "base/random.h"
#include "index/index_builder.h"

namespace ionpilot::test {

IndexInMemory::IndexInMemory(std::span<const Protein> proteins, const SearchSpace& space) {
    constexpr std::size_t memory_limit_bytes = 1 << 30;
    std::vector<std::byte> built;
    build_index(proteins, space, memory_limit_bytes, [&](std::span<const std::byte> piece) {
        built.insert(built.end(), piece.begin(), piece.end());
    });
    lines_.resize(built.size() / sizeof(Line));
    std::memcpy(lines_.data(), built.data(), built.size());
    index_.emplace(bytes(), space);
}

std::vector<Protein> random_proteins(std::uint64_t seed, std::size_t count) {
    constexpr std::string_view letters = "AAAACDDDEEEEFFGGGHIIKKKLLLLLMNNPPPQQRRRSSSSTTTVVVWYY";
    Random random(seed);
    std::vector<Protein> proteins;
    while (proteins.size() < count) {
        std::string sequence(300, ' ');
        for (char& letter : sequence) letter = letters[random.below(letters.size())];
        proteins.push_back({"P" + std::to_string(proteins.size() + 1), "", sequence});
    }
    return proteins;
}

}  // namespace ionpilot::test
