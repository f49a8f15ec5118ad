#include "identification/result_tables.h"

#include <optional>
#include <ostream>
#include <tuple>
#include <vector>

#include <fmt/format.h>

#include "identification/result_cells.h"
#include "output/atomic_file.h"
#include "output/tsv_writer.h"
#include "search/significance.h"

namespace ionpilot {
namespace {

template <typename Number>
std::optional<Number> unless_zero(Number value) {
    return value == 0 ? std::nullopt : std::optional(value);
}

std::optional<Fixed> fixed_cell(std::optional<double> value, int decimals) {
    return value ? std::optional(Fixed{*value, decimals}) : std::nullopt;
}

TsvWriter psm_table(std::ostream& stream) {
    const auto with_features = [&](auto... features) {
        return TsvWriter(stream, {"file",
                                  "spectrum_id",
                                  "rt_s",
                                  "charge",
                                  "precursor_mz",
                                  "rank",
                                  "sequence",
                                  "peptide",
                                  "proteins",
                                  "decoy",
                                  "score",
                                  "e_value",
                                  "q_value",
                                  "live_q_value",
                                  "search_us",
                                  "peptide_q_value",
                                  "live_score",
                                  "live_peptide_q_value",
                                  "live_protein_q_value",
                                  "peptide_mass",
                                  "error_ppm",
                                  "fragment_error_ppm",
                                  "predicted_rt_s",
                                  "recorded_mz",
                                  "recorded_charge",
                                  "request_id",
                                  "candidates",
                                  "p_value",
                                  "spectrum_p_value",
                                  "phosphosites",
                                  features...});
    };
    return std::apply(with_features, feature_names);
}

class ResultTables {
public:
    ResultTables(const RunResults& results, const PeptideIndex& index, std::span<const std::string> files)
        : psms_(results.psms), assessment_(results.assessment), index_(index), files_(files) {}

    void write_psms(std::ostream& stream) const {
        TsvWriter table = psm_table(stream);
        for (std::size_t i = 0; i < psms_.size(); ++i) {
            std::apply(
                [&](auto... features) {
                    write_psm(table, i, Significant{features, 5}...);
                },
                psms_[i].match.features.values);
        }
    }

    void write_peptides(std::ostream& stream) const {
        std::vector<std::optional<std::size_t>> group_of(assessment_.peptides.size());
        for (std::size_t i = 0; i < assessment_.proteins.size(); ++i)
            for (const std::uint32_t peptide : assigned_peptides(assessment_.proteins[i].group))
                group_of[peptide] = i + 1;

        TsvWriter table(stream, {"sequence", "peptide", "proteins", "group", "decoy", "score", "q_value",
                                 "psms", "file", "spectrum_id", "rt_s", "charge"});
        for (std::size_t i = 0; i < assessment_.peptides.size(); ++i) {
            const AssessedPeptide& peptide = assessment_.peptides[i];
            const Psm& best = psms_[peptide.best_psm];
            const Match& match = best.match;
            table.row(index_.alphabet().letters(match.peptide), index_.alphabet().proforma(match.peptide),
                      proteins_of(match), group_of[i], match.decoy(), score_cell(match.score),
                      q_cell(peptide.q_value), peptide.psm_count, files_[best.file], best.spectrum_id,
                      Fixed{best.time_s, 3}, match.charge);
        }
    }

    void write_proteins(std::ostream& stream) const {
        TsvWriter table(stream, {"group", "proteins", "description", "decoy", "score", "q_value", "peptides",
                                 "unique_peptides", "razor_peptides", "psms", "subsumed"});
        std::size_t number = 0;
        for (const auto& [group, decoy_number, score, q_value] : assessment_.proteins) {
            std::uint64_t psms = 0;
            for (const std::uint32_t peptide : assigned_peptides(group))
                psms += assessment_.peptides[peptide].psm_count;
            const bool decoy = decoy_number != 0;
            table.row(++number, accessions_cell(group.proteins, decoy_number, index_),
                      decoy ? std::string_view() : index_.description(group.proteins.front()), decoy,
                      score_cell(score), q_cell(q_value), group.peptide_count(), group.unique_peptides.size(),
                      group.razor_peptides.size(), psms,
                      accessions_cell(group.subsumed, decoy_number, index_));
        }
    }

private:
    void write_psm(TsvWriter& table, std::size_t i, const auto&... features) const {
        const Psm& psm = psms_[i];
        const Match& match = psm.match;
        const AssessedPeptide& peptide = assessment_.peptides[assessment_.psm_peptides[i]];
        table.row(files_[psm.file], psm.spectrum_id, Fixed{psm.time_s, 3}, match.charge,
                  Fixed{match.precursor_mz, 5}, psm.rank, index_.alphabet().letters(match.peptide),
                  index_.alphabet().proforma(match.peptide), proteins_of(match), match.decoy(),
                  score_cell(match.score), Significant{match.e_value, 4}, q_cell(assessment_.psm_q_values[i]),
                  q_cell(psm.live_q_values.psm), Fixed{to_microseconds(psm.search_time), 1},
                  q_cell(peptide.q_value), score_cell(psm.live_score), q_cell(psm.live_q_values.peptide),
                  q_cell(psm.live_q_values.protein), Fixed{match.peptide_mass, 5},
                  match.precursor_was_measured() ? std::optional(Fixed{match.precursor_error_ppm, 2})
                                                 : std::nullopt,
                  Fixed{match.fragment_error_ppm, 2}, fixed_cell(psm.predicted_time_s, 1),
                  fixed_cell(unless_zero(psm.recorded.mz), 5), unless_zero(psm.recorded.charge),
                  unless_zero(psm.request_id), match.candidates, Significant{match.p_value, 4},
                  Significant{spectrum_p_value(match.e_value), 4}, phosphosites_of(match), features...);
    }

    [[nodiscard]] static std::vector<std::uint32_t> assigned_peptides(const ProteinGroup& group) {
        std::vector<std::uint32_t> peptides = group.unique_peptides;
        peptides.insert(peptides.end(), group.razor_peptides.begin(), group.razor_peptides.end());
        return peptides;
    }

    [[nodiscard]] std::string phosphosites_of(const Match& match) const {
        std::string list;
        for (const SiteProbability& site : match.phosphosites) {
            list += fmt::format("{}{}{}:{:.3f}", list.empty() ? "" : ";",
                                index_.alphabet()[match.peptide[site.position]].letter, site.position + 1,
                                site.probability);
        }
        return list;
    }

    [[nodiscard]] std::string proteins_of(const Match& match) const {
        return accessions_cell(index_.proteins(match.protein_set), match.decoy_number, index_);
    }

    const std::vector<Psm>& psms_;
    const Assessment& assessment_;
    const PeptideIndex& index_;
    std::span<const std::string> files_;
};

}  // namespace

void write_result_tables(const RunResults& results, const PeptideIndex& index,
                         std::span<const std::string> files, const std::filesystem::path& folder) {
    const ResultTables tables(results, index, files);
    const auto write = [&](const char* name, auto writer) {
        AtomicFile file(folder / name);
        (tables.*writer)(file.stream());
        file.commit();
    };
    write("psms.tsv", &ResultTables::write_psms);
    write("peptides.tsv", &ResultTables::write_peptides);
    write("proteins.tsv", &ResultTables::write_proteins);
}

}  // namespace ionpilot
