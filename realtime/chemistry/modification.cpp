#include "chemistry/modification.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include "base/input_error.h"
#include "base/names.h"
#include "chemistry/residue.h"
#include "chemistry/unimod.h"

namespace ionpilot {
namespace {

constexpr Mass phosphorylation_mass = 79.966331;
constexpr Mass max_modification_mass = 3000;

struct UnimodEntry {
    std::string_view name;
    int accession;
    Mass mass;
    std::string_view alias;

    [[nodiscard]] bool answers_to(const std::string& key) const {
        return key == name_key(name) || key == name_key(alias) || key == fmt::format("unimod{}", accession);
    }
};

constexpr std::array<UnimodEntry, 53> unimod_entries{{
    {"Acetyl", 1, 42.010565, "Acetylation"},
    {"Amidated", 2, -0.984016, "Amidation"},
    {"Ammonia-loss", 385, -17.026549},
    {"Biotin", 3, 226.077598},
    {"Butyryl", 1289, 70.041865},
    {"Carbamidomethyl", 4, 57.021464, "Carbamidomethylation"},
    {"Carbamyl", 5, 43.005814, "Carbamylation"},
    {"Carboxy", 299, 43.989829},
    {"Carboxymethyl", 6, 58.005479},
    {"Cation:Na", 30, 21.981943},
    {"Crotonyl", 1363, 68.026215},
    {"Cysteinyl", 312, 119.004099},
    {"Deamidated", 7, 0.984016, "Deamidation"},
    {"Dehydrated", 23, -18.010565},
    {"Dimethyl", 36, 28.031300},
    {"Dimethyl:2H(4)", 199, 32.056407},
    {"Dimethyl:2H(4)13C(2)", 510, 34.063117},
    {"Dimethyl:2H(6)13C(2)", 330, 36.075670},
    {"Dioxidation", 425, 31.989829},
    {"Formyl", 122, 27.994915},
    {"GG", 121, 114.042927, "GlyGly"},
    {"Gln->pyro-Glu", 28, -17.026549},
    {"Glu->pyro-Glu", 27, -18.010565},
    {"Hex", 41, 162.052824},
    {"HexNAc", 43, 203.079373},
    {"iTRAQ4plex", 214, 144.102063},
    {"iTRAQ8plex", 730, 304.205360},
    {"Label:13C(6)", 188, 6.020129},
    {"Label:13C(6)15N(2)", 259, 8.014199},
    {"Label:13C(6)15N(4)", 267, 10.008269},
    {"Label:2H(4)", 481, 4.025107},
    {"Lactylation", 2114, 72.021129},
    {"Malonyl", 747, 86.000394},
    {"Methyl", 34, 14.015650, "Methylation"},
    {"Methylthio", 39, 45.987721},
    {"mTRAQ", 888, 140.094963},
    {"mTRAQ:13C(3)15N(1)", 889, 144.102063},
    {"mTRAQ:13C(6)15N(2)", 1302, 148.109162},
    {"Myristoyl", 45, 210.198366},
    {"Nethylmaleimide", 108, 125.047679},
    {"Nitro", 354, 44.985078},
    {"Oxidation", 35, 15.994915},
    {"Palmitoyl", 47, 238.229666},
    {"Phospho", 21, phosphorylation_mass, "Phosphorylation"},
    {"Propionamide", 24, 71.037114},
    {"Propionyl", 58, 56.026215},
    {"Pyro-carbamidomethyl", 26, 39.994915},
    {"Succinyl", 64, 100.016044},
    {"Sulfo", 40, 79.956815},
    {"TMT6plex", 737, 229.162932, "TMT10plex"},
    {"TMTpro", 2016, 304.207146, "TMT16plex"},
    {"Trimethyl", 37, 42.046950},
    {"Trioxidation", 345, 47.984744},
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
        if (key.empty() || !entry.answers_to(key)) continue;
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

std::optional<int> unimod_accession(std::string_view name) noexcept {
    const auto* const entry = std::ranges::find(unimod_entries, name, &UnimodEntry::name);
    return entry != unimod_entries.end() ? std::optional(entry->accession) : std::nullopt;
}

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
