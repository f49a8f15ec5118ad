#include "library/modification_spellings.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include <fmt/core.h>

#include "base/input_error.h"
#include "base/names.h"
#include "chemistry/mass.h"
#include "chemistry/modification.h"
#include "chemistry/residue.h"
#include "formats/fields.h"
#include "library/library_source.h"
#include "library/stated_precursor.h"

namespace ionpilot {
namespace {

/// Other programs' words, as `name_key` gives them: NIST, SpectraST, MaxQuant, SCIEX, Spectronaut, DIA-NN,
/// PSI-MOD.
constexpr auto modification_synonyms = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"Acetyl", "ac 1ac c2h2o"},
    {"Carbamidomethyl", "cam c2h3no mod01060 mod00397"},
    {"Carbamyl", "crm"},
    {"Deamidated", "de dea deamide"},
    {"Dimethyl", "dimethnter0 dimethlys0"},
    {"Dimethyl:2H(4)", "dimethnter4 dimethlys4"},
    {"Dimethyl:2H(4)13C(2)", "dimethnter6 dimethlys6"},
    {"Dimethyl:2H(6)13C(2)", "dimethnter8 dimethlys8"},
    {"GG", "gl"},
    {"Gln->pyro-Glu", "pgq"},
    {"Glu->pyro-Glu", "pge"},
    {"iTRAQ4plex", "itraq itraq4"},
    {"iTRAQ8plex", "itraq8"},
    {"Label:13C(6)", "lys6 arg6"},
    {"Label:13C(6)15N(2)", "lys8"},
    {"Label:13C(6)15N(4)", "arg10"},
    {"Label:2H(4)", "lys4"},
    {"Methylthio", "mmts"},
    {"mTRAQ:13C(3)15N(1)", "mtraqn4 mtraqk4"},
    {"Oxidation", "o ox oxi mod00719"},
    {"Phospho", "ph pho phos ho3p hpo3 mod00046 mod00047 mod00048"},
    {"Pyro-carbamidomethyl", "pyrocmc pyrocam pcm"},
    {"TMT6plex", "tmt tmt6 tmt10 tmt11plex"},
    {"TMTpro", "tmt16 tmt18plex tmtpro16plex"},
});

/// Where modifications usually are. A rounded mass is taken for the first that it fits.
const std::vector<Modification>& usual_modifications() {
    static const std::vector<Modification> all = [] {
        std::vector<Modification> list;
        std::string_view texts =
            "Carbamidomethyl@C,Oxidation@MWPHC,Phospho@STYH,Deamidated@NQR,Gln->pyro-Glu@N-term Q,"
            "Glu->pyro-Glu@N-term E,Pyro-carbamidomethyl@C,Ammonia-loss@N-term,Ammonia-loss@N,Dehydrated@STD,"
            "Amidated@C-term,GG@K,Methyl@KRHDE,Label:13C(6)@KRL,Label:13C(6)15N(2)@K,Label:13C(6)15N(4)@R,"
            "Label:2H(4)@K,Carboxymethyl@C,Methylthio@C,Propionamide@C,Nethylmaleimide@C,Cysteinyl@C,"
            "Dioxidation@MWC,Trioxidation@C,Nitro@YW,Sulfo@Y,Cation:Na@DE,Carboxy@E,HexNAc@NST,Hex@KNST,"
            "Succinyl@K,Malonyl@K,Crotonyl@K,Butyryl@K,Lactylation@K,Palmitoyl@C,Myristoyl@N-term G,"
            "Carbamidomethyl@N-term,Dimethyl@R";
        while (!texts.empty()) list.push_back(Modification::parse(take_until(texts, ',')));
        for (const char* of_amines :
             {"Acetyl", "Carbamyl", "TMT6plex", "TMTpro", "iTRAQ4plex", "iTRAQ8plex", "Dimethyl",
              "Dimethyl:2H(4)", "Dimethyl:2H(4)13C(2)", "Dimethyl:2H(6)13C(2)", "mTRAQ", "mTRAQ:13C(3)15N(1)",
              "mTRAQ:13C(6)15N(2)", "Formyl", "Propionyl", "Biotin"}) {
            for (const char* site : {"K", "N-term"})
                list.push_back(Modification::parse(fmt::format("{}@{}", of_amines, site)));
        }
        list.push_back(Modification::parse("Trimethyl@K"));
        return list;
    }();
    return all;
}

