#include "writers/psi_writer.h"

namespace ionpilot {

void PsiWriter::vocabularies(std::string_view uri_attribute) {
    const auto write = [&](std::string_view id, std::string_view name, std::string_view uri) {
        empty_element("cv", {{"id", id}, {"fullName", name}, {uri_attribute, uri}});
    };
    write(psi_ms_id_, "Proteomics Standards Initiative Mass Spectrometry Ontology",
          "http://purl.obolibrary.org/obo/ms/psi-ms.obo");
    write("UNIMOD", "Unimod", "http://www.unimod.org/obo/unimod.obo");
    write("UO", "Unit Ontology", "http://purl.obolibrary.org/obo/uo.obo");
}

void PsiWriter::term(CvTerm term, const XmlValue& value, CvTerm unit) {
    empty_element("cvParam", {{"cvRef", vocabulary_of(term)},
                              {"accession", term.accession},
                              {"name", term.name},
                              {"value", value},
                              {"unitCvRef", vocabulary_of(unit)},
                              {"unitAccession", unit.accession},
                              {"unitName", unit.name}});
}

void PsiWriter::term_in(std::string_view element_name, CvTerm term, const XmlValue& value) {
    element(element_name, {}, [&] { this->term(term, value); });
}

void PsiWriter::user_param(std::string_view name, const XmlValue& value) {
    empty_element("userParam", {{"name", name}, {"value", value}});
}

std::string_view PsiWriter::vocabulary_of(CvTerm term) const noexcept {
    const std::string_view prefix = term.accession.substr(0, term.accession.find(':'));
    return prefix == "MS" ? psi_ms_id_ : prefix;
}

}  // namespace ionpilot
