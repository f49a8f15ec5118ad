#pragma once

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace ionpilot {

/// A number with a fixed count of decimals: `Fixed{445.12002, 3}` is 445.120.
struct Fixed {
    double value;
    int decimals;
};

/// A number that spans orders of magnitude: `Significant{0.000012345, 3}` is 1.23e-05.
struct Significant {
    double value;
    int digits;
};

/// Writes a table as tab-separated UTF-8, a row a line, whatever the locale.
///
/// Text stays text. It is made printable(), so it holds no tab or newline; text that a spreadsheet would
/// take for a formula gets a leading apostrophe; text holding a quote is quoted as in CSV.
class TsvWriter {
public:
    /// Writes the header row. The stream must outlive the writer, and its owner checks it for errors.
    TsvWriter(std::ostream& stream, std::initializer_list<std::string_view> columns);
    TsvWriter(std::ostream& stream, const std::vector<std::string>& columns);

    /// One cell for each column: text, an integer, a bool (0 or 1), Fixed, Significant, or an optional of
    /// these, which may be left empty. A vector of these fills several columns.
    template <typename... Cells>
    void row(const Cells&... cells) {
        std::size_t count = 0;
        ((count += add_cells(cells)), ...);
        end_row(count);
    }

private:
    template <typename Cell>
    std::size_t add_cells(const Cell& cell) {
        append(cell);
        line_ += '\t';
        return 1;
    }
    template <typename Cell>
    std::size_t add_cells(const std::vector<Cell>& cells) {
        for (const Cell& cell : cells) add_cells(cell);
        return cells.size();
    }
    void append(std::string_view text);
    void append(Fixed number);
    void append(Significant number);
    template <std::integral Integer>
    void append(Integer number) {
        line_ += std::to_string(number);
    }
    template <typename Cell>
    void append(const std::optional<Cell>& cell) {
        if (cell) append(*cell);
    }
    void end_row(std::size_t cells);

    std::ostream& stream_;
    std::size_t columns_;
    std::string line_;
};

}  // namespace ionpilot
