#include "method/dia_files.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <unordered_set>

#include <fmt/format.h>

#include "acquisition/dia/dia_settings.h"
#include "acquisition/targeted/targeted_settings.h"
#include "base/names.h"
#include "formats/list_columns.h"
#include "formats/spreadsheet.h"

namespace ionpilot {
namespace {

using SheetColumn = std::optional<std::size_t>;
using Headings = std::span<const std::string_view>;

/// With or without a unit.
bool is_headed(std::string_view heading, std::string_view wanted) {
    const std::string key = name_key(heading);
    if (!key.starts_with(wanted)) return false;
    const std::string_view unit = std::string_view(key).substr(wanted.size());
    return unit.empty() || unit == "mz" || unit == "th" || unit == "da";
}

/// Under the first of the headings that the sheet has.
SheetColumn column_headed(const Spreadsheet& sheet, Headings headings) {
    for (const std::string_view wanted : headings) {
        for (std::size_t column = 0; column < sheet.header().size(); ++column)
            if (is_headed(sheet.header()[column], wanted)) return column;
    }
    return std::nullopt;
}

double number_within(Spreadsheet& sheet, std::size_t column, MzRange allowed) {
    const std::optional<double> value = sheet.number(column);
    if (value && allowed.contains(*value)) return *value;
    sheet.refuse_cell(column, fmt::format("expected a number from {} to {}", allowed.low, allowed.high));
}

constexpr auto start_headings =
    std::to_array<std::string_view>({"start", "mzstart", "low", "lower", "isolationlow", "min", "from"});
constexpr auto end_headings =
    std::to_array<std::string_view>({"end", "mzend", "stop", "high", "upper", "isolationhigh", "max", "to"});
constexpr auto centre_headings =
    std::to_array<std::string_view>({"center", "centre", "centermass", "target", "mass", "mz"});
constexpr auto width_headings =
    std::to_array<std::string_view>({"width", "isolationwindow", "isolationwidth", "windowwidth"});
constexpr auto start_margin_headings = std::to_array<std::string_view>({"startmargin", "margin"});
constexpr auto end_margin_headings = std::to_array<std::string_view>({"endmargin", "margin", "startmargin"});

bool names_a_window_column(std::string_view heading) {
    const auto names_it = [&](std::string_view wanted) { return is_headed(heading, wanted); };
    return std::ranges::any_of(
        std::array<Headings, 4>{start_headings, end_headings, centre_headings, width_headings},
        [&](Headings each) { return std::ranges::any_of(each, names_it); });
}

struct WindowColumns {
    bool centred = false;
    std::size_t first = 0;   ///< The start, or the centre.
    std::size_t second = 1;  ///< The end, or the width.
    SheetColumn start_margin;
    SheetColumn end_margin;
};

WindowColumns find_window_columns(Spreadsheet& sheet) {
    constexpr std::string_view cure = "head the columns Start and End (and Margin), or Center and Width";
    if (sheet.header().empty()) {
        sheet.number_the_columns();
        if (sheet.header().empty()) sheet.refuse(fmt::format("no header is recognised; {}", cure));
        if (sheet.header().size() != 2)
            sheet.refuse(fmt::format("without a header there must be two columns; {}", cure));
        return {};
    }
    const bool centred = !column_headed(sheet, start_headings) || !column_headed(sheet, end_headings);
    const SheetColumn first = column_headed(sheet, centred ? Headings(centre_headings) : start_headings);
    const SheetColumn second = column_headed(sheet, centred ? Headings(width_headings) : end_headings);
    if (!first || !second) sheet.refuse(fmt::format("a column is missing; {}", cure));
    return {centred, *first, *second, column_headed(sheet, start_margin_headings),
            column_headed(sheet, end_margin_headings)};
}

MzRange listed_window(Spreadsheet& sheet, const WindowColumns& columns) {
    const auto margin = [&](SheetColumn column) {
        return column && !sheet.text(*column).empty() ? number_within(sheet, *column, {0, 25}) : 0;
    };
    const Mz first = number_within(sheet, columns.first, listable_mz);
    const Mz second =
        number_within(sheet, columns.second, columns.centred ? MzRange{0.1, first} : listable_mz);
    const MzRange window = columns.centred ? MzRange::around(first, second) : MzRange{first, second};
    if (window.empty()) {
        sheet.refuse(fmt::format("the window from {} to {} is empty; its end must lie above its start",
                                 window.low, window.high));
    }
    return {window.low - margin(columns.start_margin), window.high + margin(columns.end_margin)};
}

ListColumns find_load_columns(Spreadsheet& sheet) {
    ListColumns columns;
    if (sheet.header().empty()) {
        sheet.number_the_columns();
        if (sheet.header().size() == 1) columns[ListField::mz] = {};
    } else {
        ReadReport about_unused_columns;
        columns = find_list_columns(sheet, about_unused_columns);
    }
    if (!columns.contains(ListField::mz))
        sheet.refuse("no column of precursor m/z is recognised; head it PrecursorMz");
    return columns;
}

}  // namespace

std::vector<MzRange> read_window_list(const std::filesystem::path& path) {
    Spreadsheet sheet(path, names_a_window_column);
    const WindowColumns columns = find_window_columns(sheet);
    std::vector<MzRange> windows;
    while (sheet.next()) {
        if (windows.size() == max_dia_windows) {
            sheet.refuse(fmt::format("there are more than {} windows; list one cycle", max_dia_windows));
        }
        windows.push_back(listed_window(sheet, columns));
    }
    if (windows.empty()) sheet.refuse("there are no windows; give each a row");
    return windows;
}

std::vector<Mz> read_precursor_list(const std::filesystem::path& path) {
    constexpr double highest_q_value = 0.01;
    std::error_code ignored;
    Spreadsheet sheet(std::filesystem::is_directory(path, ignored) ? path / "psms.tsv" : path,
                      names_a_list_column);
    const ListColumns columns = find_load_columns(sheet);
    const auto text = [&](ListField field) {
        return columns.contains(field) ? sheet.text(columns.at(field).index) : std::string_view();
    };

    std::vector<Mz> precursors;
    std::unordered_set<std::string> seen;
    while (sheet.next()) {
        if (marks_a_decoy(text(ListField::decoy))) continue;
        if (columns.contains(ListField::q_value) &&
            sheet.number(columns.at(ListField::q_value).index) > highest_q_value)
            continue;
        const Mz mz = number_within(sheet, columns.at(ListField::mz).index, listable_mz);
        // A library has a row for each fragment, and a run one for each match, with its own measured m/z.
        const bool named = !text(ListField::charge).empty() && !text(ListField::peptide).empty();
        const std::string ion = named
                                    ? fmt::format("{}/{}", text(ListField::peptide), text(ListField::charge))
                                    : std::string(text(ListField::mz));
        if (seen.insert(ion).second) precursors.push_back(mz);
    }
    return precursors;
}

}  // namespace ionpilot
