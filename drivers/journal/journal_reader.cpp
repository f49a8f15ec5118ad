#include "journal/journal_reader.h"

#include <utility>

#include <fmt/format.h>

namespace ionpilot::journal {

JournalReader::JournalReader(const std::filesystem::path& path) : records_(path) {
    std::ignore = read_one();
}

std::optional<Event> JournalReader::next() {
    while (waiting_.empty()) {
        if (!read_one()) return std::nullopt;
    }
    const Event event = waiting_.front();
    waiting_.pop_front();
    return event;
}

bool JournalReader::read_one() {
    const std::optional<std::variant<Record, Damage>> found = records_.next();
    if (!found) return false;
    if (const auto* damage = std::get_if<Damage>(&*found)) {
        waiting_.emplace_back(*damage);
        return true;
    }
    const std::uint64_t start = records_.record_start();
    if (records_.follows_a_jump()) waiting_.emplace_back(Damage{start});

    EventDecoder::Decoded decoded = decoder_.decode(std::get<Record>(*found));
    if (const auto* event = std::get_if<Event>(&decoded)) {
        waiting_.push_back(*event);
    } else if (auto* opening = std::get_if<Opening>(&decoded); opening != nullptr && start == 0) {
        opening_ = std::move(*opening);
    } else if (!std::holds_alternative<EventDecoder::OfALaterRelease>(decoded)) {
        waiting_.emplace_back(Damage{start, records_.record_end() - start});
    }
    return true;
}

std::optional<std::string> describe_loss(const Event& event) {
    if (const auto* gap = std::get_if<Gap>(&event)) {
        return fmt::format("a gap of {} events, {} of them scans, which the disk could not take", gap->events,
                           gap->scans);
    }
    const auto* damage = std::get_if<Damage>(&event);
    if (damage == nullptr) return std::nullopt;
    if (damage->bytes == 0) return fmt::format("records are missing before byte {}", damage->offset);
    if (damage->cut_short)
        return fmt::format("the last record is cut short, so the {} bytes from byte {} are given up",
                           damage->bytes, damage->offset);
    return fmt::format("the {} bytes from byte {} are damaged, and given up", damage->bytes, damage->offset);
}

}  // namespace ionpilot::journal
