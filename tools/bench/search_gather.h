#pragma once

#include <cstddef>
#include <cstdint>

namespace ionpilot::bench {

/// Makes at least `look_ups` scattered reads of a table, by gathers that wait for nothing, on the target that
/// `run_sweep` uses, and returns a checksum. The table has `cells` bytes and three more.
[[nodiscard]] std::int32_t run_bare_gathers(const std::uint8_t* table, std::int32_t cells,
                                            std::size_t look_ups);

}  // namespace ionpilot::bench
