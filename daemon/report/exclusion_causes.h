#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "acquisition/acquisition_settings.h"
#include "acquisition/exclusion_list.h"

namespace ionpilot {

/// What put a precursor on the dynamic exclusion list.
struct ExclusionCause {
    enum class Kind : std::uint8_t { request, unrequested_scan, co_isolated_match };

    Kind kind = Kind::request;
    Mz mono_mz = 0;
    Charge charge = 0;
    RequestId request = 0;
    std::size_t channel = 0;
    RunTime time_s = 0;   ///< On the instrument's clock.
    RunTime until_s = 0;  ///< On the scheduler's.
};

/// Tells which entry excludes an ion, which the controller's own list has no need to know.
class ExclusionCauses {
public:
    explicit ExclusionCauses(const ExclusionSettings& settings);

    /// None ends before the one before it.
    void add(const ExclusionCause& cause);
    void release(RunTime now);

    /// The place in `all` of the oldest that covers the ion, or -1.
    [[nodiscard]] std::int32_t find(Mz mono_mz, Charge charge, std::size_t channel) const;
    [[nodiscard]] const std::vector<ExclusionCause>& all() const noexcept { return all_; }

private:
    using Entry = std::pair<Mz, std::size_t>;  ///< With its place in `all_`.

    ExclusionReach reach_;
    std::vector<ExclusionCause> all_;
    std::size_t released_ = 0;
    std::vector<Entry> in_force_;  ///< Sorted.
};

}  // namespace ionpilot
