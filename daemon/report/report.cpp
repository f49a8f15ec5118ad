#include "report/report.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <utility>

#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "formats/time_ordered_reader.h"
#include "journal/journal_reader.h"
#include "output/atomic_file.h"
#include "output/printable.h"
#include "output/progress.h"
#include "record/recorded_method.h"
#include "report/packed_column.h"
#include "report/report_data.h"
#include "run/background.h"
#include "web/page.h"

namespace ionpilot {
namespace {

nlohmann::json summary_of_folder(const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / "summary.json";
    if (!std::filesystem::is_regular_file(path)) {
        const bool unfinished = std::filesystem::exists(folder / journal::file_name);
        throw InputError(fmt::format("{}: there is no summary.json; {}", folder.string(),
                                     unfinished
                                         ? "wait for the run to end, or if it crashed use `ionpilot recover`"
                                         : "give the folder of one run or search"));
    }
    // Copying and writing JSON recurse.
    const auto is_shallow = [](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
        return depth < 16;
    };
    nlohmann::json summary = nlohmann::json::parse(std::ifstream(path), is_shallow, false);
    const auto holds = [&](const char* place, auto is_right) {
        const nlohmann::json::json_pointer pointer(place);
        return summary.contains(pointer) && (summary[pointer].*is_right)();
    };
    if (!holds("/run/name", &nlohmann::json::is_string) || !holds("/run/file", &nlohmann::json::is_string) ||
        !holds("/scans/ms2", &nlohmann::json::is_number_unsigned) ||
        !holds("/identifications/fdr_threshold", &nlohmann::json::is_number))
        throw InputError(
            fmt::format("{}: it is not a run's summary; `ionpilot recover` writes it again", path.string()));
    return summary;
}

nlohmann::json tolerance_json(Tolerance tolerance) {
    return {{"value", tolerance.value}, {"unit", tolerance.unit == Tolerance::Unit::ppm ? "ppm" : "Da"}};
}

nlohmann::json method_json(const Method& method) {
    const DdaSettings& dda = method.acquisition.dda;
    std::vector<std::string> databases;
    for (const auto& files : {method.fasta_files, method.library_files}) {
        for (const std::filesystem::path& file : files) databases.push_back(file.filename());
    }
    return {{"strategies", method.acquisition.strategies},
            {"databases", databases},
            {"top_n", dda.top_n},
            {"charges", dda.charges},
            {"range", {dda.range.value_or(MzRange()).low, dda.range.value_or(MzRange()).high}},
            {"min_intensity", dda.min_intensity},
            {"min_purity", dda.min_purity},
            {"max_age_s", dda.max_age_s},
            {"exclusion_s", method.acquisition.exclusion.duration_s},
            {"precursor_tolerance", tolerance_json(method.search.precursor_tolerance)}};
}

/// Gathers a folder's report, and makes pages of it.
class RunReport {
public:
    RunReport(const std::filesystem::path& folder, const ReportSettings& settings)
        : summary_(summary_of_folder(folder)),
          window_(window_of(settings)),
          thrifty_(settings.thrifty),
          limits_(first_limits()),
          method_(read_method(folder / "method.toml")),
          tables_(folder, summary_["identifications"]["fdr_threshold"],
                  method_ ? method_->acquisition.reporters.tag : IsobaricTag::none),
          own_scans_(method_ ? method_->search.fragment_tolerance : std::nullopt, wanted_spectra()),
          scans_(settings.scans != nullptr ? *settings.scans : own_scans_) {
        if (settings.scans != nullptr) return;
        if (settings.shows_progress) progress_.emplace("making the report");
        for (const std::filesystem::path& file : settings.spectra) read_spectra(file);
        const std::filesystem::path recorded = settings.journal.value_or(folder / journal::file_name);
        if (settings.spectra.empty() && std::filesystem::exists(recorded)) read_journal(recorded);
        require_a_scan_in_the_window(folder);
    }

    [[nodiscard]] std::string page_within(std::size_t most_bytes) {
        for (;; limits_ = limits_.reduced()) {
            std::string html = page(limits_);
            if (html.size() <= most_bytes || limits_.stretches == 0) return html;
        }
    }

private:
    [[nodiscard]] std::string page(const ReportLimits& limits) {
        nlohmann::json data{{"summary", summary_}, {"troubles", troubles_}, {"journal", journal_}};
        data["thrifty"] = thrifty_;
        if (method_) data["method"] = method_json(*method_);
        if (window_.to_s < TimeWindow().to_s) data["window_s"] = {window_.from_s, window_.to_s};
        add_findings(data, tables_, scans_, limits);
        add_timeline(data, tables_, scans_, window_, limits);
        if (audit_) {
            audit_->finish(limits.stretches);
            data["audit"] = audit_json(*audit_, limits);
        }
        return page_html(
            {.title = summary_["run"]["name"].get<std::string>() + " · ionpilot report",
             .data_json = page_data_text(data),
             .scripts = {"columns.js", "spectrum.js", "run_plots.js", "report/verdict.js", "report/plots.js",
                         "report/tables.js", "report/why.js", "report/why_form.js", "report/main.js"}});
    }

    [[nodiscard]] ReportLimits first_limits() const {
        constexpr std::size_t fewest_spectra = 1000;
        const std::size_t ms2_scans = summary_["scans"]["ms2"];
        ReportLimits limits;
        if (thrifty_) limits.spectra = std::clamp(ms2_scans / 10, fewest_spectra, limits.spectra);
        return limits;
    }

