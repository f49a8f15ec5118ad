#include <algorithm>
#include <iostream>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <spdlog/spdlog.h>

#include "cli/command.h"
#include "formats/time_ordered_reader.h"
#include "output/printable.h"
#include "output/tsv_writer.h"
#include "survey/survey_analyser.h"

namespace ionpilot {
namespace {

struct InspectFlags {
    std::string file;
    bool envelopes = false;
};

void print_scans(TimeOrderedReader& reader) {
    TsvWriter table(std::cout, {"spectrum_id", "ms_level", "rt_s", "peaks", "precursor_mz", "charge"});
    for (RecordedScan scan; std::cout && reader.next(scan);) {
        std::optional<Fixed> precursor_mz;
        std::optional<Charge> charge;
        if (!scan.header.precursors.empty()) {
            const Precursor& precursor = scan.header.precursors.front();
            precursor_mz = Fixed{precursor.mz > 0 ? precursor.mz : precursor.isolation.centre(), 6};
            charge = precursor.charge;
        }
        table.row(scan.id, int{scan.header.level}, Fixed{scan.header.time_s, 4}, scan.mz.size(), precursor_mz,
                  charge);
    }
}

void print_envelopes(TimeOrderedReader& reader) {
    TsvWriter table(std::cout, {"spectrum_id", "mono_mz", "charge", "intensity", "rt_s", "apex_mz", "peaks",
                                "fit", "scans"});
    SurveyAnalyser analyser;
    std::vector<Envelope> by_mz;
    bool found_any = false;
    for (RecordedScan scan; std::cout && reader.next(scan);) {
        if (scan.header.level != 1) continue;
        const auto envelopes = analyser.analyse(scan.view());
        found_any = found_any || !envelopes.empty();
        by_mz.assign(envelopes.begin(), envelopes.end());
        std::ranges::stable_sort(by_mz, {}, &Envelope::mono_mz);
        for (const Envelope& envelope : by_mz) {
            table.row(scan.id, Fixed{envelope.mono_mz, 6}, envelope.charge,
                      Significant{envelope.intensity, 7}, Fixed{scan.header.time_s, 4},
                      Fixed{envelope.apex_mz, 6}, int{envelope.peaks}, Fixed{envelope.fit, 3},
                      int{envelope.scans});
        }
    }
    if (!found_any) spdlog::warn("found no isotope envelope; they show only in high-resolution MS1 scans");
}

void inspect(const InspectFlags& flags) {
    TimeOrderedReader reader(flags.file);
    if (flags.envelopes) {
        print_envelopes(reader);
    } else {
        print_scans(reader);
    }
    for (const std::string& message : reader.report().messages()) spdlog::warn("{}", printable(message));
}

Action define_inspect(CLI::App& arguments) {
    const auto flags = std::make_shared<InspectFlags>();
    arguments.add_option("FILE", flags->file, "Spectra as mzML, mzXML, MGF or .ms2, plain or gzipped")
        ->required();
    arguments.add_flag("--envelopes", flags->envelopes,
                       "A row for each isotope envelope of each MS1 scan instead");
    return [flags] { inspect(*flags); };
}

}  // namespace

Command inspect_command() {
    return {.name = "inspect",
            .summary = "List a file's scans in time order, or its isotope envelopes, as TSV",
            .example = "ionpilot inspect run.mzML\nionpilot inspect run.mzML --envelopes > envelopes.tsv",
            .define = define_inspect};
}

}  // namespace ionpilot
