#include "output/tsv_writer.h"

#include <iterator>
#include <stdexcept>

#include <fmt/format.h>

#include "output/printable.h"

namespace ionpilot {
namespace {

bool looks_like_formula(std::string_view text) {
    const std::size_t first = text.find_first_not_of(' ');
    return first != std::string_view::npos && first == text.find_first_of("=+-@");
}

}  // namespace

TsvWriter::TsvWriter(std::ostream& stream, std::initializer_list<std::string_view> columns)
    : TsvWriter(stream, std::vector<std::string>(columns.begin(), columns.end())) {}

TsvWriter::TsvWriter(std::ostream& stream, const std::vector<std::string>& columns)
    : stream_(stream), columns_(columns.size()) {
    row(columns);
}

void TsvWriter::append(std::string_view text) {
    std::string cell = printable(text);
    if (looks_like_formula(cell)) cell.insert(0, 1, '\'');
    if (cell.find('"') == std::string::npos) {
        line_ += cell;
        return;
    }
    line_ += '"';
    for (const char character : cell) line_.append(character == '"' ? 2 : 1, character);
    line_ += '"';
}

void TsvWriter::append(Fixed number) {
    fmt::format_to(std::back_inserter(line_), "{:.{}f}", number.value, number.decimals);
}

void TsvWriter::append(Significant number) {
    fmt::format_to(std::back_inserter(line_), "{:.{}g}", number.value, number.digits);
}

void TsvWriter::end_row(std::size_t cells) {
    if (cells != columns_) {
        throw std::logic_error(fmt::format("a row of {} cells in a table of {} columns", cells, columns_));
    }
    line_.back() = '\n';
    stream_ << line_;
    line_.clear();
}

}  // namespace ionpilot
