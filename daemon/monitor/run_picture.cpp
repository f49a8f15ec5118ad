#include "monitor/run_picture.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <nlohmann/json.hpp>

#include "identification/result_cells.h"
#include "report/packed_column.h"
#include "run/alarm_text.h"

namespace ionpilot {
namespace {

constexpr std::size_t recent_scans_kept = 2048;
constexpr std::size_t recent_errors_kept = 200;

nlohmann::json monitored_latency_json(const LatencyQuantiles& latency) {
    return {
        {"count", latency.count}, {"p50", latency.p50_us}, {"p99", latency.p99_us}, {"max", latency.max_us}};
}

}  // namespace

RunPicture::RunPicture(const RunDescription& run, const Method& method, std::string folder,
                       const PeptideIndex* index)
    : name_(run.name.empty() ? run.file : run.name),
      instrument_(run.instrument),
      method_(method.name),
      folder_(std::move(folder)),
      fdr_threshold_(method.fdr.threshold),
      index_(index),
      identifies_(index != nullptr),
      annotator_(method.search.fragment_tolerance),
      recent_scans_(identifies_ ? recent_scans_kept : 0) {}

void RunPicture::add(const journal::Event& event) {
    if (const auto* scan = std::get_if<Scan>(&event)) add_scan(*scan);
    if (const auto* found = std::get_if<Identification>(&event)) add_identification(*found);
    if (const auto* alarm = std::get_if<Alarm>(&event)) alarms_.push_back(*alarm);
}

void RunPicture::add_scan(const Scan& scan) {
    const ScanHeader& header = scan.header;
    heard_at_ = std::chrono::steady_clock::now();
    if (header.level == 1) chromatogram_.add(scan);
    if (header.level != 2) return;
    if (!header.precursors.empty()) {
        const Precursor& precursor = header.precursors.front();
        precursors_.add(header.sequence,
                        {header.time_s, precursor.mz > 0 ? precursor.mz : precursor.isolation.centre()});
    }
    if (!identifies_) return;
    RecentScan& recent = recent_scans_[header.sequence % recent_scans_.size()];
    recent.sequence = header.sequence;
    recent.id = scan.id;
    annotator_.keep(scan, recent.spectrum);
}

void RunPicture::add_identification(const Identification& found) {
    if (!found.accepted || !found.match || index_ == nullptr) return;
    const Match& match = *found.match;
    auto& spots = precursors_.entries();
    const auto spot = std::ranges::lower_bound(spots, found.sequence, {}, &EvenSample<Spot>::Entry::key);
    if (spot != spots.end() && spot->key == found.sequence && !spot->item.identified)
        spot->item = {found.time_s, match.precursor_mz, true};

    if (match.precursor_was_measured()) {
        errors_.add(accepted_, {found.time_s, match.precursor_error_ppm});
        if (recent_errors_ppm_.size() < recent_errors_kept) recent_errors_ppm_.emplace_back();
        recent_errors_ppm_[accepted_++ % recent_errors_kept] = match.precursor_error_ppm;
    }
    const RecentScan& scan = recent_scans_[found.sequence % recent_scans_.size()];
    if (found.rank > 1 || scan.sequence != found.sequence) return;
    latest_ = found;
    latest_scan_ = scan;
}

void RunPicture::add(const RunStatus& status) {
    if (has_ended()) return;
    status_ = status;
    if (status.scans_by_level == RunStatus().scans_by_level) return;
    if (!moments_.empty() && std::abs(status.time_s - moments_.back().time_s) < between_moments_s_) return;
    if (moments_.size() == most_statuses) {
        for (std::size_t i = 0; i < most_statuses / 2; ++i) moments_[i] = moments_[2 * i];
        moments_.resize(most_statuses / 2);
        between_moments_s_ =
            std::abs(moments_.back().time_s - moments_.front().time_s) / static_cast<double>(moments_.size());
    }
    moments_.push_back(
        {status.time_s, status.identified, status.decision, status.search, status.searches_waiting});
}

void RunPicture::end(const RunSummary& summary) {
    describe_latest_match();
    index_ = nullptr;
    summary_json_ = summary_json(summary);
    status_.searches_waiting = 0;
    if (summary.identification) status_.identified = summary.identification->accepted;
    recent_scans_.clear();
}

Seconds RunPicture::silence_s() const noexcept {
    return std::chrono::duration<Seconds>(std::chrono::steady_clock::now() - heard_at_).count();
}

std::optional<double> RunPicture::recent_error_ppm() const {
    if (recent_errors_ppm_.empty()) return std::nullopt;
    std::vector<float> errors = recent_errors_ppm_;
    const auto middle = errors.begin() + static_cast<std::ptrdiff_t>(errors.size() / 2);
    std::ranges::nth_element(errors, middle);
    return *middle;
}

void RunPicture::describe_latest_match() {
    const std::optional<Identification> found = std::exchange(latest_, std::nullopt);
    if (!found) return;
    const Match& match = *found->match;
    const MatchedChain chain{index_->alphabet().proforma(match.peptide)};
    const std::span<const ProteinId> proteins = index_->proteins(match.protein_set);
    nlohmann::json spectrum =
        annotator_.annotate(latest_scan_.spectrum, {&chain, 1}, match.precursor_mz, match.charge);
    if (spectrum.is_null()) return;
    spectrum["id"] = latest_scan_.id;
    latest_json_ = page_data_text(
        {{"peptide", chain.peptide},
         {"proteins", accessions_cell(proteins.first(std::min<std::size_t>(proteins.size(), 4)), 0, *index_)},
         {"description", proteins.empty() ? "" : index_->description(proteins.front()).substr(0, 200)},
         {"time_s", found->time_s},
         {"mz", match.precursor_mz},
         {"charge", match.charge},
         {"score", match.score},
         {"q_value", found->q_values.psm},
         {"spectrum", std::move(spectrum)}});
}

nlohmann::json RunPicture::history_json() const {
    const auto column = [&](auto value) { return PackedColumn(10).of(moments_, value); };
    return {{"time_s", column(&Moment::time_s)},
            {"peptides", column([](const Moment& then) { return then.identified.peptides; })},
            {"proteins", column([](const Moment& then) { return then.identified.proteins; })},
            {"decision_p50", column([](const Moment& then) { return then.decision.p50_us; })},
            {"decision_p99", column([](const Moment& then) { return then.decision.p99_us; })},
            {"search_p50", column([](const Moment& then) { return then.search.p50_us; })},
            {"search_p99", column([](const Moment& then) { return then.search.p99_us; })},
            {"searches_waiting", column(&Moment::searches_waiting)}};
}

nlohmann::json RunPicture::json() {
    describe_latest_match();
    const auto& spots = precursors_.entries();
    const auto& errors = errors_.entries();
    nlohmann::json json{
        {"name", name_},
        {"instrument", instrument_},
        {"method", method_},
        {"folder", folder_},
        {"identifies", identifies_},
        {"fdr_threshold", fdr_threshold_},
        {"silence_s", silence_s()},
        {"time_s", status_.time_s},
        {"scans", status_.scans_by_level},
        {"lost", status_.lost},
        {"identifications",
         {{"psms", status_.identified.psms},
          {"peptides", status_.identified.peptides},
          {"proteins", status_.identified.proteins}}},
        {"decision", monitored_latency_json(status_.decision)},
        {"search", monitored_latency_json(status_.search)},
        {"searches_waiting", status_.searches_waiting},
        {"alarms", nlohmann::json::array()},
        {"chromatogram", chromatogram_},
        {"history", history_json()},
        {"precursors",
         {{"one_in", precursors_.one_in()},
          {"time_s",
           PackedColumn::of_steps(100).of(spots, [](const auto& spot) { return spot.item.time_s; })},
          {"mz", PackedColumn(1e3).of(spots, [](const auto& spot) { return spot.item.mz; })},
          {"identified", PackedColumn().of(spots, [](const auto& spot) { return spot.item.identified; })}}},
        {"errors",
         {{"one_in", errors_.one_in()},
          {"time_s",
           PackedColumn::of_steps(100).of(errors, [](const auto& error) { return error.item.time_s; })},
          {"ppm", PackedColumn(100).of(errors, [](const auto& error) { return error.item.ppm; })}}},
        {"match", nlohmann::json::parse(latest_json_)}};
    if (status_.identified.crosslinks) json["identifications"]["crosslinks"] = *status_.identified.crosslinks;
    if (const std::optional<double> ppm = recent_error_ppm()) json["recent_error_ppm"] = *ppm;
    if (summary_json_) json["summary"] = nlohmann::json::parse(*summary_json_);
    for (const Alarm& alarm : alarms_)
        json["alarms"].push_back(
            {{"kind", name_of(alarm.kind)}, {"time_s", alarm.time_s}, {"message", alarm_text(alarm).view()}});
    return json;
}

}  // namespace ionpilot
