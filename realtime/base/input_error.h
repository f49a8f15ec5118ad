#pragma once

#include <stdexcept>

namespace ionpilot {

/// Something that a user gave us cannot be used. The message names the place, the cause and, where there
/// is one, the cure. It ends the command with exit status 2; any other exception gives status 1.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace ionpilot
