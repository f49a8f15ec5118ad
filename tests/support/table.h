#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace ionpilot::test {

/// A row's cells by the names of their columns.
struct Row {
    std::map<std::string, std::string> cells;

    /// These throw if there is no such column, or the cell holds no number.
    [[nodiscard]] const std::string& text(const std::string& column) const;
    [[nodiscard]] double number(const std::string& column) const { return std::stod(text(column)); }

    bool operator==(const Row&) const = default;
};

using Table = std::vector<Row>;

/// Tab-separated text with a header row. Throws if a row has another number of cells than the header.
[[nodiscard]] Table parse_table(std::string_view text);
[[nodiscard]] Table read_table(const std::filesystem::path& path);

}  // namespace ionpilot::test
