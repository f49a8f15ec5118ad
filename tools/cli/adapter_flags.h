#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "cli/key_flags.h"
#include "wire/adapter_client.h"

/// What the commands that act as adapters share.
namespace ionpilot {

/// The value of --speed; empty for `max`. Throws InputError.
[[nodiscard]] std::optional<double> parse_speed(std::string_view text);

/// What goes with --connect: --wait, --run-id and the keys.
struct LinkFlags {
    int wait_s = 30;
    std::uint64_t run_id = 0;
    ClientKeyFlags keys;
};

void add_link_flags(CLI::App& arguments, LinkFlags& flags);

/// Warnings go to the log.
[[nodiscard]] ClientSettings link_to_daemon(const std::string& endpoint, const LinkFlags& flags, int stop_fd);

/// Logs a separate daemon's account of the run, and throws if it could not write the results.
void report_receipt(const RunReceipt& receipt);

}  // namespace ionpilot
