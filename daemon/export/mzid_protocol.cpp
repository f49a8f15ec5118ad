#include "export/mzid_protocol.h"

#include <array>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "chemistry/unimod.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

constexpr auto enzyme_terms = std::to_array<std::pair<std::string_view, CvTerm>>({
    {"trypsin", {"MS:1001251", "Trypsin"}},
    {"trypsin/P", {"MS:1001313", "Trypsin/P"}},
    {"Lys-C", {"MS:1001309", "Lys-C"}},
    {"Lys-C/P", {"MS:1001310", "Lys-C/P"}},
    {"Arg-C", {"MS:1001303", "Arg-C"}},
    {"Glu-C", {"MS:1001314", "V8-DE"}},
    {"Asp-N", {"MS:1001304", "Asp-N"}},
    {"chymotrypsin", {"MS:1001306", "Chymotrypsin"}},
});

/// In the order of Modification::Site.
constexpr std::array<CvTerm, 5> modification_site_terms{{
    {},
    {"MS:1001189", "modification specificity peptide N-term"},
    {"MS:1001190", "modification specificity peptide C-term"},
    {"MS:1002057", "modification specificity protein N-term"},
    {"MS:1002058", "modification specificity protein C-term"},
}};

/// A look behind or ahead for some of the capital letters, by those or by the rest, whichever are fewer.
std::string look_for_letters(std::string_view direction, std::string_view letters) {
    std::string rest;
    for (char letter = 'A'; letter <= 'Z'; ++letter)
        if (letters.find(letter) == std::string_view::npos) rest += letter;
    if (rest.empty()) return {};
    return letters.size() <= rest.size() ? fmt::format("(?{}=[{}])", direction, letters)
                                         : fmt::format("(?{}![{}])", direction, rest);
}

/// "(?<=[KR])(?![P])" for trypsin.
std::string cleavage_expression(const Enzyme& enzyme) {
    std::map<std::string, std::string> before_by_after;
    for (char before = 'A'; before <= 'Z'; ++before) {
        std::string allowed;
        for (char after = 'A'; after <= 'Z'; ++after)
            if (enzyme.cuts_between(before, after)) allowed += after;
        if (!allowed.empty()) before_by_after[allowed] += before;
    }
    std::vector<std::string> rules;
    rules.reserve(before_by_after.size());
    for (const auto& [after, before] : before_by_after)
        rules.push_back(look_for_letters("<", before) + look_for_letters("", after));
    return rules.size() == 1 ? rules.front() : fmt::format("({})", fmt::join(rules, ")|("));
}

void write_mzid_enzyme(PsiWriter& xml, const SearchSpace& space) {
    if (space.specificity == Specificity::none) {
        xml.element("Enzyme", {{"id", "enzyme"}}, [&] {
            xml.term_in("EnzymeName", {"MS:1001956", "unspecific cleavage"});
        });
        return;
    }
    xml.open("Enzyme", {{"id", "enzyme"},
                        {"semiSpecific", space.specificity == Specificity::semi},
                        {"missedCleavages", space.missed_cleavages}});
    xml.text_element("SiteRegexp", {}, cleavage_expression(space.enzyme));
    xml.element("EnzymeName", {}, [&] {
        for (const auto& [name, term] : enzyme_terms)
            if (name == space.enzyme.text()) return xml.term(term);
        xml.user_param(space.enzyme.text());
    });
    xml.close();
}

void write_search_modification(PsiWriter& xml, const Modification& modification, bool fixed) {
    const std::string residues =
        modification.residues.empty() ? "." : fmt::format("{}", fmt::join(modification.residues, " "));
    xml.open("SearchModification",
             {{"fixedMod", fixed}, {"massDelta", modification.mass}, {"residues", residues}});
    if (modification.site != Modification::Site::residue)
        xml.term_in("SpecificityRules",
                    modification_site_terms.at(static_cast<std::size_t>(modification.site)));
    write_modification_term(xml, modification.name);
    xml.close();
}

