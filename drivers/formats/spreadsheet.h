#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text_stream.h"

namespace ionpilot {

/// A CSV or TSV file of any size as a spreadsheet saves it, a row at a time. Its delimiter and its header are
/// found from the names of its columns. Every failure is an InputError that names the file and the line.
class Spreadsheet {
public:
    using KnowsColumn = std::function<bool(std::string_view name)>;

    /// The header is the row, among the first hundred, with the most cells that `knows` accepts. It is empty
    /// if there is none.
    Spreadsheet(const std::filesystem::path& path, const KnowsColumn& knows);

    [[nodiscard]] const std::vector<std::string>& header() const noexcept { return header_; }
    /// For a file in which no header was found. Names the columns by number, and makes the first row that
    /// starts with a number the next. Only titles of one cell may stand above it, since unknown headings
    /// could mean anything; otherwise the header stays empty.
    void number_the_columns();

    /// Moves to the next row, passing over empty ones, repeats of the header and comments after "# ".
    [[nodiscard]] bool next();
    /// Without quotes, or blanks around it. Empty past the end of the row.
    [[nodiscard]] std::string_view text(std::size_t column) const noexcept;
    /// Empty for an empty cell. A file may use decimal points or decimal commas, but not both.
    [[nodiscard]] std::optional<double> number(std::size_t column);

    /// "name:line" of the current row, which at first is the header.
    [[nodiscard]] std::string place() const;
    [[noreturn]] void refuse(std::string_view cause) const;
    [[noreturn]] void refuse_cell(std::size_t column, std::string_view cause) const;

private:
    struct Cursor {
        char delimiter = '\t';
        std::size_t offset = 0;
        std::uint64_t line = 1;  ///< On which the row last read began.
        std::uint64_t next_line = 1;
        bool quote_left_open = false;
    };

    /// At an offset into what is buffered, reading on as needed. Empty past the end of the file.
    [[nodiscard]] std::optional<char> character_at(std::size_t offset);
    bool read_row();
    std::string read_cell();

    TextStream stream_;
    Cursor cursor_;
    std::vector<std::string> header_;
    std::vector<std::string> cells_;
    char decimal_mark_ = 0;
};

}  // namespace ionpilot
