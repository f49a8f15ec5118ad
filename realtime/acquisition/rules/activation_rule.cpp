#include "acquisition/rules/activation_rule.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <set>
#include <sstream>
#include <system_error>

#include <fmt/format.h>

#include "acquisition/setting_names.h"
#include "base/input_error.h"
#include "survey/envelope.h"

namespace ionpilot {
namespace {

[[noreturn]] void reject_rule(std::string_view cause) {
    throw InputError(fmt::format(R"({}; write a rule as "etd charge 3-4 below 650")", cause));
}

template <typename Number>
Number number_in_rule(std::string_view word, std::string_view digits, Number low, Number high) {
    Number number{};
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    const bool in_range = low <= number && number <= high;
    if (error != std::errc() || end != digits.data() + digits.size() || !in_range) {
        reject_rule(fmt::format(R"("{}" needs a number from {} to {} after it)", word, low, high));
    }
    return number;
}

void read_rule_clause(std::string_view word, std::string_view value, ActivationRule& rule) {
    if (word == "charge") {
        const std::size_t dash = value.find('-');
        const std::string_view last = dash == std::string_view::npos ? value : value.substr(dash + 1);
        rule.lowest_charge = number_in_rule<Charge>(word, value.substr(0, dash), 1, max_envelope_charge);
        rule.highest_charge = number_in_rule<Charge>(word, last, 1, max_envelope_charge);
    } else if (word == "above" || word == "below") {
        (word == "above" ? rule.above : rule.below) = number_in_rule<Mz>(word, value, 1, 20'000);
    } else if (word == "energy") {
        rule.energy = number_in_rule<float>(word, value, 0, 200);
    } else {
        reject_rule("the activation may be followed only by charge, above, below and energy");
    }
}

}  // namespace

ActivationRule ActivationRule::parse(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    std::istringstream words(lower);
    std::string word;
    words >> word;
    const auto* const named = std::ranges::find(activation_spellings, word, &Spelling<Activation>::word);
    if (named == activation_spellings.end()) reject_rule("a rule opens with cid, hcd, etd, ecd or ethcd");

    ActivationRule rule{.activation = named->value};
    for (std::set<std::string> seen; words >> word;) {
        std::string value;
        words >> value;
        read_rule_clause(word, value, rule);
        if (!seen.insert(word).second) reject_rule(fmt::format(R"("{}" comes twice in one rule)", word));
    }
    if (rule.highest_charge < rule.lowest_charge || (rule.below && rule.above >= rule.below)) {
        reject_rule(fmt::format(R"(no precursor fits "{}")", rule.text()));
    }
    if (rule.energy && !uses_collisions(rule.activation)) {
        reject_rule(fmt::format("{} takes no energy", named->word));
    }
    return rule;
}

std::string ActivationRule::text() const {
    std::string words(spell(activation, activation_spellings));
    if (lowest_charge != 0) words += fmt::format(" charge {}", lowest_charge);
    if (highest_charge != lowest_charge) words += fmt::format("-{}", highest_charge);
    if (above) words += fmt::format(" above {}", *above);
    if (below) words += fmt::format(" below {}", *below);
    if (energy) words += fmt::format(" energy {}", *energy);
    return words;
}

Fragmentation ActivationRule::applied_to(Fragmentation usual) const noexcept {
    usual.activation = activation;
    if (energy) usual.energies = {*energy};
    if (!uses_collisions(activation)) usual.energies.clear();
    return usual;
}

std::string_view ActivationRule::reason() const noexcept {
    static constexpr auto reasons = std::to_array<Spelling<Activation>>({{Activation::cid, "rule-cid"},
                                                                         {Activation::hcd, "rule-hcd"},
                                                                         {Activation::etd, "rule-etd"},
                                                                         {Activation::ecd, "rule-ecd"},
                                                                         {Activation::ethcd, "rule-ethcd"}});
    return spell(activation, reasons);
}

}  // namespace ionpilot
