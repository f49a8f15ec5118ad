#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string_view>

#include "base/units.h"
#include "formats/read_report.h"
#include "formats/spreadsheet.h"

namespace ionpilot {

/// What a column of an inclusion or exclusion list can hold.
enum class ListField : std::uint8_t {
    mz,
    peptide,
    charge,
    priority,
    energy,
    decoy,
    q_value,
    time,
    start,
    end,
    window
};

struct ListColumn {
    std::size_t index = 0;
    Seconds unit_s = 0;  ///< Of a time.
};

using ListColumns = std::map<ListField, ListColumn>;

[[nodiscard]] bool names_a_list_column(std::string_view heading);

/// Whether a cell of the decoy column says yes: 1, however it is written, or true.
[[nodiscard]] bool marks_a_decoy(std::string_view cell);

/// Throws InputError unless the header has an m/z or a peptide, and no name twice. Columns that are not used
/// and times without a unit are warnings.
[[nodiscard]] ListColumns find_list_columns(const Spreadsheet& sheet, ReadReport& report);

}  // namespace ionpilot
