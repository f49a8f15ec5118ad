#pragma once

#include <string>

#include <gmock/gmock.h>

#include "base/input_error.h"

namespace ionpilot::test {

/// Matches a callable that throws an InputError whose message holds `part`.
inline auto refuses_with(const std::string& part) {
    return testing::ThrowsMessage<InputError>(testing::HasSubstr(part));
}

}  // namespace ionpilot::test
