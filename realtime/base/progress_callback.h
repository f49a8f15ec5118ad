#pragma once

#include <functional>

namespace ionpilot {

/// Told, on the working thread, what share of some long work is done, from 0 to 1.
using ProgressCallback = std::function<void(double share)>;

inline void ignore_progress(double /*share*/) noexcept {}

}  // namespace ionpilot
