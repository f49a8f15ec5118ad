#include "report/run_tables.h"

#include <algorithm>
#include <functional>
#include <unordered_map>

#include "chemistry/residue.h"
#include "formats/fields.h"
#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

template <typename Read>
void for_each_result_row(const std::filesystem::path& path, const Read& read) {
    if (!std::filesystem::exists(path)) return;
    for (TsvReader table(path); table.next();) read(table);
}

/// For a cell that may be empty, or a column that an earlier release did not write.
double number_or_zero(const TsvReader& row, std::string_view column) {
    return row.has(column) ? fields::number(row.text(column)).value_or(0) : 0;
}

int count_in_cell(const TsvReader& row, std::string_view column) {
    return static_cast<int>(std::clamp<double>(number_or_zero(row, column), 0, max_request_id));
}

bool is_accepted_row(const TsvReader& row, double threshold) {
    return row.text("decoy") == "0" && row.number("q_value") <= threshold;
}

SpectrumKey key_of_row(const TsvReader& row) {
    return spectrum_key(row.text("file"), row.text("spectrum_id"), row.text("rt_s"));
}

ReportedMatch reported_match(const TsvReader& row, std::vector<MatchedChain> chains, std::string proteins) {
    return {std::move(chains),
            std::move(proteins),
            row.text("file"),
            row.text("spectrum_id"),
            key_of_row(row),
            row.number("rt_s"),
            number_or_zero(row, "precursor_mz"),
            count_in_cell(row, "charge"),
            row.number("score"),
            row.number("q_value")};
}

/// Notes in the peptide what only psms.tsv tells.
void credit_peptide(ReportedPeptide& peptide, const ReportedPsm& psm, bool accepted) {
    if (psm.key == peptide.key && psm.charge == peptide.charge) peptide.precursor_mz = psm.precursor_mz;
    if (!accepted) return;
    ++peptide.psms;
    peptide.first_seen_s = std::min(peptide.first_seen_s, psm.time_s);
}

/// Peptides that differ only in I and L share a row.
std::string with_isoleucine_folded(std::string sequence) {
    std::ranges::transform(sequence, sequence.begin(), fold_isoleucine);
    return sequence;
}

void read_reported_peptides(const std::filesystem::path& folder, double threshold, RunTables& tables) {
    std::unordered_map<std::string, std::int32_t> places;
    for_each_result_row(folder / "peptides.tsv", [&](const TsvReader& row) {
        if (!is_accepted_row(row, threshold)) return;
        places.emplace(with_isoleucine_folded(row.text("sequence")),
                       static_cast<std::int32_t>(tables.peptides.size()));
        tables.peptides.push_back({reported_match(row, {{row.text("peptide")}}, row.text("proteins")),
                                   count_in_cell(row, "group"), 0, row.number("rt_s")});
    });
    for_each_result_row(folder / "psms.tsv", [&](const TsvReader& row) {
        const double score = row.number("score");
        const bool decoy = row.text("decoy") != "0";
        CompetingScores& rivals = row.text("rank") == "1" ? tables.first_scores : tables.further_scores;
        (decoy ? rivals.decoys : rivals.targets).push_back(static_cast<float>(score));
        if (decoy) return;
        const double q_value = row.number("q_value");
        tables.target_q_values.push_back(static_cast<float>(q_value));
        const auto place = places.find(with_isoleucine_folded(row.text("sequence")));
        const auto single = [&](std::string_view column) {
            return static_cast<float>(number_or_zero(row, column));
        };
        const ReportedPsm psm{key_of_row(row),
                              row.number("rt_s"),
                              row.number("precursor_mz"),
                              count_in_cell(row, "charge"),
                              place != places.end() ? place->second : -1,
                              row.has("error_ppm") && !row.text("error_ppm").empty()
                                  ? std::optional(single("error_ppm"))
                                  : std::nullopt,
                              single("fragment_error_ppm"),
                              single("search_us"),
                              count_in_cell(row, "missed_cleavages")};
        if (psm.peptide >= 0)
            credit_peptide(tables.peptides[static_cast<std::size_t>(psm.peptide)], psm, q_value <= threshold);
        if (q_value > threshold) return;
        tables.psms.push_back(psm);
        ++tables.psms_by_file[row.text("file")];
        rivals.least_accepted = std::min(rivals.least_accepted.value_or(score), score);
    });
}

void read_reported_requests(const std::filesystem::path& folder, RunTables& tables) {
    std::vector<RequestKind>& kinds = tables.request_kinds;
    for_each_result_row(folder / "requests.tsv", [&](const TsvReader& row) {
        const std::string& level = row.text("kind");
        const std::string& reason = row.text("reason");
        const std::string& outcome = row.text("outcome");
        auto kind = std::ranges::find_if(kinds, [&](const RequestKind& each) {
            return each.level == level && each.reason == reason && each.outcome == outcome;
        });
        if (kind == kinds.end()) kind = kinds.insert(kind, {level, reason, outcome});
        ++kind->count;
        if (level != "ms2") return;
        tables.requests.push_back(
            {static_cast<RequestId>(count_in_cell(row, "request_id")),
             row.number("time_s"),
             number_or_zero(row, "mono_mz"),
             count_in_cell(row, "charge"),
             {number_or_zero(row, "isolation_low"), number_or_zero(row, "isolation_high")},
             static_cast<std::size_t>(kind - kinds.begin())});
    });
}

/// Where there are MS3 scans, those alone are counted, since they are what is quantified.
void read_reporter_totals(const std::filesystem::path& folder, IsobaricTag tag, RunTables& tables) {
    int level = 0;
    for_each_result_row(folder / "reporters.tsv", [&](const TsvReader& row) {
        if (count_in_cell(row, "level") < level) return;
        if (count_in_cell(row, "level") > level) {
            level = count_in_cell(row, "level");
            tables.reporter_scans = 0;
            tables.reporters.clear();
            for (const ReporterChannel& channel : reporter_channels(tag))
                tables.reporters.push_back({channel.name});
        }
        ++tables.reporter_scans;
        for (ReporterTotal& total : tables.reporters) {
            const double intensity = number_or_zero(row, total.channel);
            total.intensity += intensity;
            total.scans += intensity > 0 ? 1 : 0;
        }
    });
}

}  // namespace

RunTables::RunTables(const std::filesystem::path& folder, double fdr_threshold, IsobaricTag tag) {
    read_reported_peptides(folder, fdr_threshold, *this);
    read_reported_requests(folder, *this);
    read_reporter_totals(folder, tag, *this);
    for_each_result_row(folder / "proteins.tsv", [&](const TsvReader& row) {
        if (!is_accepted_row(row, fdr_threshold)) return;
        proteins.push_back({count_in_cell(row, "group"), row.text("proteins"), row.text("description"),
                            row.number("score"), row.number("q_value"), count_in_cell(row, "peptides"),
                            count_in_cell(row, "unique_peptides"), count_in_cell(row, "psms")});
    });
    for_each_result_row(folder / "crosslinks.tsv", [&](const TsvReader& row) {
        if (!is_accepted_row(row, fdr_threshold)) return;
        crosslinks.push_back(reported_match(row,
                                            {{row.text("peptide_a"), count_in_cell(row, "site_a")},
                                             {row.text("peptide_b"), count_in_cell(row, "site_b")}},
                                            row.text("proteins_a") + " × " + row.text("proteins_b")));
    });
    std::ranges::sort(crosslinks, std::greater(), &ReportedMatch::score);
}

}  // namespace ionpilot
