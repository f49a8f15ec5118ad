#include "formats/precursor_list.h"
#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

Seeds precursor_list_seeds() {
    return {"m/z,charge,start (min),end (min),priority,nce\n500.25,2,1.5,2,3,27\n1200.5,,10,11,\n",
            "Title\r\n\r\nM/Z;Z;RT [s];window_s\r\n1.200,5;2+;105;30\r\n;;;\r\n# note\r\n\"500,25\";3;1;2",
            "peptide\tprecursor_mz\tcharge\tdecoy\tq_value\n[Acetyl]-PEM[Oxidation]CK/2\t\t\t0\t0.001\n"
            "PEPTIDEK\t464.736\t2\t0\t0.01\nELVISK\t\t\t1\t0.5\n"};
}

void read_targets(std::string_view input) {
    static const std::vector fixed{Modification::parse("Carbamidomethyl@C")};
    ReadReport report;
    for (const ListedPrecursor& entry : read_precursor_list(as_file(input), {.fixed_mods = fixed}, report)) {
        require(listable_mz.contains(entry.mz) && entry.charge >= 0, "an entry is not a possible ion");
        require(entry.start_s < entry.end_s, "an entry's window is empty");
    }
}

const Target precursor_list_target("precursor_list", precursor_list_seeds, read_targets);

}  // namespace
}  // namespace ionpilot::fuzz
