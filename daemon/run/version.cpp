#include "run/version.h"

namespace ionpilot {

std::string_view program_version() noexcept {
    return IONPILOT_VERSION;
}

std::string_view program_name_and_version() noexcept {
    return "ionpilot " IONPILOT_VERSION;
}

}  // namespace ionpilot
