#include "chemistry/enzyme.h"

#include <optional>

#include <fmt/core.h>

#include "base/input_error.h"
#include "base/names.h"

namespace ionpilot {
namespace {

struct NamedEnzyme {
    std::string_view name;
    std::string_view rule;
};

constexpr std::array named_enzymes{
    NamedEnzyme{"trypsin", "[KR]|{P}"},        NamedEnzyme{"trypsin/P", "[KR]|[X]"},
    NamedEnzyme{"Lys-C", "[K]|{P}"},           NamedEnzyme{"Lys-C/P", "[K]|[X]"},
    NamedEnzyme{"Lys-N", "[X]|[K]"},           NamedEnzyme{"Arg-C", "[R]|{P}"},
    NamedEnzyme{"Glu-C", "[DE]|{P}"},          NamedEnzyme{"Asp-N", "[X]|[D]"},
    NamedEnzyme{"chymotrypsin", "[FWYL]|{P}"},
};

/// The letters that one side of a rule allows, a bit for each.
std::optional<std::uint32_t> parse_rule_side(std::string_view side) {
    constexpr std::uint32_t any_letter = (1U << 26) - 1;
    side = trim(side);
    const bool allows = side.starts_with('[') && side.ends_with(']');
    const bool forbids = side.starts_with('{') && side.ends_with('}');
    if (side.size() < 3 || allows == forbids) return std::nullopt;
    std::uint32_t letters = 0;
    for (const char letter : side.substr(1, side.size() - 2)) {
        if (letter < 'A' || letter > 'Z') return std::nullopt;
        letters |= letter == 'X' ? any_letter : 1U << (letter - 'A');
    }
    return allows ? letters : any_letter & ~letters;
}

[[noreturn]] void refuse_enzyme(std::string_view text) {
    std::string names;
    for (const NamedEnzyme& enzyme : named_enzymes) names += fmt::format("{}, ", enzyme.name);
    throw InputError(
        fmt::format(R"(unknown enzyme "{}"; use one of {}or a rule such as "[KR]|{{P}}")", text, names));
}

}  // namespace

Enzyme Enzyme::parse(std::string_view text) {
    Enzyme enzyme;
    std::string_view rules = trim(text);
    enzyme.text_ = rules;
    for (const NamedEnzyme& named : named_enzymes) {
        if (name_key(named.name) != name_key(text)) continue;
        enzyme.text_ = named.name;
        rules = named.rule;
    }
    for (std::size_t begin = 0; begin <= rules.size();) {
        const std::string_view rule = rules.substr(begin, rules.find(',', begin) - begin);
        const std::size_t bar = rule.find('|');
        if (bar == std::string_view::npos) refuse_enzyme(text);
        const auto before = parse_rule_side(rule.substr(0, bar));
        const auto after = parse_rule_side(rule.substr(bar + 1));
        if (!before || !after) refuse_enzyme(text);
        for (std::size_t letter = 0; letter < enzyme.cuts_.size(); ++letter) {
            if ((*before >> letter & 1) != 0) enzyme.cuts_[letter] |= *after;
        }
        begin += rule.size() + 1;
    }
    return enzyme;
}

}  // namespace ionpilot
