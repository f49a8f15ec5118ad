#include "run/version.h"

namespace ionpilot {

std::string_view program_version() noexcept {
    return IONPILOT_VERSION;
}

}  // namespace ionpilot
