#include <cmath>

#include "chemistry/enzyme.h"
#include "chemistry/modification.h"
#include "chemistry/proforma.h"
#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

Seeds notation_seeds() {
    return {"p[Acetyl]-PEM[U:Oxidation]S[+79.966]C[UNIMOD:4|INFO:x]K-[Amidated]/2",
            "ppeptidek",
            "mPhospho@STY",
            "m-17.0265@N-term Q",
            "mAcetyl@Protein N-term",
            "eLys-C",
            "e[KR]|{P},[X]|[D]"};
}

/// The first letter chooses between a modification, an enzyme and ProForma.
void parse_notation(std::string_view input) {
    if (input.empty()) return;
    const std::string_view text = input.substr(1);
    if (input.front() == 'm') {
        const Modification modification = Modification::parse(text);
        require(Modification::parse(modification.text()) == modification,
                "a modification changes when written");
    } else if (input.front() == 'e') {
        const Enzyme enzyme = Enzyme::parse(text);
        require(Enzyme::parse(enzyme.text()) == enzyme, "an enzyme changes when written");
    } else {
        static const std::vector fixed{Modification::parse("Carbamidomethyl@C"),
                                       Modification::parse("+229.16@N-term")};
        const Peptidoform form = parse_proforma(text, fixed);
        require(!form.sequence.empty() && std::isfinite(form.mass), "a peptide has no sequence or no mass");
    }
}

const Target notation_target("notation", notation_seeds, parse_notation);

}  // namespace
}  // namespace ionpilot::fuzz
