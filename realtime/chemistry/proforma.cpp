#include "chemistry/proforma.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "base/input_error.h"
#include "base/names.h"
#include "chemistry/mass.h"
#include "chemistry/residue.h"

namespace ionpilot {
namespace {

Mass mass_of_proforma_tag(std::string_view tag) {
    tag = trim(tag.substr(0, tag.find('|')));
    if (tag.starts_with("U:") || tag.starts_with("u:")) tag.remove_prefix(2);
    // Some programs write a residue's whole mass this way, so it must not be taken for a difference.
    if (!tag.empty() && tag.find_first_not_of("0123456789.") == std::string_view::npos)
        throw InputError(fmt::format("[{}] has no sign; give the change in mass, as in [+15.9949]", tag));
    return Modification::parse(fmt::format("{}@N-term", tag)).mass;
}

/// Removes the bracketed modifications that open `text`, and sums them.
std::optional<Mass> take_proforma_tags(std::string_view& text) {
    std::optional<Mass> sum;
    while (text.starts_with('[')) {
        const std::size_t end = text.find(']');
        if (end == std::string_view::npos) throw InputError("a [ is never closed");
        sum = sum.value_or(0) + mass_of_proforma_tag(text.substr(1, end - 1));
        text.remove_prefix(end + 1);
    }
    return sum;
}

Mass fixed_mass_at(std::span<const Modification> fixed_mods, Modification::Site site, char letter) {
    const auto found = std::ranges::find_if(
        fixed_mods, [&](const Modification& mod) { return mod.site == site && mod.fits(letter); });
    return found == fixed_mods.end() ? 0 : found->mass;
}

Charge proforma_charge(std::string_view text) {
    if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
    Charge charge = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), charge);
    if (error != std::errc{} || end != text.end() || charge < 1)
        throw InputError("expected a charge after /");
    return charge;
}

}  // namespace

Peptidoform parse_proforma(std::string_view text, std::span<const Modification> fixed_mods) {
    using Site = Modification::Site;
    const std::optional<Mass> n_term = take_proforma_tags(text);
    if (n_term && text.starts_with('-')) text.remove_prefix(1);

    // ProForma ignores case, but a few small letters among capitals are some programs' mark of a
    // modification.
    const char first_letter = !text.empty() && text.front() >= 'a' ? 'a' : 'A';
    Peptidoform peptide{.mass = water_mass};
    while (!text.empty() && text.front() >= first_letter && text.front() < first_letter + 26) {
        const auto letter = static_cast<char>(text.front() - first_letter + 'A');
        if (residue_mass(letter) == 0) break;
        text.remove_prefix(1);
        peptide.sequence += letter;
        peptide.mass += residue_mass(letter) +
                        take_proforma_tags(text).value_or(fixed_mass_at(fixed_mods, Site::residue, letter));
    }
    if (text.starts_with("-[")) text.remove_prefix(1);
    const std::optional<Mass> c_term = take_proforma_tags(text);
    if (text.starts_with('/')) peptide.charge = proforma_charge(std::exchange(text, {}).substr(1));
    if (!text.empty() || peptide.sequence.empty()) {
        throw InputError(
            fmt::format("expected a residue after the first {}; write ProForma, as in PEM[Oxidation]K",
                        peptide.sequence.size()));
    }
    peptide.mass +=
        n_term.value_or(fixed_mass_at(fixed_mods, Site::peptide_n_term, peptide.sequence.front())) +
        c_term.value_or(fixed_mass_at(fixed_mods, Site::peptide_c_term, peptide.sequence.back()));
    return peptide;
}

}  // namespace ionpilot
