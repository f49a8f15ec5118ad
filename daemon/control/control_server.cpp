#include "control/control_server.h"

#include <algorithm>
#include <array>
#include <exception>
#include <stdexcept>
#include <tuple>
#include <utility>

#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include "acquisition/controller.h"
#include "acquisition/request_limits.h"
#include "base/input_error.h"
#include "control/command_fields.h"
#include "method/wording.h"
#include "output/printable.h"
#include "run/version.h"

namespace ionpilot {
namespace {

using Command = nlohmann::json;
using Reply = nlohmann::ordered_json;

/// What carrying out a command has to work with.
struct Desk {
    Mailbox& loop;
    std::string_view events;

    [[nodiscard]] Answer ask(const Order& order = {}) const {
        std::optional<Answer> answer = loop.ask(order);
        if (!answer) throw std::runtime_error("the daemon is stopping");
        return std::move(*answer);
    }

    void command_the_run(const OperatorCommand& command) const {
        const Answer answer = ask({.commands = {&command, 1}});
        if (answer.commands_taken == 1) return;
        throw InputError(answer.run ? fmt::format("{} scans are waiting already", max_waiting_scans)
                                    : "no run is going on");
    }
};

Reply run_reply(const RunStatus& run) {
    const auto& [ms1, ms2, ms3] = run.scans_by_level;
    Reply identifications{{"psms", run.identified.psms},
                          {"peptides", run.identified.peptides},
                          {"proteins", run.identified.proteins}};
    if (run.identified.crosslinks) identifications["crosslinks"] = *run.identified.crosslinks;
    return {
        {"name", run.name.view()},  {"folder", run.folder.view()},
        {"time_s", run.time_s},     {"scans", {{"ms1", ms1}, {"ms2", ms2}, {"ms3", ms3}, {"lost", run.lost}}},
        {"requests", run.requests}, {"identifications", identifications},
        {"alarms", run.alarms}};
}

Reply give_status(const Command& /*command*/, const Desk& desk) {
    const Answer now = desk.ask();
    Reply adapter;
    if (now.adapter)
        adapter = {{"name", now.adapter->name.view()},
                   {"instrument", now.adapter->instrument.view()},
                   {"alive", now.adapter->alive}};
    return {{"version", program_version()},
            {"state", now.state},
            {"method", now.prepared->method.name},
            {"next_method", now.next_method->method.name},
            {"events", desk.events},
            {"runs", now.runs},
            {"adapter", adapter},
            {"run", now.run ? run_reply(*now.run) : Reply()}};
}

Reply show_method(const Command& /*command*/, const Desk& desk) {
    return {{"toml", method_toml(desk.ask().prepared->method)}};
}

template <bool Paused>
Reply pause_or_resume(const Command& /*command*/, const Desk& desk) {
    desk.command_the_run(Pause{Paused});
    spdlog::log(Paused ? spdlog::level::warn : spdlog::level::info, "the operator has {} the run",
                Paused ? "paused" : "resumed");
    return Reply::object();
}

Reply stop_daemon(const Command& /*command*/, const Desk& desk) {
    spdlog::info("the operator has asked the daemon to stop");
    std::ignore = desk.ask({.stop = true});
    return Reply::object();
}

Reply choose_next_method(const Command& command, const Desk& desk) {
    const Answer now = desk.ask();
    Method method = read_next_method(command, now.next_method->method);
    if (const auto unmet = now.adapter ? unmet_needs(method.acquisition, now.adapter->capabilities)
                                       : std::vector<std::string>();
        !unmet.empty())
        throw InputError(
            fmt::format("the instrument cannot run the method {}: {}", method.name, fmt::join(unmet, "; ")));
    const Answer then = desk.ask({.next_method = prepare(std::move(method), now.next_method.get())});
    spdlog::info("the next run's method is {}", printable(then.next_method->method.name));
    return {{"next_method", then.next_method->method.name}};
}

Reply add_targets(const Command& command, const Desk& desk) {
    // The loop takes so many in some tens of microseconds.
    constexpr std::size_t targets_an_order = 100;
    const std::vector<OperatorCommand> targets = read_targets(command, desk.ask().prepared->method);
    for (std::size_t added = 0; added < targets.size();) {
        const auto some =
            std::span(targets).subspan(added, std::min(targets.size() - added, targets_an_order));
        const std::size_t taken = desk.ask({.commands = some}).commands_taken;
        added += taken;
        if (taken < some.size())
            throw InputError(fmt::format(
                "only the first {} were added, as a run takes up to {}; put long lists in the method", added,
                max_added_targets));
    }
    spdlog::info("the operator has added {} targets", targets.size());
    return {{"added", targets.size()}};
}

Reply order_scan(const Command& command, const Desk& desk) {
    const Answer now = desk.ask();
    const OrderedScan order = read_scan(command, now.prepared->method);
    if (!now.run || !now.adapter) throw InputError("no run is going on");
    if (!now.adapter->capabilities.executes_requests) throw InputError("the adapter only listens");
    if (now.state == "paused") throw InputError("the run is paused");
    if (const auto broken = broken_limits(now.adapter->capabilities, {&order.request, 1}); !broken.empty())
        throw InputError(fmt::format("the instrument cannot run that scan: {}", fmt::join(broken, "; ")));
    desk.command_the_run(order);
    return Reply::object();
}

struct CommandKind {
    std::string_view name;
    Reply (*carry_out)(const Command&, const Desk&);
};

constexpr std::array command_kinds{CommandKind{"status", give_status},
                                   CommandKind{"pause", pause_or_resume<true>},
                                   CommandKind{"resume", pause_or_resume<false>},
                                   CommandKind{"stop", stop_daemon},
                                   CommandKind{"method", choose_next_method},
                                   CommandKind{"show-method", show_method},
                                   CommandKind{"targets", add_targets},
                                   CommandKind{"scan", order_scan}};

/// The parser's own check of depth takes quadratic time.
bool is_nested_too_deeply(std::string_view json) noexcept {
    constexpr int deepest = 8;
    int depth = 0;
    bool in_text = false;
    for (std::size_t i = 0; i < json.size() && depth <= deepest; ++i) {
        const char c = json[i];
        if (c == '\\') ++i;
        if (c == '"') in_text = !in_text;
        if (!in_text && (c == '[' || c == '{')) ++depth;
        if (!in_text && (c == ']' || c == '}')) --depth;
    }
    return depth > deepest;
}

Command parse_command(std::string_view message) {
    if (message.size() > ControlServer::max_command_bytes)
        throw InputError(
            fmt::format("a command may have up to {} MiB", ControlServer::max_command_bytes >> 20));
    if (is_nested_too_deeply(message)) throw InputError("the command is nested too deeply");
    Command command = Command::parse(message, nullptr, false);
    if (!command.contains("command") || !command["command"].is_string())
        throw InputError(R"(expected one JSON object, such as {"command": "status"})");
    return command;
}

const CommandKind& kind_of_command(const std::string& name) {
    const auto* kind = std::ranges::find(command_kinds, name, &CommandKind::name);
    if (kind != command_kinds.end()) return *kind;
    std::vector<std::string_view> names(command_kinds.size());
    std::ranges::transform(command_kinds, names.begin(), &CommandKind::name);
    throw InputError(fmt::format("unknown command {}; {}", in_quotes(name), suggestion(name, names)));
}

std::string reply_text(const Reply& reply) {
    return reply.dump(-1, ' ', false, Reply::error_handler_t::replace);
}

std::string refusal_text(const std::exception& error) {
    return reply_text({{"ok", false}, {"error", error.what()}});
}

std::string reply_to(const Command& command, const Desk& desk) {
    try {
        Reply reply{{"ok", true}};
        reply.update(kind_of_command(command["command"]).carry_out(command, desk));
        return reply_text(reply);
    } catch (const std::exception& error) {
        return refusal_text(error);
    }
}

}  // namespace

ControlServer::ControlServer(Socket socket, Mailbox& loop, std::string events)
    : socket_(std::move(socket)), loop_(loop), events_(std::move(events)) {}

void ControlServer::run(int stop_fd) {
    for (;;) {
        const auto readable = socket_.wait(LinkClock::time_point::max(), {stop_fd, loaded_.fd()});
        if (readable[0]) return;
        if (readable[1] && loading_) {
            loaded_.clear();
            send_reply(loading_->reply.get(), loading_->client);
            loading_.reset();
        }
        if (const auto received = socket_.receive())
            handle(text_of(received->frame), {received->from, received->from_req});
    }
}

void ControlServer::handle(std::string_view message, const Client& client) {
    const Desk desk{loop_, events_};
    try {
        Command command = parse_command(message);
        if (command["command"] != "method") return send_reply(reply_to(command, desk), client);
        if (loading_) throw InputError("another method is being loaded; try again once that is done");
        loading_ = {client, std::async(std::launch::async, [this, desk, command = std::move(command)] {
                        std::string reply = reply_to(command, desk);
                        loaded_.notify();
                        return reply;
                    })};
    } catch (const std::exception& error) {
        send_reply(refusal_text(error), client);
    }
}

void ControlServer::send_reply(std::string_view reply, const Client& client) {
    if (client.is_req) {
        socket_.send_parts({Frame(), frame_of(reply)}, client.connection);
    } else {
        socket_.send(frame_of(reply), client.connection);
    }
}

}  // namespace ionpilot
