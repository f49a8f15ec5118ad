#include "simulator/sample/proteome.h"

#include <string_view>

#include <fmt/core.h>

namespace ionpilot::simulator {

std::string random_residues(std::size_t length, Chance& chance) {
    // A letter for each percent.
    constexpr std::string_view pool =
        "AAAAAAACCDDDDDEEEEEEEFFFFGGGGGGGHHIIIIKKKKKKLLLLLLLLLLMMNNNNPPPPPPQQQQQRRRRRRSSSSSSSSTTTTTVVVVVVWYY"
        "Y";
    static_assert(pool.size() == 100);
    std::string sequence(length, ' ');
    for (char& letter : sequence) letter = pool[chance.below(pool.size())];
    return sequence;
}

std::vector<Protein> generate_proteome(std::size_t protein_count) {
    std::vector<Protein> proteins;
    Chance chance(0);
    while (proteins.size() < protein_count) {
        const auto length = static_cast<std::size_t>(std::clamp(400 * chance.log_normal(0.65), 60.0, 5000.0));
        proteins.push_back({fmt::format("SIM{:05}", proteins.size() + 1), "Generated protein",
                            'M' + random_residues(length, chance)});
    }
    return proteins;
}

}  // namespace ionpilot::simulator
