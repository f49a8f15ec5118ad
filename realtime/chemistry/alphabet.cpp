#include "chemistry/alphabet.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/core.h>

#include "base/input_error.h"
#include "chemistry/mass.h"
#include "chemistry/residue.h"

namespace ionpilot {
namespace {

bool reaches(Modification::Site site, Alphabet::Place place) {
    using Place = Alphabet::Place;
    switch (site) {
        case Modification::Site::residue:
            return place == Place::inside;
        case Modification::Site::peptide_n_term:
            return place == Place::first || place == Place::first_in_protein;
        case Modification::Site::peptide_c_term:
            return place == Place::last || place == Place::last_in_protein;
        case Modification::Site::protein_n_term:
            return place == Place::first_in_protein;
        case Modification::Site::protein_c_term:
            return place == Place::last_in_protein;
    }
    return false;
}

/// Removes `opener`, a name and "]" from the front of `text` and returns the name, if they are there.
std::string_view take_bracketed(std::string_view& text, std::string_view opener) {
    const std::size_t close = text.find(']');
    if (!text.starts_with(opener) || close == std::string_view::npos) return {};
    const std::string_view name = text.substr(opener.size(), close - opener.size());
    text.remove_prefix(close + 1);
    return name;
}

}  // namespace

Alphabet::Alphabet(std::span<const Modification> fixed, std::span<const Modification> variable)
    : modifications_(fixed.begin(), fixed.end()), fixed_count_(fixed.size()), symbols_(1) {
    modifications_.insert(modifications_.end(), variable.begin(), variable.end());
    if (modifications_.size() > std::numeric_limits<ModificationId>::max()) {
        throw InputError("more than 127 modifications; remove some");
    }
    for (const char letter : residue_letters) add_choices(letter, Place::inside);
    inside_codes_ = symbols_.size();
    for (const Place place : {Place::first, Place::first_in_protein, Place::last, Place::last_in_protein}) {
        for (const char letter : residue_letters) add_choices(letter, place);
    }
}

/// What one site can carry: its fixed modification or none, and then each variable one of another mass.
std::vector<Alphabet::ModificationId> Alphabet::options(char letter, Place place) const {
    std::vector<ModificationId> ids{unmodified};
    for (std::size_t id = 0; id < modifications_.size(); ++id) {
        const Modification& candidate = modifications_[id];
        if (!reaches(candidate.site, place) || !candidate.fits(letter)) continue;
        const auto repeats = [&](ModificationId other) {
            return other != unmodified && modification(other).mass == candidate.mass;
        };
        if (std::ranges::any_of(ids, repeats)) continue;
        if (id >= fixed_count_) {
            ids.push_back(static_cast<ModificationId>(id));
        } else if (ids.front() == unmodified) {
            ids.front() = static_cast<ModificationId>(id);
        } else {
            throw InputError(
                fmt::format(R"(the fixed modifications "{}" and "{}" claim one site; make one variable)",
                            modification(ids.front()).text(), candidate.text()));
        }
    }
    return ids;
}

void Alphabet::add_choices(char letter, Place place) {
    const bool at_n_term = place == Place::first || place == Place::first_in_protein;
    const auto ends = place == Place::inside ? std::vector{unmodified} : options(letter, place);
    for (const ModificationId end : ends) {
        for (const ModificationId side_chain : options(letter, Place::inside)) {
            Symbol symbol{.letter = letter, .side_chain = side_chain};
            (at_n_term ? symbol.n_term : symbol.c_term) = end;
            choices_[static_cast<std::size_t>(place)][letter - 'A'].push_back(code_for(symbol));
        }
    }
}

ResidueCode Alphabet::code_for(Symbol symbol) {
    constexpr Mass lightest_residue = 20;
    symbol.mass = residue_mass(symbol.letter);
    for (const ModificationId id : {symbol.side_chain, symbol.n_term, symbol.c_term}) {
        if (id == unmodified) continue;
        symbol.mass += modification(id).mass;
        symbol.phosphorylated |= modification(id).is_phosphorylation();
        if (static_cast<std::size_t>(id) >= fixed_count_) ++symbol.variable_mods;
        if (symbol.mass < lightest_residue) {
            throw InputError(fmt::format(R"(modification "{}" takes more mass from {} than it can lose)",
                                         modification(id).text(), symbol.letter));
        }
    }
    const auto code = static_cast<std::size_t>(std::ranges::find(symbols_, symbol) - symbols_.begin());
    if (code > std::numeric_limits<ResidueCode>::max()) {
        throw InputError(
            "the modifications make more than 255 kinds of residue; remove one that goes on a peptide's or "
            "protein's end, or limit it to some residues");
    }
    if (code == symbols_.size()) symbols_.push_back(symbol);
    return static_cast<ResidueCode>(code);
}

std::optional<Alphabet::ModificationId> Alphabet::id_for(const std::optional<Modification>& wanted) {
    constexpr Mass same_mass = 0.001;
    if (!wanted) return unmodified;
    const auto weighs_as_much = [&](const Modification& known) {
        return std::abs(known.mass - wanted->mass) < same_mass;
    };
    auto found = std::ranges::find_if(modifications_, [&](const Modification& known) {
        return weighs_as_much(known) && known.fits(wanted->residues.front()) &&
               (known.site == Modification::Site::residue) == (wanted->site == Modification::Site::residue);
    });
    if (found == modifications_.end()) {
        if (modifications_.size() == std::numeric_limits<ModificationId>::max()) return std::nullopt;
        found = modifications_.insert(found, *wanted);
    }
    return static_cast<ModificationId>(found - modifications_.begin());
}

ResidueCode Alphabet::adopt(char letter, const std::optional<Modification>& side_chain,
                            const std::optional<Modification>& end) {
    const std::optional<ModificationId> of_side_chain = id_for(side_chain);
    const std::optional<ModificationId> of_end = id_for(end);
    if (!of_side_chain || !of_end) return 0;
    Symbol symbol{.letter = letter, .side_chain = *of_side_chain};
    (end && end->site == Modification::Site::peptide_c_term ? symbol.c_term : symbol.n_term) = *of_end;
    try {
        return code_for(symbol);
    } catch (const InputError&) {
        return 0;
    }
}

Mass Alphabet::mass(const Peptide& peptide) const noexcept {
    Mass total = water_mass;
    for (const ResidueCode code : peptide) total += symbols_[code].mass;
    return total;
}

std::string Alphabet::letters(const Peptide& peptide) const {
    std::string text;
    for (const ResidueCode code : peptide) text += symbols_[code].letter;
    return text;
}

std::string Alphabet::proforma(const Peptide& peptide) const {
    std::string text;
    for (const ResidueCode code : peptide) {
        const Symbol& symbol = symbols_[code];
        if (symbol.n_term != unmodified) text += '[' + modification(symbol.n_term).name + "]-";
        text += symbol.letter;
        if (symbol.side_chain != unmodified) text += '[' + modification(symbol.side_chain).name + ']';
        if (symbol.c_term != unmodified) text += "-[" + modification(symbol.c_term).name + ']';
    }
    return text;
}

std::uint64_t Alphabet::sequence_key(const Peptide& peptide) const noexcept {
    SequenceHash hash;
    for (const ResidueCode code : peptide) hash.add(symbols_[code].letter);
    return hash.value();
}

ResidueCode Alphabet::find(char letter, Place place, std::string_view side_chain,
                           std::string_view end) const noexcept {
    const auto is = [this](ModificationId id, std::string_view name) {
        return name.empty() || (id != unmodified && modification(id).name == name);
    };
    if (residue_mass(letter) == 0) return 0;
    // An empty name takes the first choice, which is the one without a variable modification.
    for (const ResidueCode code : choices(letter, place)) {
        const Symbol& symbol = symbols_[code];
        if (is(symbol.side_chain, side_chain) && is(std::max(symbol.n_term, symbol.c_term), end)) return code;
    }
    return 0;
}

Peptide Alphabet::parse(std::string_view proforma) const {
    Peptide peptide;
    std::string_view rest = proforma;
    std::string_view end = take_bracketed(rest, "[");
    if (!end.empty() && rest.starts_with('-')) rest.remove_prefix(1);
    while (!rest.empty()) {
        const char letter = rest.front();
        rest.remove_prefix(1);
        const std::string_view side_chain = take_bracketed(rest, "[");
        if (!peptide.empty()) end = take_bracketed(rest, "-[");
        ResidueCode code = 0;
        if (peptide.empty() || rest.empty()) {
            code = find(letter, peptide.empty() ? Place::first : Place::last, side_chain, end);
            const Place in_protein = peptide.empty() ? Place::first_in_protein : Place::last_in_protein;
            if (code == 0) code = find(letter, in_protein, side_chain, end);
        } else {
            code = find(letter, Place::inside, side_chain, end);
        }
        if (code == 0 || peptide.full()) {
            throw InputError(fmt::format(
                R"(peptide "{}", residue {}: not a residue with the method's modifications, or past the {}th)",
                proforma, peptide.size() + 1, max_peptide_length));
        }
        peptide.push_back(code);
    }
    return peptide;
}

}  // namespace ionpilot
