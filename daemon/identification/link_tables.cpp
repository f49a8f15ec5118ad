#include "identification/link_tables.h"

#include <optional>
#include <ostream>

#include "identification/result_cells.h"
#include "output/atomic_file.h"

namespace ionpilot {
namespace {

/// The cells that describe one chain.
struct ChainCells {
    ChainCells(const LinkedChain& chain, const PeptideIndex& index) : site(chain.site + 1) {
        const Linkable& linkable = *chain.peptide;
        const Peptide form = index.linkable()->form(linkable);
        sequence = index.alphabet().letters(form);
        peptide = index.alphabet().proforma(form);
        proteins = accessions_cell(index.proteins(linkable.protein_set), linkable.decoy ? 1 : 0, index);
        if (!linkable.decoy) position = linkable.start + site;
    }

    int site;
    std::string sequence;
    std::string peptide;
    std::string proteins;
    std::optional<std::uint32_t> position;
};

void write_pairs(std::ostream& stream, std::span<const LinkResult> links, const PeptideIndex& index,
                 std::span<const std::string> files) {
    TsvWriter table(stream,
                    {"file",         "spectrum_id", "charge",    "sequence_a", "site_a",     "sequence_b",
                     "site_b",       "decoy",       "score",     "q_value",    "kind",       "rt_s",
                     "precursor_mz", "error_ppm",   "peptide_a", "peptide_b",  "proteins_a", "proteins_b",
                     "position_a",   "position_b",  "score_a",   "score_b",    "search_us"});
    for (const auto& [ticket, file, spectrum_id, time_s, match, search_time, q_value] : links) {
        if (!match.is_pair()) continue;
        const ChainCells a(match.a, index);
        const ChainCells b(match.b, index);
        table.row(files[file], spectrum_id, match.charge, a.sequence, a.site, b.sequence, b.site,
                  match.decoys(), score_cell(match.score), q_cell(q_value),
                  match.kind == LinkKind::within_protein ? "within" : "between", Fixed{time_s, 3},
                  Fixed{match.precursor_mz, 5}, Fixed{match.error_ppm, 2}, a.peptide, b.peptide, a.proteins,
                  b.proteins, a.position, b.position, Fixed{match.a.score, 2}, Fixed{match.b.score, 2},
                  Fixed{to_microseconds(search_time), 1});
    }
}

void write_single_chains(std::ostream& stream, std::span<const LinkResult> links, const PeptideIndex& index,
                         std::span<const std::string> files) {
    TsvWriter table(stream, {"file", "spectrum_id", "charge", "sequence", "site", "second_site", "decoy",
                             "score", "q_value", "kind", "rt_s", "precursor_mz", "error_ppm", "peptide",
                             "proteins", "position", "linker_mass", "search_us"});
    for (const auto& [ticket, file, spectrum_id, time_s, match, search_time, q_value] : links) {
        if (match.is_pair()) continue;
        const ChainCells chain(match.a, index);
        const bool loops = match.kind == LinkKind::loop_link;
        table.row(files[file], spectrum_id, match.charge, chain.sequence, chain.site,
                  loops ? std::optional(match.b.site + 1) : std::nullopt, match.decoys(),
                  score_cell(match.score), q_cell(q_value), loops ? "loop" : "mono", Fixed{time_s, 3},
                  Fixed{match.precursor_mz, 5}, Fixed{match.error_ppm, 2}, chain.peptide, chain.proteins,
                  chain.position, Fixed{match.linker_mass, 5}, Fixed{to_microseconds(search_time), 1});
    }
}

}  // namespace

void write_link_tables(std::span<const LinkResult> links, const PeptideIndex& index,
                       std::span<const std::string> files, const std::filesystem::path& folder) {
    for (const auto& [name, write] :
         {std::pair("crosslinks.tsv", &write_pairs), std::pair("monolinks.tsv", &write_single_chains)}) {
        AtomicFile file(folder / name);
        write(file.stream(), links, index, files);
        file.commit();
    }
}

}  // namespace ionpilot
