#include "conform/greeting_checks.h"

#include <algorithm>
#include <string>

#include <fmt/format.h>

#include "output/printable.h"

namespace ionpilot::conform {
namespace {

template <typename List>
bool lists_a_blank(const List& values) {
    return std::ranges::find(values, typename List::value_type{}) != values.end();
}

void check_capabilities(Report& report, const Capabilities& has) {
    const auto require = [&](bool holds, std::string_view seen) {
        if (!holds) report.fail(Point::capabilities, seen);
    };
    require(has.max_isolation_width == 0 || has.min_isolation_width <= has.max_isolation_width,
            "min_isolation_width is above max_isolation_width");
    require(has.isolation_range.empty() || has.min_isolation_width <= has.isolation_range.width(),
            "no window of min_isolation_width fits in isolation_range");
    require(!has.faims || has.faims->low_volts <= has.faims->high_volts,
            "faims_low_volts is above faims_high_volts");
    require(!lists_a_blank(has.analysers), "an analyser is unknown");
    require(!lists_a_blank(has.activations), "an activation is unknown");
    require(!lists_a_blank(has.polarities), "a polarity is unknown");
    require(!lists_a_blank(has.resolutions), "a resolution is 0");
    report.pass(Point::capabilities);
}

}  // namespace

void check_hello(Report& report, const Connection& from, const wire::Hello& hello) {
    // ZeroMQ keeps routing ids that start with a zero byte for those that it makes up.
    if (!from.empty() && from.front() != 0) report.fail(Point::greeting, "its socket has a routing id");
    if (hello.adapter_id == 0) report.fail(Point::greeting, "adapter_id is 0");
    check_texts(report, {hello.adapter, hello.instrument});
    check_capabilities(report, hello.capabilities);
}

void check_texts(Report& report, std::initializer_list<std::string_view> texts) {
    constexpr std::string_view replacement = "\uFFFD";
    for (const std::string_view text : texts) {
        if (printable(text).find(replacement) != std::string::npos && text.find(replacement) == text.npos)
            report.fail(Point::frames, fmt::format("the text \"{}\" is not UTF-8", text));
    }
}

}  // namespace ionpilot::conform
