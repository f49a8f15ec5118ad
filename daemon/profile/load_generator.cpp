#include "profile/load_generator.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <stdexcept>
#include <system_error>
#include <utility>
#include <variant>

#include <fmt/format.h>
#include <sys/timerfd.h>
#include <unistd.h>

namespace ionpilot {
namespace {

constexpr std::chrono::seconds generator_patience{30};
constexpr std::chrono::milliseconds generator_heartbeat{250};

/// ZeroMQ waits in whole milliseconds, which is too coarse for the schedule.
void set_timer(int timer, LinkClock::time_point until) noexcept {
    const std::chrono::nanoseconds time = until.time_since_epoch();
    const itimerspec setting{.it_value = {time.count() / 1'000'000'000, time.count() % 1'000'000'000}};
    timerfd_settime(timer, TFD_TIMER_ABSTIME, &setting, nullptr);
}

}  // namespace

LoadGenerator::LoadGenerator(SocketContext& context, Settings settings)
    : settings_(std::move(settings)),
      daemon_(Socket::connect(context, settings_.daemon)),
      echo_(Socket::connect(context, settings_.echo)),
      timer_(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC)) {
    if (timer_ < 0) throw std::system_error(errno, std::generic_category(), "cannot create a timer");
    daemon_.send(encoder_.encode(wire::Hello{.adapter_id = 1,
                                             .adapter = "ionpilot profile",
                                             .instrument = "a fixed schedule",
                                             .capabilities = settings_.instrument}));
    wait_for([this] { return window_ > 0; });
    daemon_.send(encoder_.encode(wire::RunStart{.name = settings_.run_name}));
    wait_for([this] { return started_; });
}

LoadGenerator::~LoadGenerator() {
    daemon_.send(encoder_.encode(wire::Goodbye{}));
    close(timer_);
}

void LoadGenerator::apply(const Load& load, ScanStock& stock) {
    const std::chrono::duration<double> interval(1 / load.scans_per_s);
    const auto after = [&](double intervals) {
        return std::chrono::duration_cast<LinkClock::duration>(intervals * interval);
    };
    const auto surveys_among = [&](std::uint64_t scans) {
        return std::ceil(static_cast<double>(scans) * load.survey_share);
    };

    exchanges_.reserve(exchanges_.size() + load.scans());
    const Instant start = LinkClock::now() + after(1);
    for (std::uint64_t sent = 0; sent < load.scans(); ++sent) {
        const Instant due = start + after(static_cast<double>(sent));
        do {
            const bool held = exchanges_.size() - acknowledged_ >= window_;
            const Instant next = held ? LinkClock::now() + generator_heartbeat : due;
            wait(echoes_to_send_.empty() ? next : std::min(next, echoes_to_send_.front().due));
            send_due_echo();
        } while (LinkClock::now() < due || exchanges_.size() - acknowledged_ >= window_);
        send_scan(stock.next(surveys_among(sent + 1) > surveys_among(sent)), due, after(1));
    }
    echoes_to_send_.clear();
    wait_for([this] { return acknowledged_ == exchanges_.size() && echoes_sent_.empty(); });
}

std::string LoadGenerator::end_run() {
    daemon_.send(encoder_.encode(wire::RunEnd{.last_sequence = exchanges_.size()}));
    wait_for([this] { return folder_.has_value(); });
    return folder_.value_or("");
}

void LoadGenerator::send_scan(Scan scan, Instant due, LinkClock::duration interval) {
    scan.header.sequence = exchanges_.size() + 1;
    scan.header.request_id = open_requests_.empty() ? 0 : open_requests_.front();
    if (!open_requests_.empty()) open_requests_.pop_front();
    const Frame frame = encoder_.encode(scan);
    const bool survey = scan.header.level == 1;
    if (survey) echoes_to_send_.push_back({due + interval / 2, {frame.begin(), frame.end()}});
    const Instant now = LinkClock::now();
    daemon_.send(frame);
    exchanges_.push_back({.due = due,
                          .began = due < window_opened_ ? due : now,
                          .sent = now,
                          .in_flight = static_cast<std::uint32_t>(scan.header.sequence - acknowledged_),
                          .survey = survey});
}

void LoadGenerator::send_due_echo() {
    if (echoes_to_send_.empty() || LinkClock::now() < echoes_to_send_.front().due) return;
    echoes_sent_.push_back(LinkClock::now());
    echo_.send(echoes_to_send_.front().frame);
    echoes_to_send_.pop_front();
}

void LoadGenerator::wait(Instant until) {
    set_timer(timer_, until);
    if (daemon_.wait(until + generator_patience, {settings_.stop_fd, timer_}, &echo_)[0])
        throw ProfileStopped();
    // Whatever has come was there at this moment, so neither side's reply waits for the other's to be read.
    Instant now = LinkClock::now();
    while (!echoes_sent_.empty() && echo_.receive()) {
        echoes_.record(now - echoes_sent_.front());
        echoes_sent_.pop_front();
    }
    for (; const auto received = daemon_.receive(); now = LinkClock::now()) {
        last_heard_ = now;
        if (const DecodedFrame decoded = decoder_.decode(received->frame); decoded.message)
            take(*decoded.message, now);
    }
    settings_.require_servers();
    if (now - last_heard_ > generator_patience) throw std::runtime_error("the daemon has fallen silent");
    if (!echoes_sent_.empty() && now - echoes_sent_.front() > generator_patience)
        throw std::runtime_error("the echo has fallen silent");
}

void LoadGenerator::wait_for(const std::function<bool()>& done) {
    for (Instant heartbeat = LinkClock::now() + generator_heartbeat; !done(); wait(heartbeat)) {
        if (LinkClock::now() < heartbeat) continue;
        daemon_.send(encoder_.encode(wire::Heartbeat{}));
        heartbeat += generator_heartbeat;
    }
}

/// The daemon answers each scan in turn, with its requests and then an acknowledgement.
void LoadGenerator::take(const wire::Message& message, Instant now) {
    Exchange* const oldest = acknowledged_ < exchanges_.size() ? &exchanges_[acknowledged_] : nullptr;
    if (const auto* requests = std::get_if<wire::Requests>(&message)) {
        for (const Request& request : requests->requests) open_requests_.push_back(request.id);
        if (oldest != nullptr && !std::exchange(oldest->requested, true)) oldest->answered = now;
    } else if (oldest != nullptr && std::holds_alternative<wire::Ack>(message)) {
        if (!oldest->requested) oldest->answered = now;
        if (exchanges_.size() - acknowledged_++ == window_) window_opened_ = now;
    } else if (const auto* welcome = std::get_if<wire::Welcome>(&message)) {
        window_ = welcome->window;
    } else if (const auto* ended = std::get_if<wire::RunEnded>(&message)) {
        if (!ended->error.empty()) throw std::runtime_error(std::string(ended->error));
        folder_ = ended->folder;
    } else if (const auto* rejection = std::get_if<wire::Rejection>(&message)) {
        throw std::runtime_error(fmt::format("the daemon refused: {}", rejection->reason));
    }
    started_ = started_ || std::holds_alternative<wire::RunStarted>(message);
}

}  // namespace ionpilot
