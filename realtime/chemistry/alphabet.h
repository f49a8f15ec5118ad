#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "chemistry/modification.h"
#include "chemistry/peptide.h"

namespace ionpilot {

/// Every residue that a set of modifications can make, each under a one-byte code.
/// Codes of residues without an end modification come first, so they fit in a vector register's table.
class Alphabet {
public:
    using ModificationId = std::int8_t;
    static constexpr ModificationId unmodified = -1;

    struct Symbol {
        char letter = 0;
        ModificationId side_chain = unmodified;
        ModificationId n_term = unmodified;
        ModificationId c_term = unmodified;
        std::uint8_t variable_mods = 0;
        bool phosphorylated = false;
        Mass mass = 0;

        bool operator==(const Symbol&) const = default;
    };

    /// Where in its peptide and protein a residue stands.
    enum class Place : std::uint8_t { inside, first, first_in_protein, last, last_in_protein };

    /// A site carries one modification: a variable one takes the place of a fixed one.
    /// Throws InputError when two fixed modifications claim one site or the codes run out.
    Alphabet(std::span<const Modification> fixed, std::span<const Modification> variable);

    [[nodiscard]] const Symbol& operator[](ResidueCode code) const noexcept { return symbols_[code]; }
    [[nodiscard]] std::size_t size() const noexcept { return symbols_.size(); }
    /// Codes below this one carry no end modification.
    [[nodiscard]] std::size_t inside_codes() const noexcept { return inside_codes_; }
    [[nodiscard]] const Modification& modification(ModificationId id) const noexcept {
        return modifications_[static_cast<std::size_t>(id)];
    }

    /// The codes that a capital letter can take at a place. The first has no variable modification.
    /// Empty for a letter that has no mass.
    [[nodiscard]] std::span<const ResidueCode> choices(char letter, Place place) const noexcept {
        return choices_[static_cast<std::size_t>(place)][letter - 'A'];
    }

    [[nodiscard]] Mass mass(const Peptide& peptide) const noexcept;
    [[nodiscard]] std::string letters(const Peptide& peptide) const;
    [[nodiscard]] std::string proforma(const Peptide& peptide) const;

    /// Equal for forms of one sequence, whatever their modifications, with I the same as L.
    [[nodiscard]] std::uint64_t sequence_key(const Peptide& peptide) const noexcept;

    /// The code for a letter at a place with the named modifications, or 0. Fixed ones need not be named.
    [[nodiscard]] ResidueCode find(char letter, Place place, std::string_view side_chain,
                                   std::string_view end) const noexcept;

    /// The inverse of `proforma`, where fixed modifications may be left out. Throws InputError.
    [[nodiscard]] Peptide parse(std::string_view proforma) const;

    /// The code of a residue that need not be among the `choices`, such as a library's. A modification is the
    /// same as a known one of its mass. Codes that were given out before stay as they are. Returns 0 if the
    /// codes have run out, or the residue would weigh too little.
    [[nodiscard]] ResidueCode adopt(char letter, const std::optional<Modification>& side_chain,
                                    const std::optional<Modification>& end);

private:
    [[nodiscard]] std::optional<ModificationId> id_for(const std::optional<Modification>& wanted);
    void add_choices(char letter, Place place);
    [[nodiscard]] std::vector<ModificationId> options(char letter, Place place) const;
    [[nodiscard]] ResidueCode code_for(Symbol symbol);

    std::vector<Modification> modifications_;  ///< The fixed ones first.
    std::size_t fixed_count_;
    std::vector<Symbol> symbols_;
    std::size_t inside_codes_ = 0;
    std::array<std::array<std::vector<ResidueCode>, 26>, 5> choices_;
};

}  // namespace ionpilot
