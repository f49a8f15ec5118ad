#include "method/crosslink_keys.h"

#include <algorithm>

#include "chemistry/residue.h"
#include "method/key_binding.h"

namespace ionpilot {
namespace forms {
namespace {

constexpr auto linker_kind_spellings = std::to_array<Spelling<LinkerKind>>({{LinkerKind::none, "off"},
                                                                            {LinkerKind::dss, "dss"},
                                                                            {LinkerKind::bs3, "bs3"},
                                                                            {LinkerKind::dsso, "dsso"},
                                                                            {LinkerKind::dsbu, "dsbu"},
                                                                            {LinkerKind::custom, "custom"}});

Form<std::string> residues_form() {
    const Form<std::string> string = text("capital residue letters, such as \"KSTY\"");
    const auto read = [string](const TomlValue& value) {
        std::string letters = string.read(value);
        if (std::ranges::any_of(
                letters, [](char letter) { return residue_letters.find(letter) == std::string_view::npos; }))
            reject(value, string.accepts);
        return letters;
    };
    return {string.accepts, read, string.write};
}

}  // namespace

std::vector<MethodKey> crosslink_keys(CrosslinkSettings& to) {
    return {
        key("linker", to.kind, choice(linker_kind_spellings),
            "With one, linked peptides compete for each spectrum."),
        key("mass", to.custom.mass, or_word(dalton(-100, 3000), "auto"),
            "What a `custom` linker adds to a pair."),
        key("stubs", to.custom.stubs, list_as<Linker::Stubs>(dalton(1, 3000), 0, 2),
            "The two masses that it leaves on a peptide, if collisions break it."),
        key("sites", to.sites, residues_form(), "The residues that it links."),
        key("protein_n_term", to.protein_n_terminus, flag(), "It links a protein's N-terminus too."),
        key("min_length", to.min_length, integer(3, 30), "Of a linked peptide."),
        key("doublets", to.doublets, integer(1, 8),
            "The most in an MS2 scan whose peaks the `doublets` strategy follows with MS3 scans."),
    };
}

}  // namespace forms

void check_crosslink(const Method& method, std::vector<Contradiction>& found) {
    const CrosslinkSettings& settings = method.acquisition.crosslink;
    const std::vector<std::string_view> keys{"crosslink.linker", "crosslink.mass", "crosslink.stubs"};
    const bool is_custom = settings.kind == LinkerKind::custom;
    if (is_custom && settings.custom.mass == 0)
        found.push_back({keys, "a custom linker needs its crosslink.mass"});
    if (!is_custom && settings.custom != Linker())
        found.push_back(
            {keys, R"(crosslink.mass and crosslink.stubs go with crosslink.linker = "custom" only)"});
    if (settings.custom.stubs.size() == 1)
        found.push_back({keys, "crosslink.stubs takes two masses, or none"});
    if (uses_strategy(method, "doublets") && settings.linker().stubs.empty())
        found.push_back({{"acquisition.strategies", "crosslink.linker"},
                         "the doublets strategy needs a linker that has stubs; start from crosslink-dss for "
                         "one without"});
}

void set_up_crosslinks(Method& method, LinkerKind linker) {
    AcquisitionSettings& acquisition = method.acquisition;
    acquisition.crosslink.kind = linker;
    // Pairs are heavy, highly charged and scarce, and their first isotope is faint.
    acquisition.dda.charges = {3, 4, 5, 6, 7, 8};
    acquisition.dda.top_n = 10;
    acquisition.dda.isolate = IsolationTarget::apex;
    acquisition.ms2 = {
        .analyser = Analyser::unknown, .resolution = 30'000, .agc_target = 50'000, .max_fill_ms = 100};
    acquisition.fragmentation.energies = {27};
    method.search.isotope_errors = {-1, 0, 1, 2, 3};
    method.search.unknown_charges = {3, 4, 5, 6};
    if (acquisition.crosslink.linker().stubs.empty()) return;
    acquisition.strategies = {"dda", "doublets"};
    acquisition.ms2.analyser = Analyser::orbitrap;
    acquisition.sps.ms3 = {.analyser = Analyser::ion_trap, .agc_target = 20'000, .max_fill_ms = 100};
    acquisition.sps.fragmentation = {Activation::cid, {35}};
}

}  // namespace ionpilot
