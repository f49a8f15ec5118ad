#include "formats/list_columns.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/names.h"
#include "formats/fields.h"

namespace ionpilot {
namespace {

struct ListFieldNames {
    ListField field;
    std::array<std::string_view, 9>
        keys;  ///< Of two columns for one field, that with the earlier name is used.
};

constexpr auto list_field_names = std::to_array<ListFieldNames>({
    {ListField::mz, {"mz", "precursormz", "massmz", "monomz", "targetmz", "mzth", "moverz"}},
    {ListField::peptide,
     {"proforma", "peptidoform", "modifiedsequence", "peptidemodifiedsequence", "modifiedpeptide",
      "modifiedpeptidesequence", "peptide", "peptidesequence", "sequence"}},
    {ListField::charge, {"charge", "z", "precursorcharge", "chargestate", "csz", "cs"}},
    {ListField::priority, {"priority"}},
    {ListField::energy,
     {"energy", "nce", "collisionenergy", "hcdcollisionenergy", "cidcollisionenergy",
      "hcdcollisionenergyenergies"}},
    {ListField::decoy, {"decoy"}},
    {ListField::q_value, {"qvalue"}},
    {ListField::time, {"rt", "retentiontime", "rttime", "time", "explicitretentiontime", "apex"}},
    {ListField::start, {"start", "rtstart", "tstart", "starttime", "startrt", "retentiontimestart", "from"}},
    {ListField::end,
     {"end", "rtend", "tstop", "tend", "endtime", "endrt", "retentiontimeend", "stop", "rtstop"}},
    {ListField::window, {"window", "rtwindow", "retentiontimewindow", "explicitretentiontimewindow"}},
});

constexpr auto list_time_units = std::to_array<std::pair<std::string_view, Seconds>>(
    {{"", 0}, {"s", 1}, {"sec", 1}, {"seconds", 1}, {"min", 60}, {"mins", 60}, {"minutes", 60}});

struct ListHeading {
    ListField field;
    std::size_t rank;
    Seconds unit_s;
};

std::optional<ListHeading> meaning_of_heading(std::string_view heading) {
    const std::string key = name_key(heading);
    for (const auto& [field, keys] : list_field_names) {
        for (std::size_t rank = 0; rank < keys.size(); ++rank) {
            if (keys[rank].empty() || !key.starts_with(keys[rank])) continue;
            for (const auto& [unit, unit_s] : list_time_units) {
                if (key.substr(keys[rank].size()) == unit && (unit.empty() || field >= ListField::time))
                    return ListHeading{field, rank, unit_s};
            }
        }
    }
    return std::nullopt;
}

}  // namespace

bool names_a_list_column(std::string_view heading) {
    return meaning_of_heading(heading).has_value();
}

bool marks_a_decoy(std::string_view cell) {
    return fields::take_number(cell) == 1 || fields::equal_in_any_case(cell, "true");
}

ListColumns find_list_columns(const Spreadsheet& sheet, ReadReport& report) {
    ListColumns columns;
    std::map<ListField, std::size_t> ranks;
    std::vector<std::string_view> unknown;
    for (std::size_t index = 0; index < sheet.header().size(); ++index) {
        const std::string& name = sheet.header()[index];
        const std::optional<ListHeading> heading = meaning_of_heading(name);
        if (!heading) {
            if (!name.empty()) unknown.push_back(name);
            continue;
        }
        const auto [rank, is_new] = ranks.try_emplace(heading->field, heading->rank);
        if (!is_new && rank->second == heading->rank)
            sheet.refuse(fmt::format("two columns mean \"{}\"; remove or rename one", name));
        if (heading->rank > rank->second) continue;
        rank->second = heading->rank;
        columns[heading->field] = {index, heading->unit_s};
    }
    if (!columns.contains(ListField::mz) && !columns.contains(ListField::peptide))
        sheet.refuse(
            R"(no column is named "m/z" or "peptide"; put a header with one of them above the entries)");

    for (auto& [field, column] : columns) {
        if (field < ListField::time || column.unit_s > 0) continue;
        column.unit_s = 60;
        report.warn("a time column without (min) or (s) in its name is read as minutes", sheet.place());
    }
    // A table of results has many other columns, and none is a slip.
    if (!unknown.empty() && !columns.contains(ListField::q_value))
        report.warn("columns that are not used",
                    fmt::format("{} ({})", sheet.place(), fmt::join(unknown, ", ")));
    return columns;
}

}  // namespace ionpilot
