#include "method/contradictions.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "acquisition/request_patterns.h"
#include "base/input_error.h"
#include "chemistry/alphabet.h"
#include "method/crosslink_keys.h"
#include "method/dia_keys.h"
#include "method/isobaric_keys.h"
#include "method/wording.h"

namespace ionpilot {
namespace {

using Contradictions = std::vector<Contradiction>;

void check_timing(const AcquisitionSettings& settings, Contradictions& found) {
    const Seconds survey_s = nominal_duration(settings.ms1);
    const Seconds longest_s = std::max(survey_s, nominal_duration(settings.ms2));
    const SchedulerSettings& scheduler = settings.scheduler;
    if (scheduler.answer_timeout_s <= longest_s) {
        found.push_back(
            {{"acquisition.answer_timeout", "ms1.resolution", "ms1.max_fill", "ms2.resolution",
              "ms2.max_fill"},
             fmt::format("one scan can take {:.3g} s, so acquisition.answer_timeout ({} s) would give "
                         "it up for lost; raise the timeout",
                         longest_s, scheduler.answer_timeout_s)});
    }
    if (scheduler.cycle_time_s && *scheduler.cycle_time_s <= survey_s) {
        found.push_back(
            {{"acquisition.cycle_time", "ms1.resolution", "ms1.max_fill"},
             fmt::format("the survey scan alone can take {:.3g} s, which fills acquisition.cycle_time "
                         "({} s); lengthen the cycle, or lower ms1.resolution or ms1.max_fill",
                         survey_s, *scheduler.cycle_time_s)});
    }
}

void check_dda(const AcquisitionSettings& settings, Contradictions& found) {
    const DdaSettings& dda = settings.dda;
    const MzRange surveyed = settings.ms1.range;
    if (dda.range && !surveyed.empty() &&
        (dda.range->high <= surveyed.low || surveyed.high <= dda.range->low)) {
        found.push_back(
            {{"dda.range", "ms1.range"},
             fmt::format("dda.range lies outside ms1.range ([{}, {}]), so no precursor could be chosen; "
                         "make them overlap",
                         surveyed.low, surveyed.high)});
    }
    if (std::abs(dda.isolation_offset) >= dda.isolation_width / 2) {
        found.push_back(
            {{"dda.isolation_offset", "dda.isolation_width"},
             fmt::format("dda.isolation_offset moves the window off its precursor; keep it under half "
                         "of dda.isolation_width, {} Th",
                         dda.isolation_width / 2)});
    }
    if (settings.scheduler.cycle_time_s > dda.max_age_s) {
        found.push_back(
            {{"acquisition.cycle_time", "dda.max_age"},
             fmt::format("precursors are dropped after dda.max_age ({} s), before acquisition.cycle_time "
                         "is up; raise dda.max_age to {} s",
                         dda.max_age_s, *settings.scheduler.cycle_time_s)});
    }
}

void check_follow_up(const AcquisitionSettings& settings, Contradictions& found) {
    const FollowUpSettings& follow_up = settings.follow_up;
    if (follow_up.neutral_losses.empty() && follow_up.diagnostic_ions.empty()) {
        found.push_back({{"followup.neutral_losses", "followup.diagnostic_ions"},
                         "nothing can trigger a follow-up; give followup.neutral_losses or "
                         "followup.diagnostic_ions an entry"});
    }
    if (follow_up.max_fill_ms / 1000 >= settings.scheduler.answer_timeout_s) {
        found.push_back(
            {{"acquisition.answer_timeout", "followup.max_fill"},
             "followup.max_fill outlasts acquisition.answer_timeout, which would give the scan up "
             "for lost; raise the timeout"});
    }
}

void check_modifications(const SearchSpace& space, Contradictions& found) {
    const std::vector<std::string_view> keys{"search.fixed_mods", "search.variable_mods"};
    for (const Modification& mod : space.variable_mods) {
        if (std::ranges::count(space.fixed_mods, mod) == 0) continue;
        found.push_back(
            {keys, fmt::format("{} is in both search.fixed_mods and search.variable_mods; remove it from one",
                               in_quotes(mod.text()))});
    }
    try {
        [[maybe_unused]] const Alphabet alphabet(space.fixed_mods, space.variable_mods);
    } catch (const InputError& error) {
        found.push_back({keys, error.what()});
    }
}

void check_runtime(const RuntimeSettings& runtime, Contradictions& found) {
    if (runtime.spin && runtime.loop_cpu && std::ranges::count(runtime.search_cpus, *runtime.loop_cpu) > 0) {
        found.push_back(
            {{"runtime.spin", "runtime.loop_cpu", "runtime.search_cpus"},
             fmt::format("a spinning loop leaves a search thread no time on CPU {}; take it out of "
                         "runtime.search_cpus",
                         *runtime.loop_cpu)});
    }
}

}  // namespace

std::vector<Contradiction> contradictions_in(const Method& method) {
    Contradictions found;
    check_timing(method.acquisition, found);
    if (uses_strategy(method, "dda")) check_dda(method.acquisition, found);
    if (uses_strategy(method, "dia")) check_dia(method.acquisition, found);
    if (uses_strategy(method, "followup")) check_follow_up(method.acquisition, found);
    check_isobaric(method, found);
    check_crosslink(method, found);
    check_modifications(method.search_space, found);
    check_runtime(method.runtime, found);
    return found;
}

bool uses_strategy(const Method& method, std::string_view name) {
    const auto has = [&](std::string_view strategy) {
        return std::ranges::count(method.acquisition.strategies, strategy) > 0;
    };
    return has(name) || (name == "dda" && has("adaptive"));
}

}  // namespace ionpilot
