#pragma once

#include <initializer_list>
#include <string_view>

#include "conform/conformance_report.h"
#include "wire/messages.h"
#include "wire/socket.h"

namespace ionpilot::conform {

/// Judges what a Hello of the right version says, and the connection that it came on.
void check_hello(Report& report, const Connection& from, const wire::Hello& hello);

/// The daemon mends text that is not UTF-8, so the decoder lets it through.
void check_texts(Report& report, std::initializer_list<std::string_view> texts);

}  // namespace ionpilot::conform
