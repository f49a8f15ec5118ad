#include "support/public_data.h"

#include <cstdlib>

namespace ionpilot::test {

std::filesystem::path public_data(std::string_view relative) {
    if (const char* folder = std::getenv("IONPILOT_DATA")) return std::filesystem::path(folder) / relative;
    return std::filesystem::path(IONPILOT_SOURCE_DIR).parent_path() / "shared" / "data" / relative;
}

bool have_public_data() {
    return std::filesystem::is_directory(public_data("dda"));
}

bool running_in_ci() {
    const char* value = std::getenv("CI");
    return value != nullptr && std::string_view(value) == "true";
}

}  // namespace ionpilot::test
