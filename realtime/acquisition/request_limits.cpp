#include "acquisition/request_limits.h"

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>

#include <fmt/format.h>

#include "acquisition/setting_names.h"

namespace ionpilot {
namespace {

/// A width is the difference of two rounded edges.
constexpr Mz edge_rounding = 1e-6;

template <typename List, typename Value>
bool is_offered(const List& offered, Value value) {
    return offered.empty() || value == Value{} || std::ranges::find(offered, value) != offered.end();
}

bool is_under(double limit, double value) {
    return limit == 0 || value <= limit;
}

bool is_inside(MzRange limit, MzRange range) {
    return limit.empty() || range.empty() || (limit.contains(range.low) && limit.contains(range.high));
}

std::string range_in_words(MzRange range) {
    return fmt::format("{:g} to {:g}", range.low, range.high);
}

template <typename List, typename Spellings>
std::string list_in_words(const List& values, const Spellings& spellings) {
    std::string words;
    for (const auto value : values)
        words += fmt::format("{}{}", words.empty() ? "" : ", ", spell(value, spellings));
    return words;
}

/// Holds a request against each limit. For one that it breaks, `Report` gets the limit's name and a function
/// that gives what is asked and what is offered, so words are only made when someone wants them.
template <typename Report>
class LimitCheck {
public:
    LimitCheck(const Capabilities& instrument, Report report)
        : has_(instrument), report_(std::move(report)) {}

    void request(const Request& asked) {
        if (!has_.executes_requests) return;
        at_most("MS level", asked.level, has_.max_level);
        one_of("polarity", asked.polarity, has_.polarities, polarity_spellings);
        if (asked.faims_volts) faims(*asked.faims_volts);
        detection(asked.detection);
        if (asked.level < 2) return;
        window(asked.isolation);
        fragmentation(asked.fragmentation);
        if (asked.level < 3) return;
        at_most("number of notches", static_cast<double>(asked.notches.size()), has_.max_notches);
        for (const MzRange notch : asked.notches) window(notch);
        fragmentation(asked.notch_fragmentation);
    }

    void window(MzRange asked) {
        if (!has_.executes_requests) return;
        inside("isolation window", asked, has_.isolation_range);
        const Mz width = asked.width();
        if (!is_under(has_.max_isolation_width, width - edge_rounding)) {
            at_most("isolation width", width, has_.max_isolation_width);
        }
        if (width + edge_rounding < has_.min_isolation_width) {
            report_("isolation width", [&] {
                return std::pair{fmt::format("{:g}", width),
                                 fmt::format("at least {:g}", has_.min_isolation_width)};
            });
        }
    }

private:
    void detection(const Detection& asked) {
        one_of("analyser", asked.analyser, has_.analysers, analyser_spellings);
        inside("scan range", asked.range, has_.scan_range);
        at_most("AGC target", asked.agc_target, has_.max_agc_target);
        at_most("fill limit in ms", asked.max_fill_ms, has_.max_fill_ms);
        if (is_offered(has_.resolutions, asked.resolution)) return;
        report_("resolution", [&] {
            return std::pair{fmt::format("{}", asked.resolution),
                             fmt::format("{}", fmt::join(has_.resolutions, ", "))};
        });
    }

    void fragmentation(const Fragmentation& asked) {
        one_of("activation", asked.activation, has_.activations, activation_spellings);
        at_most("number of energy steps", static_cast<double>(asked.energies.size()), has_.max_energy_steps);
        for (const float energy : asked.energies) at_most("collision energy", energy, has_.max_energy);
    }

    void faims(float volts) {
        const auto& range = has_.faims;
        if (range && range->low_volts <= volts && volts <= range->high_volts) return;
        report_("FAIMS voltage", [&] {
            return std::pair{fmt::format("{}", volts),
                             range ? range_in_words({range->low_volts, range->high_volts}) : "no FAIMS"};
        });
    }

    void at_most(std::string_view name, double asked, double limit) {
        if (is_under(limit, asked)) return;
        report_(name, [&] {
            return std::pair{fmt::format("{:.7g}", asked), fmt::format("at most {:.7g}", limit)};
        });
    }

    void inside(std::string_view name, MzRange asked, MzRange limit) {
        if (is_inside(limit, asked)) return;
        report_(name, [&] { return std::pair{range_in_words(asked), range_in_words(limit)}; });
    }

    template <typename Enum, typename List, typename Spellings>
    void one_of(std::string_view name, Enum asked, const List& offered, const Spellings& spellings) {
        if (is_offered(offered, asked)) return;
        report_(name, [&] { return std::pair{spell(asked, spellings), list_in_words(offered, spellings)}; });
    }

    const Capabilities& has_;
    Report report_;
};

struct ClearFlag {
    bool& flag;

    void operator()(std::string_view /*name*/, const auto& /*describe*/) const noexcept { flag = false; }
};

}  // namespace

bool can_isolate(const Capabilities& instrument, MzRange window) noexcept {
    bool possible = true;
    LimitCheck(instrument, ClearFlag{possible}).window(window);
    return possible;
}

bool can_run(const Capabilities& instrument, const Request& request) noexcept {
    bool possible = true;
    LimitCheck(instrument, ClearFlag{possible}).request(request);
    return possible;
}

std::vector<std::string> broken_limits(const Capabilities& instrument, std::span<const Request> requests) {
    std::vector<std::string> sentences;
    std::set<std::pair<int, std::string_view>> reported;
    for (const Request& request : requests) {
        const int level = request.level;
        LimitCheck(instrument, [&](std::string_view name, const auto& describe) {
            if (!reported.emplace(level, name).second) return;
            const auto [asked, offered] = describe();
            sentences.push_back(fmt::format("MS{} {}: the method asks for {}, and the instrument offers {}",
                                            level, name, asked, offered));
        }).request(request);
    }
    return sentences;
}

}  // namespace ionpilot
