#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include <nlohmann/json.hpp>

#include "report/packed_column.h"
#include "report/report_data.h"

namespace ionpilot {
namespace {

using ScanRow = ScanDigest::Row;
using IdentifiedKeys = std::unordered_set<SpectrumKey>;

/// The rows within a window, thinned evenly to a limit.
template <typename Row>
struct ShownRows {
    template <typename Filter>
    ShownRows(const std::vector<Row>& all, TimeWindow window, std::size_t most, const Filter& wanted) {
        EvenSample<const Row*> sample(most);
        for (std::size_t i = 0; i < all.size(); ++i) {
            if (window.contains(all[i].time_s) && wanted(all[i])) sample.add(i, &all[i]);
        }
        for (const auto& entry : sample.entries()) rows.push_back(*entry.item);
        one_in = sample.one_in();
    }

    std::vector<Row> rows;
    std::uint64_t one_in = 1;
};

constexpr auto every_row = [](const auto&) { return true; };

/// A window is given by its distances from the m/z, which seldom change.
template <typename Row, typename ToPrecursor>
void add_window_columns(nlohmann::json& json, const std::vector<Row>& rows, const ToPrecursor& precursor_of) {
    PackedColumn mz(1e4);
    PackedColumn below(1e3);
    PackedColumn above(1e3);
    for (const Row& row : rows) {
        const Precursor precursor = precursor_of(row);
        const MzRange window = precursor.isolation;
        const Mz aim = precursor.mz > 0 ? precursor.mz : window.centre();
        mz.add(aim);
        below.add(window.empty() ? 0 : aim - window.low);
        above.add(window.empty() ? 0 : window.high - aim);
    }
    json.update({{"mz", mz}, {"below", below}, {"above", above}});
}

nlohmann::json scan_columns(const ShownRows<ScanRow>& scans, const IdentifiedKeys& identified) {
    nlohmann::json json{{"one_in", scans.one_in},
                        {"time_s", PackedColumn::of_steps(1e3).of(scans.rows, &ScanRow::time_s)},
                        {"fill_ms", PackedColumn().of(scans.rows, &ScanRow::fill_time_ms)},
                        {"identified", PackedColumn().of(scans.rows, [&](const ScanRow& row) {
                             return identified.contains(row.key);
                         })}};
    add_window_columns(json, scans.rows, [](const ScanRow& row) { return row.precursor; });
    return json;
}

/// The place of each match's scan, or -1.
template <typename Matches>
PackedColumn places_among(const std::vector<ScanRow>& scans, const Matches& matches) {
    std::unordered_map<SpectrumKey, double> places;
    for (std::size_t i = 0; i < scans.size(); ++i) places.emplace(scans[i].key, static_cast<double>(i));
    return PackedColumn::of_steps().of(
        matches, [&](const auto& match) { return places.try_emplace(match.key, -1).first->second; });
}

nlohmann::json psm_columns(const ShownRows<ReportedPsm>& psms, const std::vector<ScanRow>& scans) {
    using Row = ReportedPsm;
    return {
        {"one_in", psms.one_in},
        {"time_s", PackedColumn::of_steps(100).of(psms.rows, &Row::time_s)},
        {"mz", PackedColumn(1e3).of(psms.rows, &Row::precursor_mz)},
        {"charge", PackedColumn().of(psms.rows, &Row::charge)},
        {"peptide", PackedColumn().of(psms.rows, &Row::peptide)},
        {"scan", places_among(scans, psms.rows)},
        {"measured", PackedColumn().of(psms.rows, [](const Row& psm) { return psm.error_ppm.has_value(); })},
        {"error_ppm",
         PackedColumn(10).of(psms.rows, [](const Row& psm) { return psm.error_ppm.value_or(0); })},
        {"fragment_error_ppm", PackedColumn(10).of(psms.rows, &Row::fragment_error_ppm)},
        {"search_us", PackedColumn::of_logs(8).of(psms.rows, &Row::search_us)},
        {"missed_cleavages", PackedColumn().of(psms.rows, &Row::missed_cleavages)}};
}

nlohmann::json request_columns(const ShownRows<ReportedRequest>& requests,
                               const std::vector<RequestKind>& kinds) {
    using Row = ReportedRequest;
    nlohmann::json json{{"one_in", requests.one_in},
                        {"id", PackedColumn::of_steps().of(requests.rows, &Row::id)},
                        {"time_s", PackedColumn::of_steps(100).of(requests.rows, &Row::time_s)},
                        {"charge", PackedColumn().of(requests.rows, &Row::charge)},
                        {"kind", PackedColumn().of(requests.rows, &Row::kind)},
                        {"kinds", nlohmann::json::array()}};
    add_window_columns(json, requests.rows, [](const Row& row) {
        return Precursor{row.mono_mz, row.charge, row.isolation};
    });
    for (const auto& [level, reason, outcome, count] : kinds)
        json["kinds"].push_back(
            {{"level", level}, {"reason", reason}, {"outcome", outcome}, {"count", count}});
    return json;
}

/// The seconds that went on each use, in each of some equal parts of the run.
nlohmann::json time_use_json(std::vector<ScanRow> scans, const IdentifiedKeys& identified) {
    constexpr std::size_t parts = 60;
    constexpr Seconds longest_scan_s = 2;
    if (scans.empty()) return nullptr;
    // With two analysers, scans do not arrive in the order in which they began.
    std::ranges::sort(scans, {}, [](const ScanRow& scan) { return std::pair(scan.source, scan.time_s); });
    const auto [first, last] = std::ranges::minmax_element(scans, {}, &ScanRow::time_s);
    const Seconds step_s = (last->time_s - first->time_s) / parts;
    if (!(step_s > 0)) return nullptr;

    enum Use : std::uint8_t { ms1, identified_ms2, other_ms2, ms3, unrequested, idle };
    const bool was_steered = std::ranges::any_of(scans, &ScanRow::requested);
    std::array<std::array<Seconds, parts>, idle + 1> spent_s{};
    const auto spend = [&](Use use, RunTime from_s, RunTime to_s) {
        const double place = std::min<double>((from_s - first->time_s) / step_s, parts);
        for (auto part = static_cast<std::size_t>(place); part < parts && from_s < to_s; ++part) {
            const RunTime end_s =
                std::clamp(first->time_s + static_cast<double>(part + 1) * step_s, from_s, to_s);
            spent_s[use][part] += end_s - from_s;
            from_s = end_s;
        }
    };
    for (std::size_t i = 0; i + 1 < scans.size(); ++i) {
        const ScanRow& scan = scans[i];
        const ScanRow& next = scans[i + 1];
        if (next.source != scan.source) continue;
        const Use of_ms2 = identified.contains(scan.key) ? identified_ms2 : other_ms2;
        const RunTime end_s = std::min(next.time_s, scan.time_s + longest_scan_s);
        const Use by_level = scan.level == 1 ? ms1 : scan.level == 2 ? of_ms2 : ms3;
        spend(was_steered && !scan.requested ? unrequested : by_level, scan.time_s, end_s);
        spend(idle, end_s, next.time_s);
    }
    return {{"from_s", first->time_s},
            {"step_s", step_s},
            {"longest_scan_s", longest_scan_s},
            {"ms1", spent_s[ms1]},
            {"identified", spent_s[identified_ms2]},
            {"ms2", spent_s[other_ms2]},
            {"ms3", spent_s[ms3]},
            {"unrequested", spent_s[unrequested]},
            {"idle", spent_s[idle]}};
}

}  // namespace

void add_timeline(nlohmann::json& data, const RunTables& tables, const ScanDigest& scans, TimeWindow window,
                  const ReportLimits& limits) {
    constexpr std::size_t most_chromatograms = 24;
    IdentifiedKeys identified;
    for (const ReportedPsm& psm : tables.psms) identified.insert(psm.key);
    for (const ReportedMatch& link : tables.crosslinks) identified.insert(link.key);

    nlohmann::json& files = data["files"] = nlohmann::json::array();
    for (const auto& [name, chromatogram, surveys, ms2_scans] : scans.sources()) {
        const auto psms = tables.psms_by_file.find(name);
        files.push_back({{"name", name},
                         {"ms1", surveys},
                         {"ms2", ms2_scans},
                         {"psms", psms != tables.psms_by_file.end() ? psms->second : 0}});
        if (files.size() <= most_chromatograms) files.back()["chromatogram"] = chromatogram;
    }
    const ShownRows ms2_scans(scans.rows(), window, limits.rows,
                              [](const ScanRow& row) { return row.level == 2; });
    data["scans"] = scan_columns(ms2_scans, identified);
    data["scans"]["identified_in_all"] = identified.size();
    data["psms"] = psm_columns({tables.psms, window, limits.rows, every_row}, ms2_scans.rows);
    data["links"] = {{"scan", places_among(ms2_scans.rows, tables.crosslinks)}};
    data["requests"] =
        request_columns({tables.requests, window, limits.rows, every_row}, tables.request_kinds);
    // A file without survey scans has been stripped of some of what took time.
    if (std::ranges::all_of(scans.sources(), [](const auto& source) { return source.surveys > 0; }))
        data["time_use"] = time_use_json(scans.rows(), identified);
}

nlohmann::json audit_json(const SelectionAudit& audit, const ReportLimits& limits) {
    using Cause = ExclusionCause;
    const std::vector<AuditedSurvey>& surveys = audit.surveys();
    const std::vector<IonStretch>& ions = audit.ions().stretches();
    const std::span causes =
        std::span(audit.exclusions())
            .first(audit.exclusions().size() <= 2 * limits.rows ? audit.exclusions().size() : 0);
    // A cause is counted back from the stretch's first survey scan, which keeps the number small.
    const auto detail_of = [&](const IonStretch& ion) {
        return ion.has_a_cause()
                   ? static_cast<double>(surveys[ion.first_survey].exclusions_before) - ion.detail
                   : ion.detail;
    };
    return {
        {"fates", ion_fate_names},
        {"floor", audit.ions().floor()},
        {"surveys",
         {{"time_s", PackedColumn::of_steps(1e3).of(surveys, &AuditedSurvey::time_s)},
          {"low", PackedColumn().of(surveys, [](const AuditedSurvey& survey) { return survey.range.low; })},
          {"high", PackedColumn().of(surveys, [](const AuditedSurvey& survey) { return survey.range.high; })},
          {"channel", PackedColumn().of(surveys, &AuditedSurvey::channel)},
          {"envelopes", PackedColumn().of(surveys, &AuditedSurvey::envelopes)},
          {"requests", PackedColumn().of(surveys, &AuditedSurvey::requests)},
          {"exclusions_before", PackedColumn::of_steps().of(surveys, &AuditedSurvey::exclusions_before)},
          {"doubtful", PackedColumn().of(surveys, &AuditedSurvey::doubtful)}}},
        {"ions",
         {{"mz", PackedColumn::of_steps(1e4).of(ions, &IonStretch::mono_mz)},
          {"charge", PackedColumn().of(ions, &IonStretch::charge)},
          {"intensity", PackedColumn::of_logs(4).of(ions, &IonStretch::intensity)},
          {"first", PackedColumn().of(ions, &IonStretch::first_survey)},
          {"more",
           PackedColumn().of(ions, [](const IonStretch& ion) { return ion.last_survey - ion.first_survey; })},
          {"fate", PackedColumn().of(ions, [](const IonStretch& ion) { return static_cast<int>(ion.fate); })},
          {"detail", PackedColumn().of(ions, detail_of)}}},
        // The m/z of a request is among the requests.
        {"exclusions",
         {{"time_s", PackedColumn::of_steps(100).of(causes, &Cause::time_s)},
          {"kind",
           PackedColumn().of(causes, [](const Cause& cause) { return static_cast<int>(cause.kind); })},
          {"request", PackedColumn::of_steps().of(causes, &Cause::request)},
          {"mz", PackedColumn(1e4).of(causes, [](const Cause& cause) {
               return cause.kind == Cause::Kind::request ? 0 : cause.mono_mz;
           })}}}};
}

}  // namespace ionpilot
