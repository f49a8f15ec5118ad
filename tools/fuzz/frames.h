#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "wire/codec.h"

// An input may be a row of frames, each after two bytes of length.
namespace ionpilot::fuzz {

[[nodiscard]] std::string framed(const wire::Message& message);

/// Passes over the frames that the daemon would reject.
void for_each_message(std::string_view input, const std::function<void(const wire::Message&)>& visit);

}  // namespace ionpilot::fuzz
