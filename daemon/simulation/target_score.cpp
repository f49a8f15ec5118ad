#include "simulation/target_score.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "acquisition/targeted/precursor_lookup.h"
#include "chemistry/residue.h"
#include "output/tsv_reader.h"

namespace ionpilot {

std::size_t count_fragmented_targets(const std::filesystem::path& truth,
                                     std::span<const ListedPrecursor> targets) {
    if (targets.empty()) return 0;
    constexpr RunTime forever = std::numeric_limits<RunTime>::infinity();
    const PrecursorLookup lookup(targets);
    std::vector<bool> fragmented(targets.size());
    std::string scan;
    double main_share = 0;
    for (TsvReader table(truth); table.next();) {
        if (table.text("spectrum_id") != scan) main_share = table.number("share");
        scan = table.text("spectrum_id");
        if (table.number("share") < main_share / 5) continue;
        const auto credit = [&](std::uint32_t place) {
            const std::string& sequence = targets[place].sequence;
            if (sequence.empty() ||
                std::ranges::equal(sequence, table.text("sequence"), {}, fold_isoleucine, fold_isoleucine))
                fragmented[place] = true;
        };
        const Mz mz = table.number("mono_mz");
        lookup.for_each(MzRange::around(mz, 2 * Tolerance::ppm(10).at(mz)),
                        static_cast<Charge>(table.number("charge")), -forever, forever, credit);
    }
    return static_cast<std::size_t>(std::count(fragmented.begin(), fragmented.end(), true));
}

}  // namespace ionpilot
