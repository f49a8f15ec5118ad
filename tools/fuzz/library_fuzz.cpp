#include "acquisition/targeted/targeted_settings.h"
#include "fuzz/harness.h"
#include "method/dia_files.h"

namespace ionpilot::fuzz {
namespace {

Seeds library_seeds() {
    return {
        "PrecursorMz\tModifiedPeptide\tPrecursorCharge\tDecoy\tQValue\n500.25\tPEPK\t2\t0\t0.001\n"
        "500.25\tPEPK\t2\t0\t0.001\n600\tKPEP\t2\t1\t0.5\n",
        "500.25\n600.5\n"};
}

void read_library(std::string_view input) {
    for (const Mz mz : read_precursor_list(as_file(input)))
        require(listable_mz.contains(mz), "an m/z is out of range");
}

const Target library_target("library", library_seeds, read_library);

}  // namespace
}  // namespace ionpilot::fuzz
