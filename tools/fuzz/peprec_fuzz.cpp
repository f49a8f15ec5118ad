#include <tuple>

#include "formats/labelled_spectra.h"
#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

Seeds peprec_seeds() {
    return {"spec_id modifications peptide charge\na 0|Acetyl|3|Oxidation|-1|Amidated PEMK 2\nb - PEPK 2\n",
            "a 1|Pyro_glu QEK 2\n"};
}

void read_labels(std::string_view input) {
    std::ignore = as_file(input, ".peprec");
    const auto mgf = as_file("BEGIN IONS\nTITLE=a\nPEPMASS=500 1 2+\nEND IONS\n");
    require(!read_labelled_spectra(mgf).at(0).proforma.empty(), "a spectrum has no label");
}

const Target peprec_target("peprec", peprec_seeds, read_labels);

}  // namespace
}  // namespace ionpilot::fuzz
