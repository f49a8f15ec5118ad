#include "index/forms.h"

#include <array>
#include <numeric>

#include "index/search_space.h"

namespace ionpilot {

Forms::Forms(const Alphabet& alphabet, std::string_view sequence, bool starts_protein,
             bool ends_protein) noexcept
    : alphabet_(alphabet) {
    using Place = Alphabet::Place;
    for (std::size_t i = 0; i < sequence.size(); ++i) {
        Place place = Place::inside;
        if (i == 0) place = starts_protein ? Place::first_in_protein : Place::first;
        if (i + 1 == sequence.size()) place = ends_protein ? Place::last_in_protein : Place::last;
        const auto choices = alphabet.choices(sequence[i], place);
        form_.push_back(choices.front());
        if (choices.size() > 1) sites_.push_back({i, choices});
    }
}

double Forms::count(int max_mods) const noexcept {
    // The coefficients of the product of each site's polynomial, in which x marks one modification.
    std::array<double, max_mods_per_peptide + 1> with_mods{1};
    for (const Site& site : sites_) {
        for (int total = max_mods; total > 0; --total) {
            for (const ResidueCode code : site.choices.subspan(1)) {
                const int before = total - alphabet_[code].variable_mods;
                if (before >= 0) with_mods[total] += with_mods[before];
            }
        }
    }
    return std::accumulate(with_mods.begin(), with_mods.end(), 0.0);
}

}  // namespace ionpilot
