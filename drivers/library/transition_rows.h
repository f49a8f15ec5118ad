#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "formats/spreadsheet.h"
#include "formats/text_stream.h"

namespace ionpilot {

/// The rows of a DIA-NN, Spectronaut or OpenSWATH table, with its columns found by their names.
///
/// A table as those programs write it, which can be gigabytes long, is split in place. One that a spreadsheet
/// has saved with a title, semicolons or decimal commas goes through Spreadsheet, which copies every cell.
class TransitionRows {
public:
    enum class Column : std::uint8_t {
        peptide,
        fragment_mz,
        intensity,
        precursor_mz,
        charge,
        retention,
        proteins,
        decoy,
        group,
        detecting,
    };
    static constexpr std::size_t column_count = 10;

    /// `text` is the unread file at `path`. Throws InputError if a column that is needed is missing.
    TransitionRows(TextStream& text, const std::filesystem::path& path);

    [[nodiscard]] bool next();
    [[nodiscard]] std::uint64_t line() const;
    /// Whether the row has more cells than the header, so that they may be under the wrong names.
    [[nodiscard]] bool overlong() const noexcept { return cells_.size() > width_; }

    /// Empty if the table has no such column. Valid until the next row.
    [[nodiscard]] std::string_view text(Column column) const noexcept;
    /// Empty unless the cell is a number.
    [[nodiscard]] std::optional<double> number(Column column);

private:
    [[nodiscard]] bool open_plain(char delimiter);
    /// Returns the first column that is needed and missing.
    std::optional<Column> find_columns(std::span<const std::string_view> header);
    /// False if the line ends inside quotes.
    bool split(std::string_view line);

    TextStream& text_;
    std::optional<Spreadsheet> sheet_;
    char delimiter_ = '\t';
    std::size_t width_ = 0;
    std::array<std::size_t, column_count> places_{};  ///< Past any row's end for a missing column.
    std::vector<std::string_view> cells_;
};

}  // namespace ionpilot
