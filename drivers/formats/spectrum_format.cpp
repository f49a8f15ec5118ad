#include "formats/spectrum_format.h"

#include <algorithm>
#include <optional>

#include <fmt/format.h>

#include "base/input_error.h"
#include "base/names.h"
#include "formats/fields.h"

namespace ionpilot {
namespace {

/// Without its namespace prefix.
std::string_view root_element(std::string_view xml) {
    for (std::size_t at = xml.find('<'); at != std::string_view::npos; at = xml.find('<')) {
        xml.remove_prefix(at + 1);
        if (xml.starts_with("!--")) {
            xml.remove_prefix(std::min(xml.find("-->"), xml.size()));
        } else if (!xml.starts_with('?') && !xml.starts_with('!')) {
            const std::string_view name = xml.substr(0, xml.find_first_of(" \t\n/>"));
            return name.substr(name.find(':') + 1);
        }
    }
    return {};
}

std::optional<SpectrumFormat> peak_list_format(std::string_view text) {
    while (!text.empty()) {
        std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        if (fields::equal_in_any_case(trim(line), "BEGIN IONS")) return SpectrumFormat::mgf;
        if (fields::take_word(line) == "S" && fields::number(fields::take_word(line)))
            return SpectrumFormat::ms2;
    }
    return std::nullopt;
}

}  // namespace

SpectrumFormat spectrum_format(const TextStream& text) {
    const std::string_view start = trim(text.buffered());
    constexpr std::string_view cure =
        "give spectra as mzML, mzXML, MGF or .ms2, which ProteoWizard's msconvert can write";
    std::string cause;
    if (start.empty()) {
        cause = "the file is empty";
    } else if (start.starts_with('>')) {
        cause = "this is a FASTA file";
    } else if (start.starts_with('<')) {
        const std::string_view root = root_element(start);
        if (root == "mzML" || root == "indexedmzML") return SpectrumFormat::mzml;
        if (root == "mzXML" || root == "msRun") return SpectrumFormat::mzxml;
        cause = fmt::format("this is XML of another kind (<{:.40}>)", root);
    } else if (const auto format = peak_list_format(start)) {
        return *format;
    } else {
        throw InputError(fmt::format("{}: the format is not known; {}", text.file().name(), text.cure(cure)));
    }
    throw InputError(fmt::format("{}: {}; {}", text.file().name(), cause, cure));
}

}  // namespace ionpilot
