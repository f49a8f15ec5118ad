#include "index/digest.h"

#include <algorithm>

#include "chemistry/residue.h"

namespace ionpilot {
namespace {

/// `chain` is capital letters only and begins at `offset` in its protein.
void digest_chain(std::string_view chain, std::size_t offset, const SearchSpace& space,
                  std::vector<DigestProduct>& products) {
    const int most_unspecific = static_cast<int>(space.specificity);
    const auto is_cut = [&](std::size_t bond) {
        return bond == chain.size() || space.enzyme.cuts_between(chain[bond - 1], chain[bond]);
    };
    for (std::size_t start = 0; start < chain.size(); ++start) {
        const bool starts_protein = start == 0 || (start == 1 && space.clip_methionine && chain[0] == 'M');
        const int unspecific_start = starts_protein || is_cut(start) ? 0 : 1;
        if (unspecific_start > most_unspecific) continue;
        const std::size_t last_end =
            std::min(chain.size(), start + static_cast<std::size_t>(space.max_length));
        int missed = 0;
        for (std::size_t end = start + 1; end <= last_end && residue_mass(chain[end - 1]) > 0; ++end) {
            const bool cut = is_cut(end);
            const int unspecific = unspecific_start + (cut ? 0 : 1);
            if (unspecific <= most_unspecific && end - start >= static_cast<std::size_t>(space.min_length)) {
                products.push_back(
                    {offset + start, end - start, unspecific, starts_protein, end == chain.size()});
            }
            if (cut && space.specificity != Specificity::none && ++missed > space.missed_cleavages) break;
        }
    }
}

}  // namespace

void digest(std::string_view protein, const SearchSpace& space, std::vector<DigestProduct>& products) {
    products.clear();
    for (std::size_t begin = 0; begin < protein.size();) {
        const std::string_view chain = protein.substr(begin, protein.find('*', begin) - begin);
        digest_chain(chain, begin, space, products);
        begin += chain.size() + 1;
    }
}

}  // namespace ionpilot
