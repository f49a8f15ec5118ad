#include "formats/scan_filter.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "formats/fields.h"
#include "formats/spectrum_source.h"

namespace ionpilot {
namespace {

/// "804.77@etd25.00@hcd30.00". The number after an electron activation is a reaction time, not an energy.
void read_filter_stage(std::string_view word, ScanFilter& filter) noexcept {
    const std::optional<double> mz = fields::take_number(word);
    if (!mz || filter.isolated.full()) return;
    filter.isolated.push_back(*mz);
    filter.activation = Activation::unknown;
    filter.energy = 0;
    while (word.starts_with('@')) {
        const std::size_t digits = std::min(word.find_first_of("0123456789"), word.size());
        const Activation step = activation_named(word.substr(1, digits - 1));
        word.remove_prefix(digits);
        const double amount = fields::take_number(word).value_or(0);
        if (step == Activation::cid || step == Activation::hcd) filter.energy = to_float(amount);
        filter.activation = combined_activation(filter.activation, step);
    }
}

/// "100.00-300.00]", or several such ranges, of which the span is taken.
MzRange read_filter_range(std::string_view text) noexcept {
    std::string_view last = text.substr(text.rfind('-') + 1);
    return {fields::take_number(text).value_or(0), fields::take_number(last).value_or(0)};
}

}  // namespace

Activation activation_named(std::string_view name) noexcept {
    using enum Activation;
    constexpr auto names = std::to_array<std::pair<std::string_view, Activation>>({{"cid", cid},
                                                                                   {"hcd", hcd},
                                                                                   {"etd", etd},
                                                                                   {"etd+sa", etd},
                                                                                   {"etcid", etd},
                                                                                   {"ecd", ecd},
                                                                                   {"ethcd", ethcd}});
    for (const auto& [known, activation] : names) {
        if (fields::equal_in_any_case(name, known)) return activation;
    }
    return unknown;
}

Activation combined_activation(Activation a, Activation b) noexcept {
    using enum Activation;
    if ((a == etd && b == hcd) || (a == hcd && b == etd)) return ethcd;
    for (const Activation dominant : {ethcd, etd, ecd, hcd, cid}) {
        if (a == dominant || b == dominant) return dominant;
    }
    return unknown;
}

ScanFilter ScanFilter::parse(std::string_view text) noexcept {
    ScanFilter filter;
    if (const std::size_t bracket = text.find('['); bracket != std::string_view::npos) {
        filter.range = read_filter_range(text.substr(bracket + 1));
    }
    for (std::string_view word; !(word = fields::take_word(text)).empty();) {
        if (word == "FTMS") {
            filter.analyser = Analyser::orbitrap;
        } else if (word == "ITMS") {
            filter.analyser = Analyser::ion_trap;
        } else if (word == "ASTMS" || word == "TOFMS") {
            filter.analyser = Analyser::tof;
        } else if (word == "+" || word == "-") {
            filter.polarity = word == "+" ? Polarity::positive : Polarity::negative;
        } else if (word.starts_with("cv=")) {
            if (const auto volts = fields::number(word.substr(3))) filter.faims_volts = to_float(*volts);
        } else if (word.starts_with("ms")) {
            filter.level =
                word == "ms"
                    ? 1
                    : fields::whole_number(word.substr(2), 1, max_stated_level).value_or(filter.level);
        } else if (fields::contains(word, "@")) {
            read_filter_stage(word, filter);
        }
    }
    return filter;
}

bool ScanFilter::isolates(int stage, Mz mz) const noexcept {
    constexpr Mz rounding = 0.006;  // A filter has two decimals at worst.
    return std::cmp_less_equal(stage, isolated.size()) && std::abs(isolated[stage - 1] - mz) < rounding;
}

void ScanFilter::apply(ScanHeader& header) const noexcept {
    if (analyser != Analyser::unknown) header.analyser = analyser;
    if (activation != Activation::unknown) {
        if (header.activation != Activation::ethcd) header.activation = activation;
        if (header.energy == 0) header.energy = energy;
    }
    if (header.polarity == Polarity::unknown) header.polarity = polarity;
    if (!header.faims_volts) header.faims_volts = faims_volts;
    if (header.range.empty()) header.range = range;
}

}  // namespace ionpilot
