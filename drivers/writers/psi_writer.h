#pragma once

#include <ostream>
#include <string_view>

#include "writers/xml_writer.h"

namespace ionpilot {

/// A term of PSI-MS, Unimod or the Unit Ontology.
struct CvTerm {
    std::string_view accession;
    std::string_view name;

    bool operator==(const CvTerm&) const = default;
};

/// The terms that several writers use.
namespace cv {
inline constexpr CvTerm mz{"MS:1000040", "m/z"};
inline constexpr CvTerm second{"UO:0000010", "second"};
inline constexpr CvTerm custom_software{"MS:1000799", "custom unreleased software tool"};
inline constexpr CvTerm spectrum_title{"MS:1000796", "spectrum title"};
inline constexpr CvTerm scan_start_time{"MS:1000016", "scan start time"};
inline constexpr CvTerm no_native_id{"MS:1000824", "no nativeID format"};
inline constexpr CvTerm mzml_format{"MS:1000584", "mzML format"};
}  // namespace cv

/// An XmlWriter for the formats of the Proteomics Standards Initiative.
class PsiWriter : public XmlWriter {
public:
    /// `psi_ms_id` is the literal by which the format refers to the PSI-MS vocabulary.
    PsiWriter(std::ostream& stream, std::string_view psi_ms_id) : XmlWriter(stream), psi_ms_id_(psi_ms_id) {}

    /// The `cv` elements of the vocabularies. The formats differ in the case of `uri_attribute`.
    void vocabularies(std::string_view uri_attribute);
    static constexpr int vocabulary_count = 3;

    void term(CvTerm term, const XmlValue& value = {}, CvTerm unit = {});
    /// An element that holds one term.
    void term_in(std::string_view element_name, CvTerm term, const XmlValue& value = {});
    void user_param(std::string_view name, const XmlValue& value = {});

private:
    [[nodiscard]] std::string_view vocabulary_of(CvTerm term) const noexcept;

    std::string_view psi_ms_id_;
};

}  // namespace ionpilot
