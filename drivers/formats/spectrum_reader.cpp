#include "formats/spectrum_reader.h"

#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"
#include "formats/scan_repair.h"
#include "formats/spectrum_format.h"
#include "formats/spectrum_source.h"
#include "journal/journal_reader.h"

namespace ionpilot {
namespace {

std::unique_ptr<SpectrumSource> open_source(TextStream& text, ReadReport& report) {
    switch (spectrum_format(text)) {
        case SpectrumFormat::mzml:
            return open_mzml(text, report);
        case SpectrumFormat::mzxml:
            return open_mzxml(text, report);
        case SpectrumFormat::mgf:
            return open_mgf(text, report);
        case SpectrumFormat::ms2:
            break;
    }
    return open_ms2(text);
}

}  // namespace

struct SpectrumReader::State {
    explicit State(const std::filesystem::path& path)
        : source(journal::is_journal(path) ? open_journal(journal.emplace(path), report)
                                           : open_source(text.emplace(path), report)) {}

    [[nodiscard]] const InputFile& file() const noexcept {
        return text ? text->file() : journal->records().file();
    }
    [[nodiscard]] std::string place(std::uint64_t line) const {
        return text ? text->place(line) : fmt::format("{}: record {}", file().name(), line);
    }

    void finish() {
        ended = true;
        const std::string& name = file().name();
        if (file().cut_short()) report.warn("the gzip data is cut short", name);
        if (sequence > 0) return;
        const std::vector<std::string> causes = report.messages();
        if (causes.empty()) throw InputError(fmt::format("{}: holds no spectra", name));
        constexpr std::string_view cure = "correct the file, or convert the run again";
        throw InputError(fmt::format("{}; no usable spectrum is left; {}", causes.front(),
                                     text ? text->cure(cure) : std::string(cure)));
    }

    // One or the other.
    std::optional<TextStream> text;
    std::optional<journal::JournalReader> journal;

    ReadReport report;
    std::unique_ptr<SpectrumSource> source;
    std::uint64_t sequence = 0;
    bool time_stated = false;
    bool ended = false;
};

SpectrumReader::SpectrumReader(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
SpectrumReader::SpectrumReader(SpectrumReader&&) noexcept = default;
SpectrumReader& SpectrumReader::operator=(SpectrumReader&&) noexcept = default;
SpectrumReader::~SpectrumReader() = default;

bool SpectrumReader::next(RecordedScan& scan) {
    State& state = *state_;
    if (state.ended) return false;
    while (std::optional<ScanDraft> draft = state.source->next()) {
        if (!draft->fault.empty()) {
            state.report.skip(draft->fault, state.place(draft->line));
            continue;
        }
        for (const std::string_view warning : repair_scan(draft->scan)) {
            state.report.warn(warning, state.place(draft->line));
        }
        scan = std::move(draft->scan);
        state.time_stated = draft->time_s && std::isfinite(*draft->time_s) && *draft->time_s >= 0;
        scan.header.time_s = state.time_stated ? *draft->time_s : 0;
        scan.header.sequence = ++state.sequence;
        return true;
    }
    state.finish();
    return false;
}

bool SpectrumReader::time_stated() const noexcept {
    return state_->time_stated;
}

std::optional<std::string_view> SpectrumReader::parameter(std::string_view key) const {
    return state_->source->parameter(key);
}

double SpectrumReader::progress() const noexcept {
    return state_->ended ? 1 : state_->file().progress();
}

const ReadReport& SpectrumReader::report() const noexcept {
    return state_->report;
}

}  // namespace ionpilot
