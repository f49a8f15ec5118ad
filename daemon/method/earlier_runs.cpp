#include "method/earlier_runs.h"

#include <utility>
#include <vector>

#include "output/tsv_reader.h"

namespace ionpilot {

void read_known_peptides(Method& method) {
    std::vector<KnownPeptide> known;
    for (const std::filesystem::path& folder : method.earlier_runs) {
        for (TsvReader psms(folder / "psms.tsv"); psms.next();) {
            if (psms.text("decoy") != "0" || psms.number("q_value") > method.fdr.threshold) continue;
            const double mass = psms.number("peptide_mass");
            if (mass > 0 && mass <= max_peptide_mass) known.push_back({mass, psms.number("rt_s")});
        }
    }
    method.acquisition.adaptive.known_peptides = std::move(known);
}

void carry_over(const std::filesystem::path& folder, Method& method) {
    Method next = method;
    if (next.earlier_runs.size() == max_earlier_runs) next.earlier_runs.erase(next.earlier_runs.begin());
    next.earlier_runs.push_back(std::filesystem::absolute(folder));
    read_known_peptides(next);
    method = std::move(next);
}

}  // namespace ionpilot
