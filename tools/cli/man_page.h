#pragma once

#include <string>

#include <CLI/App.hpp>

namespace ionpilot {

/// ionpilot(1) in roff, with every command below `program`.
[[nodiscard]] std::string man_page(const CLI::App& program);

}  // namespace ionpilot
