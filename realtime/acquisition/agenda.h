#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "acquisition/decision.h"
#include "acquisition/strategy.h"

namespace ionpilot {

/// A method's strategies and their waiting wishes, which can still be reordered or dropped.
/// One thread at a time; only the constructor allocates.
class Agenda {
public:
    Agenda(const AcquisitionSettings& settings, const Capabilities& instrument, const PeptideIndex* index);

    void on_survey(const Survey& survey) noexcept;
    void on_fragments(const Fragments& fragments) noexcept;
    void on_finding(const Finding& finding) noexcept;
    /// Whether a strategy has taken it.
    bool on_command(const OperatorCommand& command) noexcept;
    /// Asks each strategy that has nothing waiting for more.
    void replenish() noexcept;

    /// The wish to send now: the first of the strategy whose first has the highest priority, or null.
    /// On the way it drops those that have expired, are excluded or lie beyond the instrument.
    [[nodiscard]] const Wish* next(RunTime now, const DynamicExclusion& exclusion) noexcept;
    /// The wish that `next` has just returned has become a request.
    void pop(RequestId id, RunTime now) noexcept;

    [[nodiscard]] std::size_t size() const noexcept;
    [[nodiscard]] std::size_t capacity() const noexcept;
    [[nodiscard]] bool holds_survey() const noexcept;
    /// Adds the counts of dropped wishes.
    void report(AcquisitionCounters& counters) const noexcept;

private:
    struct Lane {
        std::unique_ptr<Strategy> strategy;
        WishList wishes;
    };

    void drop_unsendable(WishList& wishes, RunTime now, const DynamicExclusion& exclusion) noexcept;

    Capabilities instrument_;
    std::vector<Lane> lanes_;
    Lane* chosen_ = nullptr;
    std::uint64_t expired_ = 0;
    std::uint64_t excluded_ = 0;
    std::uint64_t beyond_limits_ = 0;
};

}  // namespace ionpilot
