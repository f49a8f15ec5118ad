#include "control/publisher.h"

#include <algorithm>
#include <bit>
#include <utility>

#include <nlohmann/json.hpp>

#include "identification/result_cells.h"
#include "run/alarm_text.h"
#include "run/background.h"

namespace ionpilot {
namespace {

constexpr std::size_t publisher_queue_bytes = 16 << 20;

std::string event_text(const nlohmann::ordered_json& event) {
    return event.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

std::string identification_text(const Identification& found, const Match& match, const PeptideIndex& index) {
    std::vector<std::string> proteins;
    for (const ProteinId protein : index.proteins(match.protein_set))
        proteins.push_back(decoy_prefix(match.decoy_number).append(index.accession(protein)));
    return event_text({{"scan", found.sequence},
                       {"request_id", found.request_id},
                       {"time_s", found.time_s},
                       {"rank", found.rank},
                       {"sequence", index.alphabet().letters(match.peptide)},
                       {"peptide", index.alphabet().proforma(match.peptide)},
                       {"proteins", proteins},
                       {"charge", match.charge},
                       {"precursor_mz", match.precursor_mz},
                       {"score", match.score},
                       {"e_value", match.e_value},
                       {"q_value", found.q_values.psm},
                       {"decoy", match.decoy()},
                       {"accepted", found.accepted}});
}

}  // namespace

Publisher::Publisher(std::optional<Socket> socket, EventWatcher* watcher)
    : queue_(publisher_queue_bytes),
      watcher_(watcher),
      socket_(std::move(socket)),
      endpoint_(socket_ ? socket_->endpoint() : "") {}

/// It polls, so that the loop need not make a system call for each event.
void Publisher::run() {
    // Only a little, since a subscriber may be steering the run.
    if (watcher_ != nullptr) lower_thread_priority(3);
    for (std::chrono::milliseconds round{}; !stopping_; wakeup_.wait(round)) {
        const std::lock_guard lock(mutex_);
        read_subscriptions();
        publish_what_waits();
        round = std::chrono::milliseconds(subscriptions_.empty() ? 50 : 2);
    }
}

void Publisher::stop() noexcept {
    stopping_ = true;
    wakeup_.notify();
}

void Publisher::offer(const journal::Event& event) noexcept {
    const auto offer_as = [&](Topic& topic) {
        const bool wanted = topic.wanted.load(std::memory_order_relaxed);
        if ((!wanted && watcher_ == nullptr) || queue_.try_push(event)) return;
        ++missed_;
        if (wanted) ++topic.count;
    };
    const auto* found = std::get_if<Identification>(&event);
    if (found != nullptr && found->match) offer_as(topics_[identifications]);
    if (std::holds_alternative<Scan>(event)) offer_as(topics_[scans]);
    if (std::holds_alternative<Alarm>(event)) offer_as(topics_[alarms]);
}

void Publisher::begin_run(std::string name, std::string folder, const PeptideIndex* index) {
    const std::lock_guard lock(mutex_);
    run_name_ = std::move(name);
    run_folder_ = std::move(folder);
    index_ = index;
    read_subscriptions();
    announce_run("started");
}

void Publisher::end_run() {
    const std::lock_guard lock(mutex_);
    publish_what_waits();
    index_ = nullptr;
    announce_run("ended");
}

/// A subscription is a 1 or a 0 and then a prefix. ZeroMQ passes on the 0 only when the last subscriber has
/// left.
void Publisher::read_subscriptions() {
    for (int most = 1000; socket_ && most > 0; --most) {
        const std::optional<Socket::Received> received = socket_->receive();
        if (!received) break;
        if (received->frame.empty()) continue;
        const std::string prefix(text_of(received->frame.subspan(1)));
        const auto is_meant = [&](const Topic& topic) { return topic.name.starts_with(prefix); };
        if (received->frame.front() == 1 && std::ranges::any_of(topics_, is_meant))
            subscriptions_.insert(prefix);
        if (received->frame.front() == 0) subscriptions_.erase(prefix);
    }
    for (Topic& topic : topics_)
        topic.wanted = std::ranges::any_of(
            subscriptions_, [&](const std::string& prefix) { return topic.name.starts_with(prefix); });
}

void Publisher::publish_what_waits() {
    while (const std::optional<journal::Event> event = queue_.pop()) {
        publish(*event);
        if (watcher_ != nullptr) watcher_->watch(*event);
    }
    if (watcher_ != nullptr) watcher_->caught_up(missed_);
}

void Publisher::publish(const journal::Event& event) {
    if (const auto* scan = std::get_if<Scan>(&event)) {
        if (topics_[scans].wanted) publish(scans, encoder_.encode(*scan));
    } else if (const auto* alarm = std::get_if<Alarm>(&event)) {
        if (!topics_[alarms].wanted) return;
        publish(alarms, frame_of(event_text({{"kind", name_of(alarm->kind)},
                                             {"time_s", alarm->time_s},
                                             {"message", alarm_text(*alarm).view()}})));
    } else if (const auto& found = std::get<Identification>(event);
               found.match && index_ != nullptr && topics_[identifications].wanted) {
        publish(identifications, frame_of(identification_text(found, *found.match, *index_)));
    }
}

void Publisher::publish(TopicId topic, Frame payload) {
    const auto count = std::bit_cast<std::array<std::uint8_t, 8>>(++topics_[topic].count);
    if (socket_) socket_->send_parts({frame_of(topics_[topic].name), count, payload});
}

void Publisher::announce_run(std::string_view event) {
    publish(runs, frame_of(event_text({{"event", event}, {"name", run_name_}, {"folder", run_folder_}})));
}

}  // namespace ionpilot
