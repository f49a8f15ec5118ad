#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>

#include "chemistry/residue.h"
#include "fuzz/harness.h"
#include "library/library_reader.h"

namespace ionpilot::fuzz {
namespace {

Seeds spectral_library_seeds() {
    const std::string msp =
        "Name: ACM(O)K/2\nComment: Mods=2/1,C,CAM/2,M,Oxidation Parent=263.1 Protein=\"P1 a protein\" "
        "RT=12.5\n"
        "Num peaks: 2\n147.11\t50\t\"y1\"\n294.15\t100\n\n"
        "Name: KAK/2_2(0,K,TMT6plex)(0,K,TMT6plex)_30eV\nNum peaks: 2\n147.11 50; 218.15 9;\n";
    const std::string sptxt =
        "### a.sptxt\nName: n[43]AC[160]Kc[16]/2\nComment: Protein=2/P1/rev_P2 iRT=3,1,2\n"
        "NumPeaks: 1\n147.11\t5\ty1\n";
    const std::string mzspeclib =
        "<mzSpecLib>\n<AttributeSet Analyte=A>\nMS:1000885|protein accession=P1\n<Spectrum=1>\n"
        "[1]MS:1000894|retention time=12.5\nMS:1003059|number of peaks=1\n<Analyte=1>\n"
        "MS:1003212|library attribute set name=A\n"
        "MS:1003270|proforma peptidoform ion notation=<[+57.02]@C>[Acetyl]-ACM[UNIMOD:35|x]K/2\n"
        "<Peaks>\n147.11\t50\n";
    const std::string with_tabs =
        "PrecursorMz\tProductMz\tiRT\tLibraryIntensity\tDecoy\tModifiedPeptide\tPrecursorCharge\tProteinId\n"
        "284.117\t294.15\t12.5\t100\t0\t.(UniMod:1)ACM(UniMod:35)K\t2\t\"P1;P2\"\n";
    const std::string with_semicolons =
        "ModifiedPeptide;PrecursorCharge;FragmentMz;RelativeIntensity\n_AM[Oxidation (M)]K_;2;147,11;50\n";
    return {msp, sptxt, mzspeclib, with_tabs, with_semicolons};
}

void require_sound_entry(const LibraryEntry& entry) {
    const auto has_mass = [](char letter) { return residue_mass(letter) > 0; };
    require(!entry.sequence.empty() && std::ranges::all_of(entry.sequence, has_mass), "a letter has no mass");
    require(entry.charge > 0, "the charge is not positive");
    require(std::isfinite(entry.retention.value_or(0)), "the retention time is not finite");
    int previous = PlacedModification::n_terminus - 1;
    for (const PlacedModification& modification : entry.modifications) {
        require(modification.position > previous && modification.position <= std::ssize(entry.sequence),
                "a modification is out of place");
        require(!modification.name.empty() && std::isfinite(modification.mass),
                "a modification is incomplete");
        previous = modification.position;
    }
    const auto positive = [](double value) { return std::isfinite(value) && value > 0; };
    require(!entry.mz.empty() && entry.mz.size() == entry.intensity.size(), "peaks are missing");
    require(std::ranges::all_of(entry.mz, positive) && std::ranges::all_of(entry.intensity, positive),
            "a peak is not positive");
    require(std::ranges::adjacent_find(entry.mz, std::greater_equal()) == entry.mz.end(),
            "the m/z do not rise");
}

void read_spectral_library(std::string_view input) {
    LibraryReader reader(as_file(input));
    for (LibraryEntry entry; reader.next(entry);) require_sound_entry(entry);
}

const Target spectral_library_target("spectral_library", spectral_library_seeds, read_spectral_library);

}  // namespace
}  // namespace ionpilot::fuzz