/// All about a position that decides what a spelling means there.
struct SpelledSite {
    char letter = 0;
    Modification::Site kind = Modification::Site::residue;
    bool first = false;
    bool last = false;

    SpelledSite(std::string_view sequence, int position) {
        const int length = static_cast<int>(sequence.size());
        letter = sequence[static_cast<std::size_t>(std::clamp(position, 0, length - 1))];
        if (position < 0) kind = Modification::Site::peptide_n_term;
        if (position == length) kind = Modification::Site::peptide_c_term;
        first = position <= 0;
        last = position >= length - 1;
    }

    [[nodiscard]] bool suits(const Modification& usual) const noexcept {
        if (!usual.fits(letter)) return false;
        if (usual.site == Modification::Site::peptide_n_term) return first;
        if (usual.site == Modification::Site::peptide_c_term) return last;
        return kind == Modification::Site::residue;
    }

    [[nodiscard]] std::string name() const {
        if (kind == Modification::Site::residue) return {letter};
        return kind == Modification::Site::peptide_n_term ? "the N-terminus" : "the C-terminus";
    }

    [[nodiscard]] Mass unmodified_mass() const noexcept {
        if (kind == Modification::Site::peptide_n_term) return hydrogen_mass;
        return kind == Modification::Site::peptide_c_term ? water_mass - hydrogen_mass : residue_mass(letter);
    }
};

