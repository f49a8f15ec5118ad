#include "method/wording.h"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <vector>

#include <fmt/format.h>

#include "base/names.h"

namespace ionpilot {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t count_slips(std::string_view typed, std::string_view word) {
    std::vector<std::vector<std::size_t>> slips(typed.size() + 1, std::vector<std::size_t>(word.size() + 1));
    for (std::size_t t = 0; t <= typed.size(); ++t) {
        for (std::size_t w = 0; w <= word.size(); ++w) {
            std::size_t& fewest = slips[t][w];
            fewest = t + w;
            if (t == 0 || w == 0) continue;
            const std::size_t replaced = slips[t - 1][w - 1] + (typed[t - 1] == word[w - 1] ? 0 : 1);
            fewest = std::min({replaced, slips[t - 1][w] + 1, slips[t][w - 1] + 1});
            if (t > 1 && w > 1 && typed[t - 1] == word[w - 2] && typed[t - 2] == word[w - 1]) {
                fewest = std::min(fewest, slips[t - 2][w - 2] + 1);
            }
        }
    }
    return slips.back().back();
}

}  // namespace

std::string in_quotes(std::string_view text) {
    std::string result = "\"";
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        if (c == '"' || c == '\\') {
            result += {'\\', c};
        } else if (c == '\n') {
            result += "\\n";
        } else if (byte < 0x20 || byte == 0x7f) {
            result += fmt::format("\\u{:04X}", byte);
        } else {
            result += c;
        }
    }
    return result + '"';
}

std::string folded(std::string_view name) {
    std::string result(trim(name));
    for (char& c : result) {
        c = c == '-' || c == ' ' ? '_' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    }
    return result;
}

std::string alternatives(std::span<const std::string_view> words) {
    std::string result;
    for (std::size_t i = 0; i < words.size(); ++i) {
        if (i > 0) result += i + 1 == words.size() ? " or " : ", ";
        result += in_quotes(words[i]);
    }
    return result;
}

std::optional<std::string_view> likely_meant(std::string_view typed,
                                             std::span<const std::string_view> words) {
    constexpr std::size_t longest_word = 64;
    constexpr std::size_t shortest_part = 4;
    const std::string slip = folded(typed.substr(0, longest_word));
    std::optional<std::string_view> best;
    std::size_t fewest = longest_word;
    for (const std::string_view word : words) {
        const std::string name = folded(word);
        const std::size_t slips = count_slips(slip, name);
        const bool is_part = std::min(slip.size(), name.size()) >= shortest_part &&
                             (name.find(slip) != std::string::npos || slip.find(name) != std::string::npos);
        if (slips < fewest && (is_part || 3 * slips <= std::max(slip.size(), name.size()))) {
            fewest = slips;
            best = word;
        }
    }
    return best;
}

std::string suggestion(std::string_view typed, std::span<const std::string_view> words) {
    if (const auto word = likely_meant(typed, words))
        return fmt::format("did you mean {}?", in_quotes(*word));
    return "use " + alternatives(words);
}

}  // namespace ionpilot
