#include "service/service.h"

#include <exception>
#include <stdexcept>
#include <thread>
#include <utility>

#include "output/output_folder.h"
#include "run/runtime_settings.h"

namespace ionpilot {
namespace {

ServiceSettings with_checked_folder(ServiceSettings settings) {
    // A run that was cut off may yet be taken up. Any other is refused when it starts.
    const bool cut_off = settings.resumes && std::filesystem::exists(settings.folder / journal::file_name) &&
                         !was_ended_by_adapter(settings.folder);
    check_output_folder(settings.folder, settings.force || cut_off);
    return settings;
}

std::unique_ptr<LoadedIndex> load_index_of(const Method& method) {
    if (method.fasta_files.empty()) return nullptr;
    return std::make_unique<LoadedIndex>(method.fasta_files, method.search_space,
                                         method.index_memory_limit_bytes);
}

}  // namespace

Service::Service(Method method, ServiceSettings settings, SocketContext& context, const std::string& endpoint)
    : method_(std::move(method)),
      settings_(with_checked_folder(std::move(settings))),
      socket_(Socket::listen(context, endpoint)),
      endpoint_(socket_.endpoint()),
      index_(load_index_of(method_)),
      recorder_(method_, index_ ? &index_->index() : nullptr, settings_),
      conversation_(method_, settings_, *this, recorder_.queue()) {}

void Service::run(int stop_fd) {
    std::exception_ptr loop_failure;
    std::thread loop_thread([&] {
        try {
            loop(stop_fd);
        } catch (...) {
            loop_failure = std::current_exception();
            conversation_.stop();
        }
        recorder_.queue().push(LoopEnded{});
        recorder_.queue().wake();
    });
    recorder_.run();
    loop_thread.join();
    if (loop_failure) std::rethrow_exception(loop_failure);
    if (settings_.once && !recorder_.failure().empty()) throw std::runtime_error(recorder_.failure());
}

void Service::loop(int stop_fd) {
    tune_loop_thread(method_.runtime);
    int own_stop_fd = stop_.fd();
    while (!conversation_.finished()) {
        RunSession* session = conversation_.session();
        const auto deadline = method_.runtime.spin ? LinkClock::time_point() : conversation_.next_deadline();
        const auto [signalled, stopped, replied, identified] =
            socket_.wait(deadline, {stop_fd, own_stop_fd, recorder_.reply_fd(),
                                    session != nullptr ? session->identifications_fd() : -1});

        handle_waiting_frames();
        if (identified) conversation_.on_identifications();
        if (const auto reply = replied ? recorder_.take_reply() : std::nullopt) {
            conversation_.on_reply(*reply, LinkClock::now());
        }
        if (signalled || stopped) {
            // They stay readable, and would keep the loop awake while the files are written.
            stop_fd = own_stop_fd = -1;
            conversation_.stop();
        }
        conversation_.on_time(LinkClock::now());
    }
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
