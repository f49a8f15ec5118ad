#include "chemistry/modification.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "base/input_error.h"
#include "base/names.h"
#include "chemistry/residue.h"

namespace ionpilot {
namespace {

constexpr Mass phosphorylation_mass = 79.966331;
constexpr Mass max_modification_mass = 3000;

struct UnimodEntry {
    std::string_view name;
    Mass mass;
    std::string_view alias;
};

constexpr std::array<UnimodEntry, 37> unimod_entries{{
    {"Acetyl", 42.010565, "Acetylation"},
    {"Amidated", -0.984016, "Amidation"},
    {"Ammonia-loss", -17.026549},
    {"Biotin", 226.077598},
    {"Carbamidomethyl", 57.021464, "Carbamidomethylation"},
    {"Carbamyl", 43.005814, "Carbamylation"},
    {"Carboxymethyl", 58.005479},
    {"Crotonyl", 68.026215},
    {"Deamidated", 0.984016, "Deamidation"},
    {"Dehydrated", -18.010565},
    {"Dimethyl", 28.031300},
    {"Dioxidation", 31.989829},
    {"Formyl", 27.994915},
    {"GG", 114.042927, "GlyGly"},
    {"Gln->pyro-Glu", -17.026549},
    {"Glu->pyro-Glu", -18.010565},
    {"Hex", 162.052824},
    {"HexNAc", 203.079373},
    {"iTRAQ4plex", 144.102063},
    {"iTRAQ8plex", 304.205360},
    {"Label:13C(6)", 6.020129},
    {"Label:13C(6)15N(2)", 8.014199},
    {"Label:13C(6)15N(4)", 10.008269},
    {"Malonyl", 86.000394},
    {"Methyl", 14.015650, "Methylation"},
    {"Methylthio", 45.987721},
    {"Nethylmaleimide", 125.047679},
    {"Nitro", 44.985078},
    {"Oxidation", 15.994915},
    {"Phospho", phosphorylation_mass, "Phosphorylation"},
    {"Propionamide", 71.037114},
    {"Propionyl", 56.026215},
    {"Succinyl", 100.016044},
    {"Sulfo", 79.956815},
    {"TMT6plex", 229.162932, "TMT10plex"},
    {"TMTpro", 304.207146, "TMT16plex"},
    {"Trimethyl", 42.046950},
}};

/// In the order of Modification::Site.
constexpr std::array<std::string_view, 5> site_names{"", "N-term", "C-term", "Protein N-term",
                                                     "Protein C-term"};

[[noreturn]] void refuse_modification(std::string_view text, std::string_view cause) {
    throw InputError(fmt::format(R"(modification "{}": {})", text, cause));
}

void read_name_or_mass(std::string_view what, std::string_view text, Modification& modification) {
    const std::string key = name_key(what);
    for (const UnimodEntry& entry : unimod_entries) {
        if (key.empty() || (key != name_key(entry.name) && key != name_key(entry.alias))) continue;
        modification.name = entry.name;
        modification.mass = entry.mass;
        return;
    }
    if (what.starts_with('+')) what.remove_prefix(1);
    const auto [end, error] = std::from_chars(what.begin(), what.end(), modification.mass);
    if (error != std::errc{} || end != what.end()) {
        std::string names;
        for (const UnimodEntry& entry : unimod_entries) names += fmt::format(", {}", entry.name);
        refuse_modification(
            text, fmt::format("unknown name; give a mass such as +15.9949, or one of{}", &names[1]));
    }
    const Mass size = std::abs(modification.mass);
    if (std::isnan(size) || size < 0.001 || size > max_modification_mass) {
        refuse_modification(
            text, fmt::format("the mass must be 0.001 to {} Da, up or down", max_modification_mass));
    }
    modification.name = fmt::format("{:+}", modification.mass);
}

void read_site(std::string_view where, std::string_view text, Modification& modification) {
    std::string letters = name_key(where);
    if (letters.starts_with("any")) letters.erase(0, 3);
    for (std::size_t site = 1; site < site_names.size(); ++site) {
        const std::string key = name_key(site_names[site]);
        if (!letters.starts_with(key)) continue;
        modification.site = static_cast<Modification::Site>(site);
        // "N-terminus" must not be read as the N-terminus with the residues I, N, U and S.
        letters.erase(
            0, key.size() + (letters.starts_with(key + "inus") || letters.starts_with(key + "inal") ? 4 : 0));
        break;
    }
    const bool at_an_end = modification.site != Modification::Site::residue;
    const bool is_a_word =
        !at_an_end && std::ranges::any_of(where, [](char c) { return c >= 'a' && c <= 'z'; });
    for (const char lower : letters) modification.residues += static_cast<char>(lower - 'a' + 'A');
    const bool all_known =
        std::ranges::all_of(modification.residues, [](char c) { return residue_mass(c) > 0; });
    if (is_a_word || !all_known || (letters.empty() && !at_an_end)) {
        refuse_modification(text,
                            "after @ give capital residue letters such as STY, or N-term, C-term, "
                            "Protein N-term or Protein C-term, with letters if it needs them");
    }
}

}  // namespace

Modification Modification::parse(std::string_view text) {
    const std::size_t at = text.rfind('@');
    if (at == std::string_view::npos) refuse_modification(text, R"(say where it goes, as in "Oxidation@M")");
    Modification modification;
    read_name_or_mass(trim(text.substr(0, at)), text, modification);
    read_site(text.substr(at + 1), text, modification);
    return modification;
}

std::string Modification::text() const {
    const std::string_view end = site_names[static_cast<std::size_t>(site)];
    return fmt::format("{}@{}{}{}", name, end, end.empty() || residues.empty() ? "" : " ", residues);
}

bool Modification::fits(char letter) const noexcept {
    return residues.empty() || residues.find(letter) != std::string::npos;
}

bool Modification::is_phosphorylation() const noexcept {
    return std::abs(mass - phosphorylation_mass) < 0.005;
}

}  // namespace ionpilot