void write_mzid_tolerance(PsiWriter& xml, std::string_view element, Tolerance tolerance) {
    const CvTerm unit = tolerance.unit == Tolerance::Unit::ppm ? CvTerm{"UO:0000169", "parts per million"}
                                                               : CvTerm{"UO:0000221", "dalton"};
    xml.element(element, {}, [&] {
        xml.term({"MS:1001412", "search tolerance plus value"}, tolerance.value, unit);
        xml.term({"MS:1001413", "search tolerance minus value"}, tolerance.value, unit);
    });
}

void write_further_search_settings(PsiWriter& xml, const Method& method) {
    const SearchSpace& space = method.search_space;
    xml.term({"MS:1001211", "parent mass type mono"});
    xml.term({"MS:1001256", "fragment mass type mono"});
    xml.user_param("method", printable(method.name));
    xml.user_param("isotope_errors", fmt::format("{}", fmt::join(method.search.isotope_errors, " ")));
    xml.user_param("unknown_charges", fmt::format("{}", fmt::join(method.search.unknown_charges, " ")));
    xml.user_param("peptides_per_spectrum", method.search.peptides_per_spectrum);
    xml.user_param("decoys_per_target", space.decoys_per_target);
    xml.user_param("fdr_estimator", method.fdr.estimator == FdrEstimator::plain ? "D/T" : "(D+1)/T");
    if (!method.search.fragment_tolerance) xml.user_param("fragment_tolerance", "by each scan's analyser");
    if (method.fasta_files.empty()) return;
    xml.user_param("min_length", space.min_length);
    xml.user_param("max_length", space.max_length);
    xml.user_param("min_mass", space.min_mass);
    xml.user_param("max_mass", space.max_mass);
    xml.user_param("max_variable_mods", space.max_variable_mods);
    xml.user_param("clip_methionine", space.clip_methionine);
}

CvTerm mzid_search_type(const Method& method) noexcept {
    if (method.library_files.empty()) return {"MS:1001083", "ms-ms search"};
    if (method.fasta_files.empty()) return {"MS:1001031", "spectral library search"};
    return {"MS:1002755", "combined ms-ms + spectral library search"};
}

}  // namespace

void write_mzid_protocols(PsiWriter& xml, const Method& method,
                          std::optional<Tolerance> automatic_tolerance) {
    const SearchSpace& space = method.search_space;
    xml.open("AnalysisProtocolCollection");
    xml.open("SpectrumIdentificationProtocol",
             {{"id", mzid_search_protocol_id}, {"analysisSoftware_ref", mzid_software_id}});
    xml.term_in("SearchType", mzid_search_type(method));
    xml.element("AdditionalSearchParams", {}, [&] { write_further_search_settings(xml, method); });
    if (!space.fixed_mods.empty() || !space.variable_mods.empty()) {
        xml.element("ModificationParams", {}, [&] {
            for (const Modification& each : space.fixed_mods) write_search_modification(xml, each, true);
            for (const Modification& each : space.variable_mods) write_search_modification(xml, each, false);
        });
    }
    if (!method.fasta_files.empty()) xml.element("Enzymes", {}, [&] { write_mzid_enzyme(xml, space); });
    if (const auto& fragments =
            method.search.fragment_tolerance ? method.search.fragment_tolerance : automatic_tolerance)
        write_mzid_tolerance(xml, "FragmentTolerance", *fragments);
    write_mzid_tolerance(xml, "ParentTolerance", method.search.precursor_tolerance);
    xml.term_in("Threshold", {"MS:1002260", "PSM:FDR threshold"}, method.fdr.threshold);
    xml.close();
    xml.element("ProteinDetectionProtocol",
                {{"id", mzid_inference_protocol_id}, {"analysisSoftware_ref", mzid_software_id}}, [&] {
                    xml.term_in("Threshold", {"MS:1001447", "prot:FDR threshold"}, method.fdr.threshold);
                });
    xml.close();
}

void write_modification_term(PsiWriter& xml, std::string_view name) {
    if (const std::optional<int> accession = unimod_accession(name)) {
        xml.term({fmt::format("UNIMOD:{}", *accession), name});
    } else {
        xml.term({"MS:1001460", "unknown modification"}, name);
    }
}

}  // namespace ionpilot
