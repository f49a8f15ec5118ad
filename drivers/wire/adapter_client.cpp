#include "wire/adapter_client.h"

#include <algorithm>
#include <random>
#include <utility>
#include <variant>

#include <fmt/format.h>

namespace ionpilot {
namespace {

std::uint64_t random_link_id() {
    std::random_device device;
    return std::uniform_int_distribution<std::uint64_t>(1)(device);
}

std::vector<std::uint8_t> copy_of(Frame frame) {
    return {frame.begin(), frame.end()};
}

}  // namespace

AdapterClient::AdapterClient(SocketContext& context, ClientSettings settings, wire::Hello hello)
    : context_(context),
      settings_(std::move(settings)),
      socket_(Socket::connect(context, settings_.endpoint)) {
    hello.adapter_id = random_link_id();
    hello_ = copy_of(encoder_.encode(hello));
    greet();
}

AdapterClient::~AdapterClient() {
    transmit(encoder_.encode(wire::Goodbye{}));
}

bool AdapterClient::start_run(wire::RunStart start) {
    start.run_id = settings_.run_id != 0 ? settings_.run_id : random_link_id();
    run_start_ = copy_of(encoder_.encode(start));
    run_end_ = {.run_id = start.run_id};
    end_wanted_ = false;
    receipt_.reset();
    requests_.clear();
    const auto greeted = [this] { return stage_ != Stage::greeting; };
    while (stage_ != Stage::running) {
        if (!wait(greeted, settings_.stop_fd) && !greeted()) return false;
        // The daemon may have opened the run by now, so a stop waits for it, unless the daemon falls silent.
        wait([&] { return stage_ == Stage::running || !greeted(); }, -1);
    }
    return true;
}

void AdapterClient::send(const wire::Message& event) {
    const Scan* scan = std::get_if<Scan>(&event);
    enqueue(scan != nullptr ? scan->header.sequence : 0, encoder_.encode(event));
}

void AdapterClient::reconnect() {
    socket_ = Socket::connect(context_, settings_.endpoint);
    greet();
}

void AdapterClient::skip(std::uint64_t sequence) {
    run_end_.last_sequence = std::max(run_end_.last_sequence, sequence);
}

void AdapterClient::send_cut_short(const Scan& scan) {
    const Frame frame = encoder_.encode(scan);
    enqueue(scan.header.sequence, frame.first(frame.size() / 2));
}

void AdapterClient::enqueue(std::uint64_t sequence, Frame frame) {
    run_end_.last_sequence = std::max(run_end_.last_sequence, sequence);
    // The daemon's socket would hang up on an oversized frame each time that it was sent again.
    if (frame.size() > max_frame_bytes || backlog_bytes_ + frame.size() > settings_.max_backlog_bytes) {
        settings_.on_warning(
            fmt::format("dropped an event of {} bytes, for which there is no room", frame.size()));
    } else {
        unacknowledged_.push_back({sequence, copy_of(frame)});
        backlog_bytes_ += frame.size();
    }
    exchange();
}

bool AdapterClient::wait_for_room() {
    return wait([this] { return stage_ == Stage::running && unacknowledged_.size() < window_; },
                settings_.stop_fd);
}

bool AdapterClient::wait_for_answers() {
    return wait([this] { return unacknowledged_.empty(); }, settings_.stop_fd);
}

bool AdapterClient::wait_until(LinkClock::time_point deadline) {
    return wait([this] { return !requests_.empty(); }, settings_.stop_fd, deadline);
}

std::vector<Request> AdapterClient::take_requests() {
    return std::exchange(requests_, {});
}

RunReceipt AdapterClient::end_run(bool aborted) {
    run_end_.aborted = aborted;
    end_wanted_ = true;
    wait([this] { return receipt_.has_value(); }, -1);
    return *receipt_;
}

bool AdapterClient::wait(const std::function<bool()>& done, int stop_fd, LinkClock::time_point deadline) {
    // The first round does not sleep, but it does notice a stop.
    for (LinkClock::time_point wake; !socket_.wait(wake, {stop_fd})[0];) {
        exchange();
        if (done() || LinkClock::now() >= deadline) return true;
        wake = std::min({deadline, last_sent_ + heartbeat_, last_heard_ + settings_.patience});
    }
    return false;
}

void AdapterClient::exchange() {
    while (const auto received = socket_.receive()) {
        last_heard_ = LinkClock::now();
        const DecodedFrame decoded = decoder_.decode(received->frame);
        if (!decoded.message) {
            settings_.on_warning(fmt::format("skipped a frame from the daemon: {}", decoded.fault));
            continue;
        }
        std::visit([this](const auto& message) { this->on(message); }, *decoded.message);
        // A goodbye may follow the receipt, and must not cost the caller that receipt.
        if (std::holds_alternative<wire::RunEnded>(*decoded.message)) break;
    }
    send_what_is_due();
    keep_alive();
}

void AdapterClient::keep_alive() {
    const LinkClock::time_point now = LinkClock::now();
    if (now - last_heard_ >= settings_.patience) {
        throw LinkError(
            fmt::format("no answer from {} for {:g} s; is `ionpilot serve` listening there, and do both "
                        "sides have the right keys?",
                        settings_.endpoint, std::chrono::duration<double>(settings_.patience).count()));
    }
    if (stage_ != Stage::greeting && now - last_heard_ >= timeout_) {
        // ZeroMQ cannot tell a cut cable from a quiet peer, so only a new socket is sure to reconnect.
        settings_.on_warning("the daemon has gone silent; reconnecting");
        reconnect();
    } else if (now - last_sent_ >= heartbeat_) {
        transmit(stage_ == Stage::greeting ? hello_ : encoder_.encode(wire::Heartbeat{}));
    }
}

void AdapterClient::send_what_is_due() {
    if (stage_ == Stage::idle && !run_start_.empty()) {
        transmit(run_start_);
        stage_ = Stage::starting;
    }
    if (stage_ != Stage::running) return;
    while (in_flight_ < std::min(window_, unacknowledged_.size()))
        transmit(unacknowledged_[in_flight_++].frame);
    if (end_wanted_ && unacknowledged_.empty()) {
        transmit(encoder_.encode(run_end_));
        stage_ = Stage::ending;
    }
}

/// A frame can only fail to be queued on a link that has long been dead, and then the timeout takes over.
void AdapterClient::transmit(Frame frame) {
    socket_.send(frame);
    last_sent_ = LinkClock::now();
}

void AdapterClient::greet() {
    stage_ = Stage::greeting;
    in_flight_ = 0;
    transmit(hello_);
}

void AdapterClient::forget_events(std::size_t count) {
    for (; count > 0; --count) {
        backlog_bytes_ -= unacknowledged_.front().frame.size();
        unacknowledged_.pop_front();
    }
}

void AdapterClient::on(const wire::Welcome& welcome) {
    if (stage_ != Stage::greeting) return;
    heartbeat_ = std::chrono::milliseconds(welcome.heartbeat_ms);
    timeout_ = std::chrono::milliseconds(welcome.timeout_ms);
    window_ = welcome.window;
    stage_ = Stage::idle;
}

void AdapterClient::on(const wire::Rejection& rejection) {
    using enum wire::RejectionCode;
    if (rejection.code == hello_needed || rejection.code == no_run) {
        if (stage_ == Stage::greeting) return;
        settings_.on_warning("the connection was lost; resuming");
        greet();
    } else if (rejection.code == malformed && stage_ == Stage::running) {
        settings_.on_warning(fmt::format("the daemon rejected an event: {}", rejection.reason));
        on(wire::Ack{});
    } else {
        throw LinkError(fmt::format("the daemon at {} refused: {}", settings_.endpoint, rejection.reason));
    }
}

void AdapterClient::on(const wire::RunStarted& started) {
    if (stage_ != Stage::starting || started.run_id != run_end_.run_id) return;
    const auto delivered = [&](const Event& event) {
        return event.sequence != 0 && event.sequence <= started.sequence;
    };
    const auto last_delivered = std::find_if(unacknowledged_.rbegin(), unacknowledged_.rend(), delivered);
    forget_events(static_cast<std::size_t>(unacknowledged_.rend() - last_delivered));
    stage_ = Stage::running;
}

void AdapterClient::on(const wire::Requests& requests) {
    requests_.insert(requests_.end(), requests.requests.begin(), requests.requests.end());
}

/// On one connection every event gets one answer, in order, so it belongs to the oldest.
void AdapterClient::on(const wire::Ack&) {
    if (in_flight_ == 0) return;
    --in_flight_;
    forget_events(1);
}

void AdapterClient::on(const wire::RunEnded& ended) {
    if (run_start_.empty() || ended.run_id != run_end_.run_id) return;
    receipt_ = {ended.scans, ended.rejected, ended.lost, std::string(ended.folder), std::string(ended.error)};
    run_start_.clear();
    stage_ = Stage::idle;
}

void AdapterClient::on(const wire::Goodbye& goodbye) {
    throw LinkError(fmt::format("the daemon at {} has left: {}", settings_.endpoint, goodbye.reason));
}

}  // namespace ionpilot
