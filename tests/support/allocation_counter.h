#pragma once

#include <cstddef>
#include <functional>

namespace ionpilot::test {

// These count calls of malloc and its kin, so they see operator new and C libraries alike.

/// How often the calling thread allocated while it ran `work`.
[[nodiscard]] std::size_t count_allocations(const std::function<void()>& work);

/// How often any thread allocated while the calling one ran `work`.
[[nodiscard]] std::size_t count_allocations_in_all_threads(const std::function<void()>& work);

/// The same, but only for threads of the given name.
[[nodiscard]] std::size_t count_allocations_in_threads_named(const char* name,
                                                             const std::function<void()>& work);

}  // namespace ionpilot::test
