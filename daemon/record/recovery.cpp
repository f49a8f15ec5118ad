#include "record/recovery.h"

#include <optional>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "identification/loaded_index.h"
#include "journal/journal_reader.h"
#include "output/output_folder.h"
#include "record/recorded_method.h"
#include "report/report.h"
#include "run/run.h"

namespace ionpilot {
namespace {

struct RunToRecover {
    Method method;
    RunDescription description;
};

RunToRecover read_beginning(const journal::JournalReader& reader, const std::filesystem::path& folder,
                            const GivenDatabases& databases) {
    if (const std::optional<journal::Opening>& opening = reader.opening()) {
        RunToRecover run{method_of(*opening, reader.name() + ", method"), opening->run};
        find_databases(run.method, *opening, folder, databases);
        return run;
    }
    const std::filesystem::path method_file = folder / "method.toml";
    if (!std::filesystem::exists(method_file)) {
        throw InputError(fmt::format(
            "{}: the first record, which holds the method, is damaged or missing; put the run's method in {}",
            reader.name(), method_file.string()));
    }
    spdlog::warn(
        "{}: the first record is damaged or missing, so the method is taken from method.toml, and the run is "
        "named after its folder",
        reader.name());
    return {load_method(method_file.string(), databases.fasta_files, {}, databases.library_files),
            {.name = std::filesystem::canonical(folder).filename()}};
}

}  // namespace

RunSummary recover_run(const std::filesystem::path& journal, const GivenDatabases& databases) {
    const std::filesystem::path folder = journal.has_parent_path() ? journal.parent_path() : ".";
    journal::JournalReader reader(journal);
    const auto claim = claim_journal(journal);
    check_output_folder(folder, true);
    const auto [method, description] = read_beginning(reader, folder, databases);
    std::optional<LoadedIndex> loaded;
    if (method.identifies()) loaded.emplace(method);

    if (const auto aside = set_results_aside(folder))
        spdlog::info("the results that were there are now in {}", aside->string());
    RecorderQueue unused(1);
    Run run(
        {.method = method, .index = loaded ? &loaded->index() : nullptr, .recorder = unused, .offline = true},
        description, folder);
    RunSummary summary = run.finish(run.take_up(reader));
    write_report_or_warn(folder, {.journal = journal});
    return summary;
}

}  // namespace ionpilot
