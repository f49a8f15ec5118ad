#pragma once

#include <memory>
#include <vector>

#include "identification/loaded_index.h"
#include "journal/events.h"
#include "method/method.h"

namespace ionpilot {

/// A method that is ready to run. It is shared between threads, and never changed.
struct PreparedMethod {
    Method method;
    std::shared_ptr<const LoadedIndex> loaded;  ///< Null when there is nothing to search.
    std::vector<journal::FileIdentity> databases;

    [[nodiscard]] const PeptideIndex* index() const noexcept { return loaded ? &loaded->index() : nullptr; }
};

/// Loads the method's index, unless that of `before` will do. Throws InputError.
[[nodiscard]] std::shared_ptr<const PreparedMethod> prepare(Method method,
                                                            const PreparedMethod* before = nullptr);

}  // namespace ionpilot
