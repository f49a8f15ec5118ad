#include "formats/spectrum_source.h"
#include "journal/journal_reader.h"

namespace ionpilot {
namespace {

class JournalSource final : public SpectrumSource {
public:
    JournalSource(journal::JournalReader& reader, ReadReport& report) : reader_(reader), report_(report) {}

    std::optional<ScanDraft> next() override {
        while (const std::optional<journal::Event> event = reader_.next()) {
            if (const auto* scan = std::get_if<Scan>(&*event)) return draft_of(*scan);
            if (const auto loss = journal::describe_loss(*event))
                report_.warn("part of the journal is lost", reader_.name() + ": " + *loss);
        }
        return std::nullopt;
    }

private:
    [[nodiscard]] ScanDraft draft_of(const Scan& scan) const {
        ScanDraft draft{.scan = {scan.header,
                                 std::string(scan.id),
                                 {scan.peaks.mz.begin(), scan.peaks.mz.end()},
                                 {scan.peaks.intensity.begin(), scan.peaks.intensity.end()}},
                        .time_s = scan.header.time_s,
                        .line = reader_.records().number()};
        // These spoke of the requests of that run.
        draft.scan.header.request_id = 0;
        draft.scan.header.request_budget.reset();
        return draft;
    }

    journal::JournalReader& reader_;
    ReadReport& report_;
};

}  // namespace

std::unique_ptr<SpectrumSource> open_journal(journal::JournalReader& reader, ReadReport& report) {
    return std::make_unique<JournalSource>(reader, report);
}

}  // namespace ionpilot
