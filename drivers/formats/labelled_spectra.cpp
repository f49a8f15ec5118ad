#include "formats/labelled_spectra.h"

#include <algorithm>
#include <map>
#include <sstream>

#include <fmt/core.h>

#include "base/input_error.h"
#include "formats/fields.h"
#include "formats/spectrum_reader.h"
#include "formats/text.h"

namespace ionpilot {
namespace {

/// `modifications` is "-" or pairs such as "0|Acetyl|6|Oxidation", where 0 is the N-terminus and -1 the
/// C-terminus. Empty if it is malformed.
std::string proforma_of_peprec(std::string_view modifications, std::string_view sequence) {
    const int length = static_cast<int>(sequence.size());
    std::map<int, std::string> names;
    std::istringstream pairs(modifications == "-" ? "" : std::string(modifications));
    for (std::string place, name; std::getline(pairs, place, '|');) {
        const auto position = fields::whole_number(place, -1, length);
        if (!position || !std::getline(pairs, name, '|')) return {};
        if (name == "Pyro_glu") name = sequence.starts_with('E') ? "Glu->pyro-Glu" : "Gln->pyro-Glu";
        names[*position] = '[' + name + ']';
    }
    std::string text = names.contains(0) ? names[0] + '-' : "";
    for (int position = 1; position <= length; ++position) text += sequence[position - 1] + names[position];
    return names.contains(-1) ? text + '-' + names[-1] : text;
}

std::map<std::string, std::string, std::less<>> read_peprec(const std::filesystem::path& path) {
    constexpr std::size_t max_bytes = 1 << 30;
    std::map<std::string, std::string, std::less<>> peptides;
    std::istringstream lines(read_text_file(path, max_bytes));
    std::string line;
    for (int number = 1; std::getline(lines, line); ++number) {
        std::string_view rest = line;
        const std::string_view title = fields::take_word(rest);
        if (title.empty() || fields::equal_in_any_case(title, "spec_id")) continue;
        const std::string_view modifications = fields::take_word(rest);
        const std::string_view sequence = fields::take_word(rest);
        std::string proforma = sequence.empty() ? "" : proforma_of_peprec(modifications, sequence);
        if (proforma.empty()) {
            throw InputError(fmt::format(
                R"({}:{}: expected a title, modifications such as "6|Oxidation" or "-", and a sequence)",
                path.string(), number));
        }
        peptides.emplace(title, std::move(proforma));
    }
    return peptides;
}

/// Collects the modifications, and respells each under its Unimod name.
void resolve_modifications(LabelledSpectrum& spectrum) {
    std::string& text = spectrum.proforma;
    for (auto open = text.find('['); open != std::string::npos; open = text.find('[', open + 1)) {
        const std::size_t length = text.find(']', open) - open - 1;
        const std::string where = open == 0               ? "N-term"
                                  : text[open - 1] == '-' ? "C-term"
                                                          : text.substr(open - 1, 1);
        spectrum.modifications.push_back(Modification::parse(text.substr(open + 1, length) + '@' + where));
        text.replace(open + 1, length, spectrum.modifications.back().name);
    }
}

}  // namespace

std::vector<LabelledSpectrum> read_labelled_spectra(const std::filesystem::path& mgf) {
    const auto peprec = std::filesystem::path(mgf).replace_extension(".peprec");
    std::map<std::string, std::string, std::less<>> peptides;
    if (std::filesystem::exists(peprec)) peptides = read_peprec(peprec);

    std::vector<LabelledSpectrum> spectra;
    SpectrumReader reader(mgf);
    for (RecordedScan scan; reader.next(scan);) {
        const auto listed = peptides.find(reader.parameter("TITLE").value_or(""));
        const std::string_view peptide =
            reader.parameter("SEQ").value_or(listed == peptides.end() ? std::string_view() : listed->second);
        try {
            if (peptide.empty())
                throw InputError(fmt::format("no peptide; give SEQ= or list it in {}", peprec.string()));
            if (scan.header.precursors.empty() || scan.header.precursors.front().charge == 0) {
                throw InputError("no precursor charge; give PEPMASS= and CHARGE=");
            }
            resolve_modifications(spectra.emplace_back(LabelledSpectrum{scan, std::string(peptide)}));
        } catch (const InputError& error) {
            throw InputError(
                fmt::format("{}: spectrum {}: {}", mgf.string(), scan.header.sequence, error.what()));
        }
    }
    return spectra;
}

}  // namespace ionpilot
