#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text_stream.h"

namespace ionpilot {

/// Reads back, a row at a time, a table that TsvWriter wrote. Every failure is an InputError.
class TsvReader {
public:
    explicit TsvReader(const std::filesystem::path& path);

    [[nodiscard]] bool next();

    [[nodiscard]] bool has(std::string_view column) const;
    /// A cell of the current row, without the quotes and the apostrophe that kept it text.
    [[nodiscard]] const std::string& text(std::string_view column) const;
    [[nodiscard]] double number(std::string_view column) const;

private:
    TextStream stream_;
    std::vector<std::string> columns_;
    std::vector<std::string> cells_;
};

/// The items of a cell that lists them with semicolons.
[[nodiscard]] std::vector<std::string_view> items_of(std::string_view cell);

}  // namespace ionpilot
