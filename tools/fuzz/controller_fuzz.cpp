#include <algorithm>
#include <array>
#include <optional>
#include <variant>

#include "acquisition/controller.h"
#include "fuzz/frames.h"
#include "fuzz/harness.h"
#include "method/built_in.h"

namespace ionpilot::fuzz {
namespace {

// An input is a byte that chooses the method, and then frames.

Seeds controller_seeds() {
    constexpr std::array mz{126.1277, 500.25, 500.7517, 501.2533, 501.755, 733.7, 734.0344, 734.3688};
    constexpr std::array intensity{4e4F, 1e6F, 5.4e5F, 1.7e5F, 4e4F, 7e5F, 8.5e5F, 5.5e5F};
    const ScanHeader survey{.sequence = 1,
                            .time_s = 1,
                            .analyser = Analyser::orbitrap,
                            .fill_time_ms = 10,
                            .resolution = 6e4,
                            .range = {350, 1500},
                            .request_id = 1};
    const ScanHeader fragments{.sequence = 2,
                               .level = 2,
                               .time_s = 1.5,
                               .request_id = 2,
                               .precursors = {Precursor{500.25, 2, {499.5, 501}}}};
    const ScanHeader profile{
        .sequence = 3, .time_s = 3, .profile = true, .faims_volts = -45, .request_budget = 3};
    std::string run = framed(
        wire::Hello{.capabilities = {.executes_requests = true, .queue_slots = 4, .faims = {{-100, 0}}}});
    for (const ScanHeader& header : {survey, fragments, profile})
        run += framed(Scan{header, "scan", {mz, intensity}});
    run += framed(wire::Refusal{3, "busy"}) + framed(wire::Tick{30});

    Seeds seeds;
    for (std::size_t method = 0; method < built_in_method_names().size(); ++method)
        seeds.push_back(static_cast<char>(method) + run);
    return seeds;
}

/// Gives a controller what a session would, from the first hello on.
class ControlledRun {
public:
    explicit ControlledRun(const Method& method) : method_(method) {}

    void on(const wire::Message& message) {
        if (const auto* hello = std::get_if<wire::Hello>(&message); hello != nullptr && !controller_) {
            check(controller_.emplace(method_.acquisition, method_.survey, hello->capabilities).on_tick(0));
        }
        if (!controller_) return;
        if (const auto* tick = std::get_if<wire::Tick>(&message)) check(controller_->on_tick(tick->time_s));
        if (const auto* refusal = std::get_if<wire::Refusal>(&message))
            check(controller_->on_refusal(refusal->request_id));
        if (const auto* scan = std::get_if<Scan>(&message);
            scan != nullptr && scan->header.sequence > sequence_) {
            sequence_ = scan->header.sequence;
            check(controller_->on_scan(*scan));
        }
    }

    void end() {
        if (controller_) check(controller_->on_end());
        require(requested_ == settled_, "a request is not settled exactly once");
    }

private:
    void check(const Reaction& reaction) {
        static FrameEncoder encoder;
        static FrameDecoder adapter;
        for (const Decision& decision : reaction.decisions) {
            require(decision.request.id == ++requested_, "request ids do not count up");
            const DecodedFrame sent = adapter.decode(encoder.encode(wire::Requests{{&decision.request, 1}}));
            require(sent.message.has_value(), sent.fault);
        }
        settled_ += reaction.settlements.size();
    }

    const Method& method_;
    std::optional<Controller> controller_;
    std::uint64_t sequence_ = 0;
    std::size_t requested_ = 0;
    std::size_t settled_ = 0;
};

void control_run(std::string_view input) {
    static const std::vector<std::string_view> names = built_in_method_names();
    if (input.empty()) return;
    Method method = *built_in_method(names[static_cast<std::uint8_t>(input.front()) % names.size()]);
    // Small tables are quicker to make, and an input can fill them.
    method.acquisition.exclusion.capacity = 16;
    method.survey.max_peaks = 64;
    ControlledRun run(method);
    for_each_message(input.substr(1), [&](const wire::Message& message) { run.on(message); });
    run.end();
}

const Target controller_target("controller", controller_seeds, control_run);

}  // namespace
}  // namespace ionpilot::fuzz
