#include "acquisition/strategy.h"

#include <algorithm>
#include <array>
#include <string>

#include <fmt/format.h>

#include "acquisition/adaptive/adaptive.h"
#include "acquisition/dda.h"
#include "acquisition/dia/dia.h"
#include "acquisition/rules/doublets.h"
#include "acquisition/rules/follow_up.h"
#include "acquisition/sps/sps.h"
#include "acquisition/targeted/targeted.h"
#include "base/input_error.h"

namespace ionpilot {

std::span<const StrategyKind> strategy_kinds() noexcept {
    static constexpr std::array kinds{
        StrategyKind{"dda", make_dda},
        StrategyKind{"dia", make_dia},
        StrategyKind{"followup", make_follow_up},
        StrategyKind{"sps", make_sps},
        StrategyKind{"targeted", make_targeted},
        StrategyKind{"adaptive", make_adaptive},
        StrategyKind{"doublets", make_doublets},
    };
    return kinds;
}

std::vector<std::unique_ptr<Strategy>> make_strategies(const AcquisitionSettings& settings,
                                                       const Capabilities& instrument) {
    const std::span<const StrategyKind> kinds = strategy_kinds();
    std::vector<std::unique_ptr<Strategy>> strategies;
    for (const std::string& name : settings.strategies) {
        const auto kind = std::ranges::find(kinds, name, &StrategyKind::name);
        if (kind == kinds.end()) throw InputError(fmt::format("there is no strategy named \"{}\"", name));
        strategies.push_back(kind->make(settings, instrument));
    }
    return strategies;
}

bool is_steered_by_search(const AcquisitionSettings& settings, const Capabilities& instrument) {
    return std::ranges::any_of(make_strategies(settings, instrument), &Strategy::is_steered_by_search);
}

}  // namespace ionpilot
