#include "run/run.h"

#include <exception>
#include <string>
#include <utility>

#include <spdlog/spdlog.h>

#include "output/atomic_file.h"
#include "output/printable.h"
#include "run/runtime_settings.h"

namespace ionpilot {
namespace {

/// An adapter may send a whole path, and from Windows too.
RunDescription with_base_name(RunDescription run) {
    run.file.erase(0, run.file.find_last_of("/\\") + 1);
    if (run.file.empty()) run.file = run.name;
    if (run.name.empty()) run.name = run.file;
    return run;
}

std::unique_ptr<Identifier> make_identifier(const RunContext& context, const RunDescription& run) {
    if (context.index == nullptr) return nullptr;
    const IdentifierSettings settings{.search = context.method.search,
                                      .fdr = context.method.fdr,
                                      .runtime = context.method.runtime,
                                      .pacing = run.lockstep ? Pacing::lockstep : Pacing::real_time};
    return std::make_unique<Identifier>(*context.index, settings, run.file);
}

}  // namespace

Run::Run(const RunContext& context, const RunDescription& description, std::filesystem::path folder)
    : method_(context.method),
      description_(with_base_name(description)),
      folder_(std::move(folder)),
      identifier_(make_identifier(context, description_)),
      session_(method_, description_, identifier_.get(), context.recorder),
      requests_(folder_ / "requests.tsv") {
    if (const IsobaricTag tag = method_.acquisition.reporters.tag; tag != IsobaricTag::none)
        reporters_.emplace(folder_, tag, description_.file);
    write_file_atomically(folder_ / "method.toml", method_toml(method_));
    lock_memory_if_asked(method_.runtime);
}

void Run::add_reporters(const ReporterScan& scan) {
    if (reporters_) reporters_->add(scan);
}

void Run::log_progress(const SurveySeen& latest) const {
    const std::string found = identifier_ ? fmt::format(", {} peptides", identifier_->counts().peptides) : "";
    spdlog::info("at {:.1f} min: {} scans{}", latest.time_s / 60, latest.sequence, found);
}

RunSummary Run::finish(const CloseRun& close) {
    RunSummary summary{method_.name, method_.fdr.threshold, description_, close.ending,
                       close.link,   session_.counters()};
    const auto attempt = [&](const auto& write) {
        try {
            write();
        } catch (const std::exception& error) {
            summary.errors.push_back(printable(error.what()));
        }
    };
    attempt([&] { requests_.commit(); });
    attempt([&] {
        if (reporters_) reporters_->commit();
    });
    if (identifier_) attempt([&] { summary.identification = identifier_->finish(folder_); });
    attempt([&] { write_file_atomically(folder_ / "summary.json", summary_json(summary)); });
    return summary;
}

}  // namespace ionpilot