    /// So that a slip does not replace a whole page with an empty one.
    void require_a_scan_in_the_window(const std::filesystem::path& folder) const {
        const std::vector<ScanDigest::Row>& rows = scans_.rows();
        if (rows.empty() ||
            std::ranges::any_of(rows, [&](const auto& row) { return window_.contains(row.time_s); }))
            return;
        const auto [first, last] = std::ranges::minmax_element(rows, {}, &ScanDigest::Row::time_s);
        throw InputError(fmt::format("{}: no scan is near that time; give --around between {:.1f} and {:.1f}",
                                     folder.string(), first->time_s / 60, last->time_s / 60));
    }

    static TimeWindow window_of(const ReportSettings& settings) {
        constexpr Seconds reach_s = 60;
        return settings.around_s ? TimeWindow{*settings.around_s - reach_s, *settings.around_s + reach_s}
                                 : TimeWindow();
    }

    std::optional<Method> read_method(const std::filesystem::path& path) {
        std::ifstream file(path);
        try {
            if (!file) throw InputError("there is no method.toml");
            return parse_method({std::istreambuf_iterator<char>(file), {}}, "method.toml");
        } catch (const InputError& error) {
            troubles_.push_back(fmt::format("The method cannot be read: {}", error.what()));
            return std::nullopt;
        }
    }

    [[nodiscard]] std::unordered_set<SpectrumKey> wanted_spectra() const {
        std::unordered_set<SpectrumKey> keys;
        for (const ReportedMatch* match :
             matches_to_draw(tables_, limits_.spectra, [](const auto&) { return true; }))
            keys.insert(match->key);
        return keys;
    }

    void read_spectra(const std::filesystem::path& file) {
        const std::string name = printable(file.filename().string());
        const std::string searched = fmt::format(";{};", summary_["run"]["file"].get<std::string>());
        if (searched.find(";" + name + ";") == std::string::npos)
            throw InputError(fmt::format("{}: it is not among the run's files, which are {}", file.string(),
                                         summary_["run"]["file"].get<std::string>()));
        TimeOrderedReader reader(file);
        own_scans_.begin_file(name);
        for (RecordedScan scan; reader.next(scan);) {
            own_scans_.add(scan.view());
            if (progress_) progress_->update(reader.progress());
        }
    }

    void read_journal(const std::filesystem::path& path) {
        own_scans_.begin_file(summary_["run"]["file"].get<std::string>());
        std::uint64_t losses = 0;
        try {
            journal::JournalReader reader(path);
            begin_audit(reader.opening());
            while (const std::optional<journal::Event> event = reader.next()) {
                if (const auto* scan = std::get_if<Scan>(&*event))
                    own_scans_.add(audit_ ? audit_->completed(*scan) : *scan);
                if (audit_) audit_->add(*event);
                if (progress_) progress_->update(reader.records().file().progress());
                losses += journal::describe_loss(*event) ? 1 : 0;
            }
        } catch (const InputError& error) {
            troubles_.push_back(fmt::format("The journal cannot be read to its end: {}", error.what()));
        }
        journal_["losses"] = losses;
    }

    void begin_audit(const std::optional<journal::Opening>& opening) {
        try {
            if (!opening) throw InputError("its first record is damaged");
            journal_ = {{"program", opening->program},
                        {"started_unix_s", opening->started_unix_s},
                        {"executes", opening->run.capabilities.executes_requests}};
            method_ = method_of(*opening, "its method");
            audit_.emplace(*method_, opening->run.capabilities, window_, limits_.stretches);
        } catch (const InputError& error) {
            troubles_.push_back(
                fmt::format("The journal cannot tell why ions were passed over: {}", error.what()));
        }
    }

    nlohmann::json summary_;
    nlohmann::json journal_;  ///< Null if there is none.
    std::vector<std::string> troubles_;
    TimeWindow window_;
    bool thrifty_;
    ReportLimits limits_;
    std::optional<Method> method_;
    RunTables tables_;
    ScanDigest own_scans_;
    const ScanDigest& scans_;
    std::optional<SelectionAudit> audit_;
    std::optional<Progress> progress_;
};

}  // namespace

void write_report(const std::filesystem::path& folder, const ReportSettings& settings) {
    write_file_atomically(folder / report_file_name,
                          RunReport(folder, settings).page_within(settings.most_bytes));
}

void write_report_or_warn(const std::filesystem::path& folder, const ReportSettings& settings) noexcept {
    try {
        write_report(folder, settings);
    } catch (const std::exception& error) {
        spdlog::warn("{} is not written, which `ionpilot report` can make up for: {}", report_file_name,
                     printable(error.what()));
    }
}

void ReportQueue::add(std::filesystem::path folder, bool gives_way) noexcept {
    try {
        last_ =
            std::async(std::launch::async, [before = last_, place = std::move(folder), gives_way]() mutable {
                if (gives_way) lower_thread_priority(19);
                if (before.valid()) std::exchange(before, {}).wait();
                write_report_or_warn(place, {.shows_progress = !gives_way});
            });
    } catch (const std::exception& error) {
        spdlog::warn("there is no thread to write {}: {}", report_file_name, error.what());
    }
}

void ReportQueue::wait() const {
    if (last_.valid()) last_.wait();
}

}  // namespace ionpilot
