#include "formats/spreadsheet.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"
#include "base/names.h"
#include "formats/fields.h"

namespace ionpilot {
namespace {

constexpr std::size_t max_spreadsheet_row_bytes = max_line_bytes;
constexpr int rows_searched_for_a_header = 100;

/// With plain blanks and minus signs, and without the apostrophe that keeps a cell text.
std::string tidied_cell(std::string cell) {
    using Swap = std::pair<std::string_view, std::string_view>;
    for (const auto& [typeset, plain] :
         {Swap{"\u00a0", " "}, Swap{"\u202f", " "}, Swap{"\u200b", ""}, Swap{"\u2212", "-"}}) {
        for (std::size_t at = 0; (at = cell.find(typeset, at)) != std::string::npos;)
            cell.replace(at, typeset.size(), plain);
    }
    std::string_view inner = trim(cell);
    if (inner.starts_with('\'')) inner.remove_prefix(1);
    return std::string(inner);
}

/// Removes from a number what stands between its thousands, if that cannot be a decimal mark.
void drop_thousands_marks(std::string& number) {
    const std::size_t first = number.find_first_of(".,' ");
    const std::size_t last = number.find_last_of(".,");
    if (first == std::string::npos) return;
    const std::size_t group_end = std::min(number.find_first_not_of("0123456789", first + 1), number.size());
    const bool is_decimal = first == last || (last != std::string::npos && number[first] == number[last]);
    if (!is_decimal && group_end == first + 4) number.erase(first, 1);
}

/// Whether a row is empty or a comment. An error value, such as #N/A, is no comment.
bool holds_nothing(const std::vector<std::string>& cells) {
    return cells.front() == "#" || cells.front().starts_with("# ") ||
           std::ranges::all_of(cells, &std::string::empty);
}

}  // namespace

Spreadsheet::Spreadsheet(const std::filesystem::path& path, const KnowsColumn& knows)
    : stream_(path, Expected::other_text) {
    Cursor after_header;
    std::pair<std::ptrdiff_t, std::size_t> best;
    for (const char delimiter : {'\t', ';', ',', '|'}) {
        cursor_ = {.delimiter = delimiter};
        for (int row = 0; row < rows_searched_for_a_header && read_row(); ++row) {
            const std::pair merit{std::ranges::count_if(cells_, knows), cells_.size()};
            if (merit.first == 0 || merit <= best) continue;
            best = merit;
            header_ = cells_;
            after_header = cursor_;
        }
    }
    cursor_ = after_header;
}

void Spreadsheet::number_the_columns() {
    const std::string_view start = stream_.buffered();
    const char delimiter = fields::contains(start, "\t") ? '\t' : fields::contains(start, ";") ? ';' : ',';
    cursor_ = {.delimiter = delimiter};
    for (int row = 0; row < rows_searched_for_a_header; ++row) {
        const Cursor before = cursor_;
        if (!read_row()) break;
        if (holds_nothing(cells_)) continue;
        while (cells_.back().empty()) cells_.pop_back();
        if (std::string_view first = cells_.front(); fields::take_number(first)) {
            for (std::size_t i = 1; i <= cells_.size(); ++i) header_.push_back(fmt::format("column {}", i));
            cursor_ = before;
            cursor_.line = before.next_line;
            return;
        }
        if (cells_.size() > 1) break;
    }
    cursor_ = {};
}

std::optional<char> Spreadsheet::character_at(std::size_t offset) {
    while (offset >= stream_.buffered().size()) {
        if (offset > max_spreadsheet_row_bytes) {
            refuse(fmt::format("a row is longer than the limit of {} MiB; is a quote left open?",
                               max_spreadsheet_row_bytes >> 20));
        }
        if (!stream_.fill()) {
            stream_.require_whole();
            return std::nullopt;
        }
    }
    return stream_.buffered()[offset];
}

std::string Spreadsheet::read_cell() {
    std::size_t& at = cursor_.offset;
    std::size_t start = at;
    while (character_at(start) == ' ' || character_at(start) == '=') ++start;
    std::string cell;
    if (character_at(start) == '"') {
        cursor_.quote_left_open = true;
        for (at = start + 1; const std::optional<char> c = character_at(at); ++at) {
            if (c == '"' && character_at(++at) != '"') {
                cursor_.quote_left_open = false;
                break;
            }
            cursor_.next_line += c == '\n' ? 1 : 0;
            cell += *c;
        }
    }
    for (char c = 0; (c = character_at(at).value_or('\n')) != '\n' && c != cursor_.delimiter; ++at) cell += c;
    return tidied_cell(std::move(cell));
}

bool Spreadsheet::read_row() {
    constexpr std::size_t max_columns = 16'384;
    if (!character_at(cursor_.offset)) return false;
    cursor_.line = cursor_.next_line;
    cells_.clear();
    for (bool more = true; more; ++cursor_.offset) {
        if (cells_.size() == max_columns)
            refuse(fmt::format("over {} columns; is this the right file?", max_columns));
        cells_.push_back(read_cell());
        more = character_at(cursor_.offset).value_or('\n') != '\n';
    }
    ++cursor_.next_line;
    return true;
}

bool Spreadsheet::next() {
    while (read_row()) {
        stream_.consume(std::min(std::exchange(cursor_.offset, 0), stream_.buffered().size()));
        if (cursor_.quote_left_open) refuse("a quote is never closed; close or remove it");
        if (holds_nothing(cells_) || cells_ == header_) continue;
        while (cells_.back().empty()) cells_.pop_back();
        if (cells_.size() <= header_.size()) return true;
        refuse(fmt::format("{} cells under a header of {}; put quotes round a cell that holds the delimiter",
                           cells_.size(), header_.size()));
    }
    return false;
}

std::string_view Spreadsheet::text(std::size_t column) const noexcept {
    return column < cells_.size() ? cells_[column] : std::string_view();
}

std::optional<double> Spreadsheet::number(std::size_t column) {
    std::string plain(text(column));
    if (plain.empty()) return std::nullopt;
    drop_thousands_marks(plain);
    const std::size_t at = plain.find_first_of(".,");
    const char mark = at == std::string::npos ? decimal_mark_ : std::exchange(plain[at], '.');
    const std::optional<double> value = fields::number(plain);
    if (!value) refuse_cell(column, "expected a number");
    if (decimal_mark_ != 0 && mark != decimal_mark_) {
        refuse_cell(column,
                    fmt::format("earlier numbers have \"{}\" as their decimal mark; use one mark, and none "
                                "between thousands",
                                decimal_mark_));
    }
    decimal_mark_ = mark;
    return value;
}

std::string Spreadsheet::place() const {
    return stream_.place(cursor_.line);
}

void Spreadsheet::refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place(), cause));
}

void Spreadsheet::refuse_cell(std::size_t column, std::string_view cause) const {
    refuse(fmt::format("{:.60} is \"{:.60}\": {}", header_[column], text(column), cause));
}

}  // namespace ionpilot
