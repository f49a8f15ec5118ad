#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "wire/adapter_client.h"

/// What the commands that act as adapters share.
namespace ionpilot {

/// The value of --speed; empty for `max`. Throws InputError.
[[nodiscard]] std::optional<double> parse_speed(std::string_view text);

/// Warnings go to the log.
[[nodiscard]] ClientSettings link_to_daemon(const std::string& endpoint, int wait_s, int stop_fd);

/// Logs a separate daemon's account of the run, and throws if it could not write the results.
void report_receipt(const RunReceipt& receipt);

}  // namespace ionpilot
