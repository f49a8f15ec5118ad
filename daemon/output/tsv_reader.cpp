#include "output/tsv_reader.h"

#include <algorithm>

#include <fmt/core.h>

#include "formats/fields.h"

namespace ionpilot {
namespace {

void unescape_cell(std::string_view written, std::string& cell) {
    const bool quoted = written.size() >= 2 && written.starts_with('"') && written.ends_with('"');
    if (quoted) written = written.substr(1, written.size() - 2);
    if (written.starts_with('\'')) {
        const std::size_t first = written.find_first_not_of(' ', 1);
        if (first != std::string_view::npos && first == written.find_first_of("=+-@"))
            written.remove_prefix(1);
    }
    cell.clear();
    for (std::size_t i = 0; i < written.size(); i += quoted && written[i] == '"' ? 2 : 1) cell += written[i];
}

}  // namespace

TsvReader::TsvReader(const std::filesystem::path& path) : stream_(path, Expected::other_text) {
    if (!next()) stream_.refuse("the table is empty");
    columns_ = cells_;
}

bool TsvReader::next() {
    const std::optional<std::string_view> line = stream_.next_line();
    if (!line) return false;
    cells_.resize(static_cast<std::size_t>(std::ranges::count(*line, '\t')) + 1);
    if (!columns_.empty() && cells_.size() != columns_.size()) {
        stream_.refuse(fmt::format("{} cells, where the header has {}", cells_.size(), columns_.size()));
    }
    std::size_t begin = 0;
    for (std::string& cell : cells_) {
        const std::string_view written = line->substr(begin, line->find('\t', begin) - begin);
        unescape_cell(written, cell);
        begin += written.size() + 1;
    }
    return true;
}

bool TsvReader::has(std::string_view column) const {
    return std::ranges::find(columns_, column) != columns_.end();
}

const std::string& TsvReader::text(std::string_view column) const {
    const auto found = std::ranges::find(columns_, column);
    if (found == columns_.end()) stream_.refuse(fmt::format("there is no column \"{}\"", column));
    return cells_[static_cast<std::size_t>(found - columns_.begin())];
}

double TsvReader::number(std::string_view column) const {
    const std::optional<double> value = fields::number(text(column));
    if (!value) stream_.refuse(fmt::format("{} is \"{}\", which is not a number", column, text(column)));
    return *value;
}

std::vector<std::string_view> items_of(std::string_view cell) {
    std::vector<std::string_view> items;
    for (std::size_t begin = 0; begin < cell.size(); begin += items.back().size() + 1) {
        items.push_back(cell.substr(begin, cell.find(';', begin) - begin));
    }
    return items;
}

}  // namespace ionpilot
