#include "method/dia_files.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <unordered_set>
#include <utility>

#include <fmt/format.h>

#include "acquisition/dia/dia_settings.h"
#include "base/input_error.h"
#include "formats/fields.h"
#include "formats/text_stream.h"
#include "method/wording.h"

namespace ionpilot {
namespace {

constexpr MzRange plausible_listed_mz{50, 20'000};

/// A heading's letters, in capitals: "Start (m/z)" gives "STARTMZ".
std::string heading_letters(std::string_view heading) {
    std::string letters = fields::capitals(heading);
    std::erase_if(letters, [](char c) { return c < 'A' || c > 'Z'; });
    return letters;
}

/// Of a point and a comma, the later is the decimal mark and the earlier groups thousands.
std::optional<double> number_in_cell(std::string cell) {
    const std::size_t mark = cell.find_last_of(".,");
    if (mark != std::string::npos) std::erase(cell, cell[mark] == '.' ? ',' : '.');
    std::ranges::replace(cell, ',', '.');
    return fields::number(cell);
}

/// A table of m/z values, a row at a time. Empty rows and those that start with "# " are passed over.
class MzTable {
public:
    using Column = std::optional<std::size_t>;
    using Headings = std::initializer_list<std::string_view>;

    explicit MzTable(const std::filesystem::path& path) : stream_(path, Expected::other_text) {}

    /// Passes over any titles, up to a header with a known heading or a row that starts with a number.
    /// Returns whether there is a header.
    bool open(std::initializer_list<Headings> known, std::string_view cure) {
        constexpr int most_title_rows = 20;
        bool titled = false;
        for (int row = 0; row <= most_title_rows && read_row(); ++row) {
            headings_.resize(cells_.size());
            std::ranges::transform(cells_, headings_.begin(), heading_letters);
            if (std::ranges::any_of(known, [&](Headings each) { return column(each).has_value(); }))
                return true;
            headings_.clear();
            if (!number_in_cell(cells_.front())) {
                titled |= cells_.size() > 1;
            } else if (titled) {
                break;  // Columns with unknown headings could mean anything.
            } else {
                holds_first_row_ = true;
                return false;
            }
        }
        throw InputError(fmt::format("{}: no header is recognised; {}", stream_.place(1), cure));
    }

    [[nodiscard]] bool next() {
        fixed_delimiter_ = true;
        if (std::exchange(holds_first_row_, false) || read_row()) return true;
        stream_.require_whole();
        return false;
    }

    /// Under the first of the headings that the table has, with or without a unit.
    [[nodiscard]] Column column(Headings headings) const {
        for (const std::string_view wanted : headings) {
            for (const std::string_view unit : {"", "MZ", "TH", "DA"}) {
                const auto found = std::ranges::find(headings_, fmt::format("{}{}", wanted, unit));
                if (found != headings_.end()) return found - headings_.begin();
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] std::size_t cells() const { return cells_.size(); }
    [[nodiscard]] std::string text(Column column) const {
        return column && *column < cells() ? cells_[*column] : "";
    }

    [[nodiscard]] double number(Column column, std::string_view what, MzRange allowed) const {
        const std::optional<double> value = number_in_cell(text(column));
        if (value && allowed.contains(*value)) return *value;
        refuse(fmt::format("{} is {}; expected a number from {} to {}", what,
                           text(column).empty() ? "missing" : in_quotes(text(column)), allowed.low,
                           allowed.high));
    }

    [[noreturn]] void refuse(std::string_view cause) const { stream_.refuse(cause); }

private:
    bool read_row() {
        while (const std::optional<std::string_view> line = stream_.next_line()) {
            if (!fixed_delimiter_) {
                delimiter_ = fields::contains(*line, ",") ? ',' : '\t';
                if (fields::contains(*line, ";")) delimiter_ = ';';
                if (fields::contains(*line, "\t")) delimiter_ = '\t';
            }
            if (line->starts_with("# ")) continue;
            split(*line);
            if (!cells_.empty()) return true;
        }
        return false;
    }

    /// A quoted cell may hold the delimiter and run over several lines.
    void split(std::string_view line) {
        cells_.assign(1, "");
        const std::uint64_t first_line = stream_.line();
        bool quoted = false;
        bool opened = false;
        for (std::optional<std::string_view> rest = line; rest; rest = stream_.next_line()) {
            for (const char c : *rest) {
                if (c == '"' && (opened || fields::trim(cells_.back()).empty())) {
                    opened = true;
                    quoted = !quoted;
                } else if (c == delimiter_ && !quoted) {
                    opened = false;
                    cells_.emplace_back();
                } else {
                    cells_.back() += c;
                }
            }
            if (!quoted) break;
        }
        if (quoted)
            throw InputError(stream_.place(first_line) + ": a quotation mark is never closed; remove it");
        for (std::string& cell : cells_) cell = std::string(fields::trim(cell));
        while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    }

    TextStream stream_;
    char delimiter_ = '\t';
    bool fixed_delimiter_ = false;
    bool holds_first_row_ = false;
    std::vector<std::string> headings_;
    std::vector<std::string> cells_;
};

struct WindowColumns {
    MzTable::Column start, end, centre, width, start_margin, end_margin;
};

WindowColumns open_window_list(MzTable& table) {
    constexpr std::string_view cure = "head the columns Start and End (and Margin), or Center and Width";
    const MzTable::Headings starts{"START", "MZSTART", "LOW", "LOWER", "ISOLATIONLOW", "MIN", "FROM"};
    const MzTable::Headings ends{"END", "MZEND", "STOP", "HIGH", "UPPER", "ISOLATIONHIGH", "MAX", "TO"};
    const MzTable::Headings centres{"CENTER", "CENTRE", "CENTERMASS", "TARGET", "MASS", "MZ"};
    const MzTable::Headings widths{"WIDTH", "ISOLATIONWINDOW", "ISOLATIONWIDTH", "WINDOWWIDTH"};
    if (!table.open({starts, ends, centres, widths}, cure)) {
        if (table.cells() != 2)
            table.refuse(fmt::format("without a header there must be two columns; {}", cure));
        return {.start = 0, .end = 1};
    }
    WindowColumns columns{.start_margin = table.column({"STARTMARGIN", "MARGIN"}),
                          .end_margin = table.column({"ENDMARGIN", "MARGIN", "STARTMARGIN"})};
    if (table.column(starts) && table.column(ends)) {
        columns.start = table.column(starts);
        columns.end = table.column(ends);
    } else {
        columns.centre = table.column(centres);
        columns.width = table.column(widths);
        if (!columns.centre || !columns.width) table.refuse(fmt::format("a column is missing; {}", cure));
    }
    return columns;
}

MzRange listed_window(const MzTable& table, const WindowColumns& columns) {
    const auto margin = [&](MzTable::Column column) {
        return table.text(column).empty() ? 0 : table.number(column, "the margin", {0, 25});
    };
    const auto mz = [&](MzTable::Column column, std::string_view what) {
        return table.number(column, what, plausible_listed_mz);
    };
    MzRange window;
    if (columns.start) {
        window = {mz(columns.start, "the start"), mz(columns.end, "the end")};
    } else {
        const Mz centre = mz(columns.centre, "the centre");
        window = MzRange::around(centre, table.number(columns.width, "the width", {0.1, centre}));
    }
    if (window.empty()) {
        table.refuse(fmt::format("the window from {} to {} is empty; its end must lie above its start",
                                 window.low, window.high));
    }
    return {window.low - margin(columns.start_margin), window.high + margin(columns.end_margin)};
}

}  // namespace

std::vector<MzRange> read_window_list(const std::filesystem::path& path) {
    MzTable table(path);
    const WindowColumns columns = open_window_list(table);
    std::vector<MzRange> windows;
    while (table.next()) {
        if (windows.size() == max_dia_windows) {
            table.refuse(fmt::format("there are more than {} windows; list one cycle", max_dia_windows));
        }
        windows.push_back(listed_window(table, columns));
    }
    if (windows.empty()) table.refuse("there are no windows; give each a row");
    return windows;
}

std::vector<Mz> read_precursor_list(const std::filesystem::path& path) {
    constexpr double highest_q_value = 0.01;
    constexpr std::string_view cure = "head the column of precursor m/z PrecursorMz";
    std::error_code ignored;
    MzTable table(std::filesystem::is_directory(path, ignored) ? path / "psms.tsv" : path);
    const MzTable::Headings mz_headings{"PRECURSORMZ", "MONOMZ", "MZ"};
    const bool has_header = table.open({mz_headings}, cure);
    if (!has_header && table.cells() != 1) table.refuse(fmt::format("there is no header; {}", cure));
    const MzTable::Column mz = has_header ? table.column(mz_headings) : 0;
    const MzTable::Column decoy = table.column({"DECOY"});
    const MzTable::Column q_value = table.column({"QVALUE"});
    const MzTable::Column charge = table.column({"PRECURSORCHARGE", "CHARGE"});
    const MzTable::Column peptide = table.column({"MODIFIEDPEPTIDE", "MODIFIEDPEPTIDESEQUENCE", "PEPTIDE"});

    std::vector<Mz> precursors;
    std::unordered_set<std::string> seen;
    while (table.next()) {
        if (table.text(decoy) == "1" || fields::equal_in_any_case(table.text(decoy), "true")) continue;
        if (number_in_cell(table.text(q_value)) > highest_q_value) continue;
        const Mz value = table.number(mz, "the precursor's m/z", plausible_listed_mz);
        // A library has a row for each fragment, and a run one for each match, with its own measured m/z.
        const bool named = charge && !table.text(peptide).empty();
        if (seen.insert(named ? table.text(peptide) + '/' + table.text(charge) : table.text(mz)).second) {
            precursors.push_back(value);
        }
    }
    return precursors;
}

}  // namespace ionpilot
