#pragma once

#include <filesystem>
#include <string_view>

#include <gtest/gtest.h>

namespace ionpilot::test {

/// A path under the public data: $IONPILOT_DATA, or else shared/data beside the checkout.
[[nodiscard]] std::filesystem::path public_data(std::string_view relative);

[[nodiscard]] bool have_public_data();
[[nodiscard]] bool running_in_ci();

}  // namespace ionpilot::test

/// Opens a test that reads the public data. Without the data it is skipped, and in CI it fails.
#define REQUIRE_PUBLIC_DATA()                                                              \
    if (!::ionpilot::test::have_public_data()) {                                           \
        if (::ionpilot::test::running_in_ci()) FAIL() << "CI needs $IONPILOT_DATA";        \
        GTEST_SKIP() << "the public data is not here; set IONPILOT_DATA to run this test"; \
    }
