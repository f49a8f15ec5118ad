#include "support/table.h"

#include <sstream>
#include <stdexcept>

#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

std::string without_quoting(const std::string& cell) {
    if (!cell.starts_with('"')) return cell;
    std::string text;
    for (std::size_t i = 1; i + 1 < cell.size(); i += cell[i] == '"' ? 2 : 1) text += cell[i];
    return text;
}

std::vector<std::string> split_cells(const std::string& line) {
    std::vector<std::string> cells;
    std::istringstream stream(line + '\t');
    for (std::string cell; std::getline(stream, cell, '\t');) cells.push_back(without_quoting(cell));
    return cells;
}

}  // namespace

const std::string& Row::text(const std::string& column) const {
    const auto cell = cells.find(column);
    if (cell == cells.end()) throw std::runtime_error("the table has no column " + column);
    return cell->second;
}

Table parse_table(std::string_view text) {
    std::istringstream stream{std::string(text)};
    std::string line;
    if (!std::getline(stream, line)) throw std::runtime_error("the table has no header");
    const std::vector<std::string> columns = split_cells(line);

    Table table;
    while (std::getline(stream, line)) {
        const std::vector<std::string> cells = split_cells(line);
        if (cells.size() != columns.size())
            throw std::runtime_error("this row does not fit the header: " + line);
        Row& row = table.emplace_back();
        for (std::size_t i = 0; i < cells.size(); ++i) row.cells[columns[i]] = cells[i];
    }
    return table;
}

Table read_table(const std::filesystem::path& path) {
    return parse_table(read_whole_file(path));
}

}  // namespace ionpilot::test
