#include "formats/spreadsheet.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"
#include "formats/fields.h"
#include "formats/text.h"

namespace ionpilot {
namespace {

constexpr std::size_t max_spreadsheet_bytes = 256 << 20;
constexpr int rows_searched_for_a_header = 100;

/// With plain blanks and minus signs, and without the apostrophe that keeps a cell text.
std::string tidied_cell(std::string cell) {
    using Swap = std::pair<std::string_view, std::string_view>;
    for (const auto& [typeset, plain] :
         {Swap{"\u00a0", " "}, Swap{"\u202f", " "}, Swap{"\u200b", ""}, Swap{"\u2212", "-"}}) {
        for (std::size_t at = 0; (at = cell.find(typeset, at)) != std::string::npos;)
            cell.replace(at, typeset.size(), plain);
    }
    std::string_view inner = fields::trim(cell);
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

}  // namespace

Spreadsheet::Spreadsheet(const std::filesystem::path& path, const KnowsColumn& knows)
    : name_(path.string()), text_(read_text_file(path, max_spreadsheet_bytes)) {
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

std::string Spreadsheet::read_cell() {
    std::size_t& at = cursor_.offset;
    std::string cell;
    if (const std::size_t start = text_.find_first_not_of(" =", at);
        start != std::string::npos && text_[start] == '"') {
        for (at = start + 1; at < text_.size(); ++at) {
            if (text_[at] == '"' && text_[++at] != '"') break;
            cursor_.next_line += text_[at] == '\n' ? 1 : 0;
            cell += text_[at];
        }
        cursor_.quote_left_open = at == text_.size() && (at == start + 1 || text_.back() != '"');
    }
    for (; at < text_.size() && text_[at] != cursor_.delimiter && text_[at] != '\n'; ++at) cell += text_[at];
    return tidied_cell(std::move(cell));
}

bool Spreadsheet::read_row() {
    constexpr std::size_t max_columns = 16'384;
    if (cursor_.offset >= text_.size()) return false;
    cursor_.line = cursor_.next_line;
    cells_.clear();
    for (bool more = true; more; ++cursor_.offset) {
        if (cells_.size() == max_columns)
            refuse(fmt::format("over {} columns; is this the right file?", max_columns));
        cells_.push_back(read_cell());
        more = cursor_.offset < text_.size() && text_[cursor_.offset] != '\n';
    }
    ++cursor_.next_line;
    return true;
}

bool Spreadsheet::next() {
    const auto is_empty = [](const std::string& cell) { return cell.empty(); };
    while (read_row()) {
        if (cursor_.quote_left_open) refuse("a quote is never closed; close or remove it");
        // An error value, such as #N/A, is no comment.
        const bool is_comment = cells_.front() == "#" || cells_.front().starts_with("# ");
        if (is_comment || cells_ == header_ || std::ranges::all_of(cells_, is_empty)) continue;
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
    return fmt::format("{}:{}", name_, cursor_.line);
}

void Spreadsheet::refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place(), cause));
}

void Spreadsheet::refuse_cell(std::size_t column, std::string_view cause) const {
    refuse(fmt::format("{:.60} is \"{:.60}\": {}", header_[column], text(column), cause));
}

}  // namespace ionpilot
