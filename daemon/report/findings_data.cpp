#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <unordered_map>

#include <nlohmann/json.hpp>

#include "report/packed_column.h"
#include "report/report_data.h"

namespace ionpilot {
namespace {

using MatchList = std::vector<const ReportedMatch*>;

/// At most `most`, from the first to the last at even steps.
void append_spread(const MatchList& from, std::size_t most, MatchList& to) {
    const std::size_t count = std::min(most, from.size());
    for (std::size_t i = 0; i < count; ++i) to.push_back(from[i * from.size() / count]);
}

template <typename Rows, typename Text>
nlohmann::json text_column(const Rows& rows, const Text& text) {
    // A protein list or a FASTA header can be of any length.
    constexpr std::size_t longest = 300;
    nlohmann::json column = nlohmann::json::array();
    for (const auto& row : rows) {
        const std::string& whole = std::invoke(text, row);
        column.push_back(whole.size() <= longest ? whole : whole.substr(0, longest) + "…");
    }
    return column;
}

template <typename Row>
std::span<const Row> best_rows(const std::vector<Row>& rows, std::size_t most) {
    return std::span(rows).first(std::min(most, rows.size()));
}

using DrawnSpectra = std::unordered_map<const ReportedMatch*, nlohmann::json>;

DrawnSpectra drawn_spectra(const RunTables& tables, const ScanDigest& scans, std::size_t most) {
    // Scans that share a file, an id and a time cannot be told apart, so none of them is drawn.
    std::unordered_map<SpectrumKey, int> namesakes;
    for (const ScanDigest::Row& row : scans.rows()) ++namesakes[row.key];
    std::unordered_map<SpectrumKey, const KeptSpectrum*> kept;
    for (const auto& [place, spectrum] : scans.spectra().entries()) {
        if (const SpectrumKey key = scans.rows()[place].key; namesakes[key] == 1) kept[key] = &spectrum;
    }
    DrawnSpectra drawn;
    SpectrumAnnotator annotator;
    const auto has_peaks = [&](const ReportedMatch& match) { return kept.contains(match.key); };
    for (const ReportedMatch* match : matches_to_draw(tables, most, has_peaks)) {
        nlohmann::json spectrum =
            annotator.annotate(*kept[match->key], match->chains, match->precursor_mz, match->charge);
        if (spectrum.is_null()) continue;
        spectrum["id"] = match->spectrum_id;
        drawn[match] = std::move(spectrum);
    }
    return drawn;
}

template <typename Row>
nlohmann::json match_columns(std::span<const Row> rows, DrawnSpectra& drawn) {
    nlohmann::json spectra = nlohmann::json::object();
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (const auto found = drawn.find(&rows[i]); found != drawn.end())
            spectra[std::to_string(i)] = std::move(found->second);
    }
    const auto written = [](const ReportedMatch& match) {
        std::string text;
        for (const auto& [peptide, site] : match.chains)
            text +=
                (text.empty() ? "" : " × ") + peptide + (site > 0 ? " (" + std::to_string(site) + ")" : "");
        return text;
    };
    return {{"peptide", text_column(rows, written)},
            {"proteins", text_column(rows, &Row::proteins)},
            {"time_s", PackedColumn(10).of(rows, &Row::time_s)},
            {"mz", PackedColumn(1e4).of(rows, &Row::precursor_mz)},
            {"charge", PackedColumn().of(rows, &Row::charge)},
            {"score", PackedColumn::of_steps(100).of(rows, &Row::score)},
            {"q_value", PackedColumn::of_steps(1e5).of(rows, &Row::q_value)},
            {"spectra", std::move(spectra)}};
}

nlohmann::json protein_columns(std::span<const ReportedProtein> rows) {
    using Row = ReportedProtein;
    return {{"group", PackedColumn::of_steps().of(rows, &Row::group)},
            {"accessions", text_column(rows, &Row::accessions)},
            {"description", text_column(rows, &Row::description)},
            {"score", PackedColumn::of_steps(100).of(rows, &Row::score)},
            {"q_value", PackedColumn::of_steps(1e5).of(rows, &Row::q_value)},
            {"peptides", PackedColumn().of(rows, &Row::peptides)},
            {"unique_peptides", PackedColumn().of(rows, &Row::unique_peptides)},
            {"psms", PackedColumn().of(rows, &Row::psms)}};
}

/// How many of the values are at most each of a few hundred of them.
nlohmann::json cumulative_curve(std::vector<double> values) {
    constexpr std::size_t points = 300;
    std::ranges::sort(values);
    std::vector<double> at;
    std::vector<std::size_t> count;
    for (std::size_t point = 0; point <= points && !values.empty(); ++point) {
        const std::size_t rank = point * (values.size() - 1) / points;
        at.push_back(values[rank]);
        count.push_back(rank + 1);
    }
    return {{"x", at}, {"y", count}};
}

nlohmann::json progress_json(const RunTables& tables) {
    std::vector<double> peptides_s;
    std::map<int, double> groups_s;
    for (const ReportedPeptide& peptide : tables.peptides) {
        peptides_s.push_back(peptide.first_seen_s);
        double& first_s = groups_s.try_emplace(peptide.group, peptide.first_seen_s).first->second;
        first_s = std::min(first_s, peptide.first_seen_s);
    }
    std::vector<double> proteins_s;
    for (const ReportedProtein& protein : tables.proteins) {
        if (groups_s.contains(protein.group)) proteins_s.push_back(groups_s[protein.group]);
    }
    return {{"peptides", cumulative_curve(peptides_s)}, {"proteins", cumulative_curve(proteins_s)}};
}

nlohmann::json scores_json(const CompetingScores& rivals) {
    constexpr std::size_t bins = 70;
    std::vector<float> all = rivals.targets;
    all.insert(all.end(), rivals.decoys.begin(), rivals.decoys.end());
    if (all.empty()) return nullptr;
    // The outermost thousandths join the end bins, so that they cannot squeeze the rest.
    std::ranges::sort(all);
    const double low = all[all.size() / 1000];
    const double step = std::max(1e-6, (all[all.size() - 1 - all.size() / 1000] - low) / bins);
    const auto counts_of = [&](const std::vector<float>& scores) {
        std::vector<std::size_t> counts(bins);
        for (const float score : scores) {
            const double bin = (score - low) / step;
            ++counts[bin > 0 ? static_cast<std::size_t>(std::min<double>(bin, bins - 1)) : 0];
        }
        return counts;
    };
    nlohmann::json json{{"low", low},
                        {"step", step},
                        {"targets", counts_of(rivals.targets)},
                        {"decoys", counts_of(rivals.decoys)}};
    if (rivals.least_accepted) json["least_accepted"] = *rivals.least_accepted;
    return json;
}

nlohmann::json targets_by_q_value(const RunTables& tables) {
    constexpr double highest_shown = 0.1;
    std::vector<double> q_values(tables.target_q_values.begin(), tables.target_q_values.end());
    std::erase_if(q_values, [](double q_value) { return q_value > highest_shown; });
    nlohmann::json curve = cumulative_curve(q_values);
    curve["x"].push_back(highest_shown);
    curve["y"].push_back(q_values.size());
    return curve;
}

/// Of a search of several files, the one that each row's best spectrum is in, as a place among their names.
nlohmann::json best_files_json(std::span<const ReportedPeptide> rows, const RunTables& tables) {
    std::vector<std::string> names;
    names.reserve(tables.psms_by_file.size());
    for (const auto& [name, psms] : tables.psms_by_file) names.push_back(name);
    const auto place_of = [&](const ReportedPeptide& row) {
        return std::ranges::find(names, row.file) - names.begin();
    };
    if (names.size() < 2) return nlohmann::json::object();
    return {{"file", PackedColumn().of(rows, place_of)}, {"file_names", names}};
}

}  // namespace

