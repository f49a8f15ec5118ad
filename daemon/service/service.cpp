#include "service/service.h"

#include <algorithm>
#include <exception>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

#include <spdlog/spdlog.h>

#include "output/output_folder.h"
#include "run/runtime_settings.h"
#include "service/supervisor.h"

namespace ionpilot {
namespace {

ServiceSettings with_checked_folder(ServiceSettings settings) {
    // A run that was cut off may yet be taken up. Any other gets a folder within.
    const bool cut_off = settings.resumes && std::filesystem::exists(settings.folder / journal::file_name) &&
                         !was_ended_by_adapter(settings.folder);
    check_output_folder(settings.folder, settings.force || cut_off);
    return settings;
}

// These two put the port that was chosen into the settings.

std::unique_ptr<Publisher> make_publisher(SocketContext& context, ServiceSettings& settings,
                                          Monitor* monitor) {
    if (settings.events.empty())
        return monitor != nullptr ? std::make_unique<Publisher>(std::nullopt, monitor) : nullptr;
    auto publisher =
        std::make_unique<Publisher>(Socket::listen(context, settings.events, Channel::events), monitor);
    settings.events = publisher->endpoint();
    return publisher;
}

std::unique_ptr<ControlServer> make_control_server(SocketContext& context, ServiceSettings& settings,
                                                   Mailbox& loop) {
    if (settings.control.empty()) return nullptr;
    auto server = std::make_unique<ControlServer>(Socket::listen(context, settings.control, Channel::control),
                                                  loop, settings.events);
    settings.control = server->endpoint();
    return server;
}

/// Its failure is logged, and acquisition goes on without it.
template <typename Work>
std::thread thread_beside_the_loop(std::string_view name, Work work) {
    return std::thread([name, work] {
        try {
            work();
        } catch (const std::exception& error) {
            spdlog::error("the {} has failed: {}", name, error.what());
        }
    });
}

}  // namespace

Service::Service(Method method, ServiceSettings settings, SocketContext& context, const std::string& endpoint)
    : settings_(with_checked_folder(std::move(settings))),
      socket_(Socket::listen(context, endpoint)),
      endpoint_(socket_.endpoint()),
      monitor_(settings_.monitor ? std::make_unique<Monitor>(*settings_.monitor) : nullptr),
      publisher_(make_publisher(context, settings_, monitor_.get())),
      control_(make_control_server(context, settings_, orders_)),
      runtime_(method.runtime),
      first_method_(prepare(std::move(method))),
      recorder_(first_method_, settings_, publisher_.get(), monitor_.get()),
      conversation_(std::move(first_method_), settings_, *this, recorder_.queue()) {}

void Service::run(int stop_fd) {
    const Wakeup loop_ended;
    std::vector<std::thread> others;
    if (control_)
        others.push_back(thread_beside_the_loop("control channel", [&] { control_->run(loop_ended.fd()); }));
    if (publisher_) others.push_back(thread_beside_the_loop("event stream", [&] { publisher_->run(); }));
    if (monitor_)
        others.push_back(thread_beside_the_loop("monitor", [&] { monitor_->run(loop_ended.fd()); }));

    std::exception_ptr loop_failure;
    std::thread loop_thread([&] {
        try {
            loop(stop_fd);
        } catch (...) {
            loop_failure = std::current_exception();
            conversation_.stop();
        }
        orders_.close();
        loop_ended.notify();
        recorder_.queue().push(LoopEnded{});
        recorder_.queue().wake();
    });
    recorder_.run();
    loop_thread.join();
    if (publisher_) publisher_->stop();
    for (std::thread& thread : others) thread.join();
    if (loop_failure) std::rethrow_exception(loop_failure);
    if (settings_.once && !recorder_.failure().empty()) throw std::runtime_error(recorder_.failure());
}

void Service::loop(int stop_fd) {
    tune_loop_thread(runtime_);
    Supervisor supervisor;
    supervisor.tell("READY=1");
    int own_stop_fd = stop_.fd();
    while (!conversation_.finished()) {
        RunSession* session = conversation_.session();
        const auto deadline = runtime_.spin ? LinkClock::time_point()
                                            : std::min(conversation_.next_deadline(), supervisor.next_due());
        const auto [signalled, stopped, replied, identified, ordered] =
            socket_.wait(deadline, {stop_fd, own_stop_fd, recorder_.reply_fd(),
                                    session != nullptr ? session->identifications_fd() : -1, orders_.fd()});

        handle_waiting_frames();
        if (identified) conversation_.on_identifications();
        if (const auto reply = replied ? recorder_.take_reply() : std::nullopt) {
            conversation_.on_reply(*reply, LinkClock::now());
        }
        if (ordered) orders_.serve([this](const Order& order, Answer& answer) { carry_out(order, answer); });
        if (signalled || stopped) {
            // They stay readable, and would keep the loop awake while the files are written.
            stop_fd = own_stop_fd = -1;
            supervisor.tell("STOPPING=1");
            conversation_.stop();
        }
        const LinkClock::time_point now = LinkClock::now();
        conversation_.on_time(now);
        supervisor.keep_alive(now);
    }
}

void Service::carry_out(const Order& order, Answer& answer) {
    if (order.next_method) conversation_.use_next(order.next_method);
    while (answer.commands_taken < order.commands.size() &&
           conversation_.on_command(order.commands[answer.commands_taken]))
        ++answer.commands_taken;
    conversation_.describe(answer);
    if (order.stop) stop();
}

/// At most a window of them, so that a flood cannot hold off a stop or a heartbeat.
void Service::handle_waiting_frames() {
    for (std::uint32_t handled = 0; handled < Conversation::window; ++handled) {
        const auto received = socket_.receive();
        if (!received) return;
        conversation_.on_frame(received->from, received->frame, LinkClock::now());
    }
}

}  // namespace ionpilot
