#include "cli/adapter_flags.h"

#include <charconv>
#include <cmath>
#include <stdexcept>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/shared_flags.h"
#include "output/printable.h"

namespace ionpilot {

std::optional<double> parse_speed(std::string_view text) {
    if (text == "max") return std::nullopt;
    double factor = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), factor);
    if (error != std::errc() || end != text.end() || !std::isfinite(factor) || factor <= 0) {
        throw InputError(fmt::format("--speed {}: give a factor above 0, such as 1 or 2.5, or max", text));
    }
    return factor;
}

void add_link_flags(CLI::App& arguments, LinkFlags& flags) {
    add_seconds_flag(arguments, "--wait", flags.wait_s,
                     "With --connect, how long to wait for a silent daemon");
    arguments
        .add_option("--run-id", flags.run_id,
                    "With --connect; started again with the same, it resumes the run")
        ->type_name("N")
        ->check(CLI::NonNegativeNumber.description(""));
    flags.keys.add_to(arguments);
}

ClientSettings link_to_daemon(const std::string& endpoint, const LinkFlags& flags, int stop_fd) {
    return {.endpoint = endpoint,
            .patience = std::chrono::seconds(flags.wait_s),
            .run_id = flags.run_id,
            .stop_fd = stop_fd,
            .on_warning = [](std::string_view warning) { spdlog::warn("{}", printable(warning)); }};
}

void report_receipt(const RunReceipt& receipt) {
    spdlog::info("the daemon has {} scans ({} rejected, {} lost) in {}", receipt.scans, receipt.rejected,
                 receipt.lost, printable(receipt.folder));
    if (!receipt.error.empty())
        throw std::runtime_error("its results are incomplete: " + printable(receipt.error));
}

}  // namespace ionpilot