MatchList matches_to_draw(const RunTables& tables, std::size_t most,
                          const std::function<bool(const ReportedMatch&)>& has_peaks) {
    MatchList links;
    MatchList leaders;
    MatchList others;
    for (const ReportedMatch& link : tables.crosslinks) {
        if (has_peaks(link)) links.push_back(&link);
    }
    std::set<int> groups;
    for (const ReportedPeptide& peptide : tables.peptides) {
        if (has_peaks(peptide)) (groups.insert(peptide.group).second ? leaders : others).push_back(&peptide);
    }
    MatchList chosen;
    append_spread(links, most / 2, chosen);
    // The worst proteins are those whose evidence one wants to see, so these are spread too.
    append_spread(leaders, most - chosen.size() - std::min(others.size(), most / 10), chosen);
    append_spread(others, most - chosen.size(), chosen);
    return chosen;
}

void add_findings(nlohmann::json& data, const RunTables& tables, const ScanDigest& scans,
                  const ReportLimits& limits) {
    DrawnSpectra drawn = drawn_spectra(tables, scans, limits.spectra);
    const std::span peptides = best_rows(tables.peptides, limits.peptides);
    data["peptides"] = match_columns(peptides, drawn);
    data["peptides"]["group"] = PackedColumn().of(peptides, &ReportedPeptide::group);
    data["peptides"]["psms"] = PackedColumn().of(peptides, &ReportedPeptide::psms);
    data["peptides"].update(best_files_json(peptides, tables));
    data["crosslinks"] = match_columns(best_rows(tables.crosslinks, limits.peptides / 4), drawn);
    data["proteins"] = protein_columns(best_rows(tables.proteins, limits.peptides / 4));
    data["totals"] = {{"peptides", tables.peptides.size()},
                      {"proteins", tables.proteins.size()},
                      {"crosslinks", tables.crosslinks.size()},
                      {"reporter_scans", tables.reporter_scans}};
    data["progress"] = progress_json(tables);
    data["scores"] = scores_json(tables.first_scores);
    data["further_scores"] = scores_json(tables.further_scores);
    data["by_q_value"] = targets_by_q_value(tables);
    nlohmann::json& reporters = data["reporters"] = nlohmann::json::array();
    for (const auto& [channel, intensity, showing] : tables.reporters)
        reporters.push_back({{"channel", channel}, {"intensity", intensity}, {"scans", showing}});
}

}  // namespace ionpilot
