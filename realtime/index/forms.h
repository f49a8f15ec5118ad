#pragma once

#include <span>
#include <string_view>

#include "base/static_vector.h"
#include "chemistry/alphabet.h"

namespace ionpilot {

/// The modified forms of one sequence of at least two residues.
class Forms {
public:
    Forms(const Alphabet& alphabet, std::string_view sequence, bool starts_protein,
          bool ends_protein) noexcept;

    /// The form with fixed modifications only.
    [[nodiscard]] const Peptide& plain() const noexcept { return form_; }

    /// How many forms have at most `max_mods` variable modifications, without listing them.
    [[nodiscard]] double count(int max_mods) const noexcept;

    /// Calls `visit(const Peptide&)` for each of those forms.
    template <typename Visit>
    void for_each(int max_mods, const Visit& visit) {
        vary_from(0, max_mods, visit);
    }

private:
    struct Site {
        std::size_t position = 0;
        std::span<const ResidueCode> choices;
    };

    template <typename Visit>
    void vary_from(std::size_t first_site, int mods_left, const Visit& visit) {
        visit(form_);
        for (std::size_t s = first_site; mods_left > 0 && s < sites_.size(); ++s) {
            const auto& [position, choices] = sites_[s];
            for (const ResidueCode code : choices.subspan(1)) {
                form_[position] = code;
                const int left = mods_left - alphabet_[code].variable_mods;
                if (left >= 0) vary_from(s + 1, left, visit);
            }
            form_[position] = choices.front();
        }
    }

    const Alphabet& alphabet_;
    Peptide form_;
    StaticVector<Site, max_peptide_length> sites_;  ///< The residues that have a choice.
};

}  // namespace ionpilot
