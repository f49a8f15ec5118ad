#include "method/built_in.h"

#include <algorithm>
#include <array>

#include "method/crosslink_keys.h"
#include "method/isobaric_keys.h"
#include "method/wording.h"

namespace ionpilot {
namespace {

struct BuiltInMethod {
    std::string_view name;
    std::string_view description;
    void (*depart_from_defaults)(Method&);
};

void use_dia(Method& method, const DiaSettings& windows) {
    method.acquisition.strategies = {"dia"};
    method.acquisition.ms2 = {
        .range = {200, 1800}, .resolution = 30'000, .agc_target = 100'000, .max_fill_ms = 54};
    method.acquisition.dia = windows;
}

constexpr std::array built_in_methods{
    BuiltInMethod{default_method_name,
                  "The most intense precursors of each survey scan, with dynamic exclusion", [](Method&) {}},
    BuiltInMethod{"top-speed", "As many precursors as fit in a fixed cycle time, with dynamic exclusion",
                  [](Method& method) {
                      method.acquisition.scheduler.cycle_time_s = 3;
                      method.acquisition.dda.top_n = max_top_n;
                  }},
    BuiltInMethod{"dia", "Fixed isolation windows in turn, with a survey scan in each cycle",
                  [](Method& method) { use_dia(method, {}); }},
    BuiltInMethod{"dia-variable", "Windows that each hold as many precursors over the run",
                  [](Method& method) {
                      use_dia(method, {.placement = WindowPlacement::variable, .optimise_edges = true});
                  }},
    BuiltInMethod{"dia-staggered", "Fixed windows, shifted by half their width in every second cycle",
                  [](Method& method) { use_dia(method, {.staggered = true, .optimise_edges = true}); }},
    BuiltInMethod{"dia-dynamic", "Windows that move with the eluting peptides, at a constant cycle time",
                  [](Method& method) {
                      use_dia(method, {.placement = WindowPlacement::dynamic, .optimise_edges = true});
                  }},
    BuiltInMethod{
        "adaptive",
        "Precursors near their apex, ranked by the chance of a new identification for the time spent",
        [](Method& method) {
            method.acquisition.strategies = {"adaptive"};
            method.acquisition.ms2.max_fill_ms = 32;
            // Its surveys are many, and beside an ion trap each holds a place long after it has left the
            // queue.
            method.acquisition.scheduler.queue_depth = 4;
        }},
    BuiltInMethod{"etd-decision-tree", "Top-N with ETD or HCD, chosen by each precursor's charge and m/z",
                  [](Method& method) {
                      for (const char* rule : {"etd charge 3 below 650", "etd charge 4 below 900",
                                               "etd charge 5 below 950", "etd charge 6-8"}) {
                          method.acquisition.dda.activation_rules.push_back(ActivationRule::parse(rule));
                      }
                  }},
    BuiltInMethod{"phospho", "Top-N with a second scan of each precursor that shows signs of a phosphate",
                  [](Method& method) {
                      method.acquisition.strategies = {"dda", "followup"};
                      method.search_space.variable_mods.push_back(Modification::parse("Phospho@STY"));
                      method.search_space.max_variable_mods = 2;
                  }},
    BuiltInMethod{"tmt-sps", "Top-N, with MS3 of the tagged fragments of peptides identified live",
                  set_up_tmt_sps},
    BuiltInMethod{"targeted", "The precursors of an inclusion list first, and top-N in the time left over",
                  [](Method& method) {
                      method.acquisition.strategies = {"targeted", "dda"};
                      method.acquisition.scheduler.cycle_time_s = 2;
                  }},
    BuiltInMethod{"crosslink-dss",
                  "Top-N of highly charged precursors, searched for peptides linked by DSS or BS3",
                  [](Method& method) { set_up_crosslinks(method, LinkerKind::dss); }},
    BuiltInMethod{"crosslink-dsso", "The same for DSSO, with MS3 of its doublets where the instrument can",
                  [](Method& method) { set_up_crosslinks(method, LinkerKind::dsso); }},
};

}  // namespace

std::vector<std::string_view> built_in_method_names() {
    std::vector<std::string_view> names(built_in_methods.size());
    std::ranges::transform(built_in_methods, names.begin(), &BuiltInMethod::name);
    return names;
}

std::optional<Method> built_in_method(std::string_view name) {
    for (const BuiltInMethod& built_in : built_in_methods) {
        if (folded(built_in.name) != folded(name)) continue;
        Method method{.name = std::string(built_in.name), .description = std::string(built_in.description)};
        built_in.depart_from_defaults(method);
        return method;
    }
    return std::nullopt;
}

}  // namespace ionpilot
