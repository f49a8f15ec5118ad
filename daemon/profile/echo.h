#pragma once

namespace ionpilot {

/// Sends every frame straight back, over the same kind of socket as the daemon's link, on a free loopback
/// port that it logs. Only a signal ends it.
[[noreturn]] void serve_echo();

}  // namespace ionpilot