std::optional<PlacedModification> modification_called(std::string_view name) {
    try {
        const Modification found = Modification::parse(fmt::format("{}@N-term", name));
        return PlacedModification{.name = found.name, .mass = found.mass};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// No change at all gives a modification without a name.
std::optional<PlacedModification> usual_modification_of(Mass change, Mass tolerance,
                                                        const SpelledSite& site) {
    if (std::abs(change) <= tolerance) return PlacedModification{};
    for (const Modification& usual : usual_modifications()) {
        if (std::abs(usual.mass - change) <= tolerance && site.suits(usual))
            return PlacedModification{.name = usual.name, .mass = usual.mass};
    }
    return std::nullopt;
}

std::optional<PlacedModification> unnamed_modification_of(Mass change) {
    return modification_called(fmt::format("{:+.6f}", change));
}

/// A number with a sign is a change in mass. One without may instead be the mass of the modified residue.
std::optional<PlacedModification> modification_by_mass(std::string_view text, Mass value,
                                                       const SpelledSite& site) {
    const std::size_t point = text.find('.');
    const std::size_t decimals = point == std::string_view::npos ? 0 : text.size() - point - 1;
    const Mass tolerance = decimals == 0 ? 0.5 : std::max(std::pow(0.1, decimals), 0.001);
    const bool may_be_whole = fields::is_digit(text.front());
    const Mass over_unmodified = value - site.unmodified_mass();
    if (may_be_whole) {
        if (auto usual = usual_modification_of(over_unmodified, tolerance, site)) return usual;
    }
    if (auto usual = usual_modification_of(value, tolerance, site)) return usual;
    if (decimals < 2) return std::nullopt;
    return unnamed_modification_of(may_be_whole && over_unmodified > 0 ? over_unmodified : value);
}

std::optional<PlacedModification> modification_by_name(std::string_view name, char letter) {
    // Sites follow a name as "Oxidation (M)", "Oxidation@M" or "Oxidation[M]".
    const std::string key = name_key(name.substr(0, std::min(name.find(" ("), name.find_first_of("@["))));
    if ((key == "pyroglu" || key == "gl") && (letter == 'Q' || letter == 'E'))
        return modification_called(letter == 'Q' ? "Gln->pyro-Glu" : "Glu->pyro-Glu");
    for (auto [unimod_name, synonyms] : modification_synonyms) {
        while (!synonyms.empty())
            if (fields::take_word(synonyms) == key) return modification_called(unimod_name);
    }
    return fields::number(key) ? std::nullopt : modification_called(key);
}

/// ProForma may give several descriptions with bars between them. The first that is known counts.
std::optional<PlacedModification> modification_spelled(std::string_view spelling, const SpelledSite& site) {
    while (!spelling.empty()) {
        std::string_view text = take_until(spelling, '|');
        for (const std::string_view prefix : {"U:", "M:", "OBS:", "FORMULA:"})
            if (fields::equal_in_any_case(text.substr(0, prefix.size()), prefix))
                text.remove_prefix(prefix.size());
        // SpectraST names a user's modification after the residue's whole mass, as in USM_C_160.030649.
        if (text.starts_with("USM_")) text.remove_prefix(text.rfind('_') + 1);
        const std::optional<double> mass = fields::number(text);
        auto found =
            mass ? modification_by_mass(trim(text), *mass, site) : modification_by_name(text, site.letter);
        if (found) return found;
    }
    return std::nullopt;
}

bool is_usual_at(const PlacedModification& modification, Modification::Site site, char letter) {
    return std::ranges::any_of(usual_modifications(), [&](const Modification& usual) {
        return usual.site == site && usual.name == modification.name && usual.fits(letter);
    });
}

void move_to_termini(LibraryEntry& entry) {
    using Site = Modification::Site;
    std::vector<PlacedModification>& all = entry.modifications;
    const char first = entry.sequence.front();
    const int length = static_cast<int>(entry.sequence.size());
    bool n_terminus_free =
        std::ranges::count(all, PlacedModification::n_terminus, &PlacedModification::position) == 0;
    for (PlacedModification& modification : all) {
        if (modification.position == length - 1 && modification.name == "Amidated") ++modification.position;
        if (modification.position != 0 || !is_usual_at(modification, Site::peptide_n_term, first)) continue;
        const bool named_twice = std::ranges::count(all, modification) > 1;
        if (n_terminus_free && (named_twice || !is_usual_at(modification, Site::residue, first))) {
            modification.position = PlacedModification::n_terminus;
            n_terminus_free = false;
        }
    }
}

/// Pyro-carbamidomethyl is a cysteine's whole change, though some write it on the terminus or beside the
/// Carbamidomethyl that it includes.
void fold_pyro_carbamidomethyl(std::vector<PlacedModification>& all) {
    const auto pyro = std::ranges::find(all, "Pyro-carbamidomethyl", &PlacedModification::name);
    if (pyro == all.end() || pyro->position > 0) return;
    pyro->position = 0;
    std::erase_if(all,
                  [](const PlacedModification& m) { return m.position == 0 && m.name == "Carbamidomethyl"; });
}

/// Such a one may carry a Carbamidomethyl that the library leaves unwritten.
bool has_bare_cysteine(std::string_view sequence, std::span<const WrittenModification> written) {
    for (int i = 0; i < std::ssize(sequence); ++i) {
        if (sequence[static_cast<std::size_t>(i)] == 'C' &&
            std::ranges::count(written, i, &WrittenModification::position) == 0)
            return true;
    }
    return false;
}

[[noreturn]] void refuse_spelling(std::string_view spelling) {
    throw UnusableEntry("an entry with an unknown modification; give its exact mass", spelling);
}

}  // namespace

void ModificationSpellings::place(std::span<const WrittenModification> written,
                                  std::optional<Mass> stated_mass, LibraryEntry& entry) {
    constexpr std::size_t max_modifications = 200;
    if (written.size() > max_modifications)
        throw UnusableEntry("an entry with over 200 modifications", entry.sequence);
    entry.modifications.clear();
    std::vector<WrittenModification> unknown;
    for (const WrittenModification each : written) {
        const std::optional<PlacedModification>& meant = meaning_of(each, entry.sequence);
        if (!meant) unknown.push_back(each);
        if (meant && !meant->name.empty())
            entry.modifications.push_back({each.position, meant->name, meant->mass});
    }
    if (unknown.empty()) return;
    if (!stated_mass || has_bare_cysteine(entry.sequence, written)) refuse_spelling(unknown.front().spelling);
    infer(unknown, *stated_mass - modified_mass(entry), entry.sequence);
    place(written, std::nullopt, entry);
}

std::optional<PlacedModification>& ModificationSpellings::meaning_of(WrittenModification written,
                                                                     std::string_view sequence) {
    const SpelledSite site(sequence, written.position);
    std::string key{site.letter, static_cast<char>(site.kind), site.first ? 'f' : ' ', site.last ? 'l' : ' '};
    key += written.spelling;
    const auto [known, is_new] = known_.try_emplace(std::move(key));
    if (!is_new) return known->second;
    std::string spelling(written.spelling);
    if (const std::optional<Mass> mass = fields::number(spelling)) {
        if (masses_ == WrittenMasses::exact) return known->second = unnamed_modification_of(*mass);
        if (masses_ == WrittenMasses::rounded_changes && fields::is_digit(spelling.front()))
            spelling.insert(0, 1, '+');
    }
    return known->second = modification_spelled(spelling, site);
}

/// They get equal shares. Where they are not all alike, only a usual modification makes that credible.
void ModificationSpellings::infer(std::span<const WrittenModification> unknown, Mass lacking,
                                  std::string_view sequence) {
    constexpr Mass rounding = 0.003;
    const Mass share = std::round(1000 * lacking / static_cast<double>(unknown.size())) / 1000;
    const auto site_of = [&](WrittenModification each) { return SpelledSite(sequence, each.position); };
    const bool alike = std::ranges::all_of(unknown, [&](WrittenModification each) {
        return each.spelling == unknown.front().spelling &&
               site_of(each).name() == site_of(unknown.front()).name();
    });
    std::vector<PlacedModification> meanings;
    for (const WrittenModification each : unknown) {
        std::optional<PlacedModification> meant = usual_modification_of(share, rounding, site_of(each));
        if (!meant && alike) meant = unnamed_modification_of(share);
        if (!meant) refuse_spelling(each.spelling);
        meanings.push_back(*meant);
    }
    for (std::size_t i = 0; i < unknown.size(); ++i) {
        meaning_of(unknown[i], sequence) = meanings[i];
        inferred_.insert(fmt::format(R"("{:.40}" on {} is {})", unknown[i].spelling,
                                     site_of(unknown[i]).name(),
                                     meanings[i].name.empty() ? "no change" : meanings[i].name));
    }
}

void arrange_modifications(LibraryEntry& entry) {
    std::vector<PlacedModification>& all = entry.modifications;
    fold_pyro_carbamidomethyl(all);
    move_to_termini(entry);
    std::ranges::sort(all, {}, &PlacedModification::position);
    for (auto first = all.begin(); first != all.end();) {
        const int position = first->position;
        const auto last =
            std::find_if(first, all.end(), [&](const auto& m) { return m.position != position; });
        if (last - first > 1) {
            Mass sum = 0;
            for (auto each = first; each != last; ++each) sum += each->mass;
            auto summed = usual_modification_of(sum, 0.001, SpelledSite(entry.sequence, position));
            if (!summed) summed = unnamed_modification_of(sum);
            if (!summed) throw UnusableEntry("an entry with too heavy a modification", entry.sequence);
            *first = {position, summed->name, summed->mass};
        }
        first = all.erase(first->name.empty() ? first : first + 1, last);
    }
}

}  // namespace ionpilot
