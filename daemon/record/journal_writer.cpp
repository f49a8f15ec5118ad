#include "record/journal_writer.h"

#include <tuple>
#include <utility>

namespace ionpilot {
namespace {

constexpr std::chrono::milliseconds journal_round{20};
constexpr std::chrono::milliseconds journal_sync_interval{500};
constexpr std::size_t journal_batch_bytes = 1 << 20;
/// Trouble that returns within this time is the same spell.
constexpr std::chrono::seconds calm_between_alarms{30};

void count_into(journal::Gap& gap, const journal::Event& event) noexcept {
    if (const auto* other = std::get_if<journal::Gap>(&event)) {
        gap = {gap.events + other->events, gap.scans + other->scans};
    } else {
        gap = {gap.events + 1, gap.scans + (std::holds_alternative<Scan>(event) ? 1 : 0)};
    }
}

}  // namespace

JournalWriter::JournalWriter(std::unique_ptr<JournalFile> file, const JournalSettings& settings,
                             const journal::Opening& opening)
    : settings_(settings), queue_(settings.buffer_bytes), file_(std::move(file)) {
    journal::append_record(opening_, encoder_.encode(opening), ++number_);
    thread_ = std::thread([this] { run(); });
}

JournalWriter::JournalWriter(std::unique_ptr<JournalFile> file, const JournalSettings& settings,
                             std::uint32_t last_number)
    : settings_(settings),
      queue_(settings.buffer_bytes),
      file_(std::move(file)),
      number_(last_number),
      thread_([this] { run(); }) {}

JournalWriter::~JournalWriter() {
    finish();
}

void JournalWriter::add(const journal::Event& event) noexcept {
    if (not_queued_.events > 0 && push(not_queued_)) not_queued_ = {};
    if (not_queued_.events > 0 || !push(event)) count_into(not_queued_, event);
}

void JournalWriter::add_if_changed(const RunModel& model) noexcept {
    if (model_ != model) add(model_.emplace(model));
}

bool JournalWriter::push(const journal::Event& event) noexcept {
    while (!queue_.try_push(event)) {
        if (!settings_.lockstep || !queue_.can_hold(event)) return false;
        wakeup_.notify();
        std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    return true;
}

std::optional<Alarm> JournalWriter::take_alarm(Instant now) noexcept {
    const int error = disk_error_.exchange(0, std::memory_order_relaxed);
    const bool stuck =
        !settings_.lockstep && disk_called_.load(std::memory_order_relaxed) < now - settings_.slow_after;
    if (error == 0 && !stuck && not_queued_.events == 0) return std::nullopt;
    const std::optional<Instant> before = std::exchange(last_trouble_, now);
    if (before && now - *before < calm_between_alarms) return std::nullopt;
    return Alarm{.kind = error != 0 ? AlarmKind::failing_disk : AlarmKind::slow_disk,
                 .value = static_cast<double>(error)};
}

JournalLosses JournalWriter::finish() noexcept {
    if (!thread_.joinable()) return losses_;
    settings_.lockstep = true;
    if (not_queued_.events > 0) std::ignore = push(std::exchange(not_queued_, {}));
    finishing_.store(true, std::memory_order_release);
    wakeup_.notify();
    thread_.join();
    losses_.add(not_written_);
    return losses_;
}

void JournalWriter::run() noexcept {
    Instant synced = std::chrono::steady_clock::now();
    std::uint32_t synced_number = 0;
    for (bool last_round = false; !last_round;) {
        last_round = finishing_.load(std::memory_order_acquire);
        // One batch a round, so that a busy journal is synced all the same.
        const bool more_waits = write_batch();
        last_round = last_round && !more_waits;
        const Instant now = std::chrono::steady_clock::now();
        if (last_round || (number_ != synced_number && now - synced >= journal_sync_interval)) {
            on_disk([&] { return file_->sync(); });
            synced = now;
            synced_number = number_;
        }
        if (!last_round && !more_waits) wakeup_.wait(journal_round);
    }
}

/// Returns whether it was a full one.
bool JournalWriter::write_batch() {
    if (!opening_.empty() && on_disk([&] { return file_->append(opening_); })) opening_ = {};
    const std::uint32_t number_before = number_;
    batch_.clear();
    journal::Gap in_batch;
    JournalLosses marked = losses_;
    const auto take = [&](const journal::Event& event) {
        if (const auto* gap = std::get_if<journal::Gap>(&event)) marked.add(*gap);
        count_into(in_batch, event);
        journal::append_record(batch_, encoder_.encode(event), ++number_);
    };
    if (not_written_.events > 0) take(std::exchange(not_written_, {}));
    for (std::optional<journal::Event> event; batch_.size() < journal_batch_bytes && (event = queue_.pop());)
        take(*event);
    if (batch_.empty()) return false;

    if (opening_.empty() && on_disk([&] { return file_->append(batch_); })) {
        losses_ = marked;
    } else {
        not_written_ = in_batch;
        number_ = number_before;
    }
    return batch_.size() >= journal_batch_bytes;
}

template <typename Call>
bool JournalWriter::on_disk(const Call& call) noexcept {
    disk_called_.store(std::chrono::steady_clock::now(), std::memory_order_relaxed);
    const std::error_code error = call();
    disk_called_.store(Instant::max(), std::memory_order_relaxed);
    if (error) disk_error_.store(error.value(), std::memory_order_relaxed);
    return !error;
}

}  // namespace ionpilot
