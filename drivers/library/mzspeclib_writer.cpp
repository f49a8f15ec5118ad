#include "library/mzspeclib_writer.h"

#include <algorithm>
#include <iterator>

#include <fmt/format.h>

#include "chemistry/mass.h"
#include "library/stated_precursor.h"

namespace ionpilot {
namespace {

/// A value runs to the end of its line, and the format has no way to escape a line end.
std::string attribute_value(std::string_view text) {
    std::string value(text);
    std::ranges::replace_if(
        value, [](unsigned char c) { return c < ' '; }, ' ');
    return value;
}

/// With a semicolon escaped as in psms.tsv, since other libraries list several accessions with them.
std::string accession_value(std::string_view accession) {
    std::string value;
    for (const char c : attribute_value(accession)) value += c == ';' ? "%3B" : std::string(1, c);
    return value;
}

}  // namespace

MzSpecLibWriter::MzSpecLibWriter(std::ostream& stream, std::string_view library_name,
                                 std::string_view description)
    : stream_(stream) {
    stream_ << "<mzSpecLib>\n"
               "MS:1003186|library format version=1.0\n"
            << "MS:1003188|library name=" << attribute_value(library_name) << '\n'
            << "MS:1003189|library description=" << attribute_value(description) << '\n'
            << "<AttributeSet Spectrum=all>\n"
               "MS:1000511|ms level=2\n"
               "MS:1003072|spectrum origin type=MS:1003073|observed spectrum\n"
               "MS:1003065|spectrum aggregation type=MS:1003068|best replicate spectrum\n";
}

void MzSpecLibWriter::write(const LibraryEntry& entry, Mz measured_precursor_mz) {
    fmt::memory_buffer text;
    const auto out = std::back_inserter(text);
    const std::string ion = proforma_ion(entry);
    fmt::format_to(out, "\n<Spectrum={}>\nMS:1003061|library spectrum name={}\n", written_ + 1, ion);
    fmt::format_to(out, "MS:1003062|library spectrum index={}\n", written_++);
    fmt::format_to(out, "MS:1003208|experimental precursor monoisotopic m/z={}\n", measured_precursor_mz);
    if (entry.retention) {
        fmt::format_to(out, "[1]MS:1000894|retention time={}\n[1]UO:0000000|unit=UO:0000010|second\n",
                       *entry.retention);
    }
    fmt::format_to(out, "MS:1003059|number of peaks={}\n<Analyte=1>\n", entry.mz.size());
    fmt::format_to(out, "MS:1003270|proforma peptidoform ion notation={}\n", ion);
    fmt::format_to(out, "MS:1000888|stripped peptide sequence={}\n", entry.sequence);
    fmt::format_to(out, "MS:1000041|charge state={}\n", entry.charge);
    fmt::format_to(out, "MS:1003053|theoretical monoisotopic m/z={:.6f}\n",
                   mz_of(modified_mass(entry), entry.charge));
    for (std::size_t i = 0; i < entry.proteins.size(); ++i)
        fmt::format_to(out, "[{}]MS:1000885|protein accession={}\n", i + 1,
                       accession_value(entry.proteins[i]));
    fmt::format_to(out, "<Peaks>\n");
    for (std::size_t i = 0; i < entry.mz.size(); ++i)
        fmt::format_to(out, "{}\t{}\n", entry.mz[i], entry.intensity[i]);
    stream_.write(text.data(), static_cast<std::streamsize>(text.size()));
}

std::string proforma_ion(const LibraryEntry& entry) {
    std::string text;
    auto next = entry.modifications.begin();
    const auto add_modification = [&](int position, std::string_view before, std::string_view after) {
        if (next == entry.modifications.end() || next->position != position) return;
        // With all its decimals, a mass is not taken for a rounded one.
        const bool unnamed = next->name.starts_with('+') || next->name.starts_with('-');
        text +=
            fmt::format("{}[{}]{}", before, unnamed ? fmt::format("{:+.6f}", next->mass) : next->name, after);
        ++next;
    };
    add_modification(PlacedModification::n_terminus, "", "-");
    int position = 0;
    for (const char letter : entry.sequence) {
        text += letter;
        add_modification(position++, "", "");
    }
    add_modification(position, "-", "");
    return fmt::format("{}/{}", text, entry.charge);
}

}  // namespace ionpilot
