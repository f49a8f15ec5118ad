#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "acquisition/targeted/targeted_settings.h"
#include "base/scan.h"
#include "chemistry/modification.h"
#include "formats/read_report.h"

namespace ionpilot {

/// What a method says about whatever the rows of its lists leave open.
struct ListConventions {
    Seconds window_s = 60;
    Polarity polarity = Polarity::positive;
    std::span<const Modification> fixed_mods;
    double max_q_value = 0.01;  ///< For a table of results.
};

/// Reads an inclusion or exclusion list, or the accepted targets of a run's psms.tsv or peptides.tsv.
/// The entries come by rising m/z, and rows for one ion whose windows overlap become one entry.
/// Throws InputError with the file, the line and the cause.
[[nodiscard]] std::vector<ListedPrecursor> read_precursor_list(const std::filesystem::path& path,
                                                               const ListConventions& conventions,
                                                               ReadReport& report);

}  // namespace ionpilot
