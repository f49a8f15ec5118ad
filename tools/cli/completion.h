#pragma once

#include <span>
#include <string>

#include <CLI/App.hpp>

namespace ionpilot {

/// Answers the shells' scripts in tools/packaging. `words` follow the program's name, and the last of them,
/// which may be empty, is being completed.
///
/// The first line is `files`, `folders` or `none`: the paths that the shell should add. Each other line is a
/// word that could replace the last, a tab and a description. A word that ends in `=` awaits its value.
[[nodiscard]] std::string complete_words(const CLI::App& program, std::span<const std::string> words);

}  // namespace ionpilot
