#pragma once

#include <deque>
#include <filesystem>
#include <optional>
#include <string>

#include "journal/event_codec.h"

namespace ionpilot::journal {

inline constexpr std::string_view file_name = "run.journal";

/// Streams a journal's events. Whatever is damaged becomes a Damage in their midst. One thread at a time.
class JournalReader {
public:
    /// Throws InputError if the file cannot be read or is of a later format, as may `next`.
    explicit JournalReader(const std::filesystem::path& path);

    /// Empty if that record is damaged.
    [[nodiscard]] const std::optional<Opening>& opening() const noexcept { return opening_; }

    /// Nothing at the end. An event is valid until the next call.
    [[nodiscard]] std::optional<Event> next();

    [[nodiscard]] const RecordReader& records() const noexcept { return records_; }
    [[nodiscard]] const std::string& name() const noexcept { return records_.file().name(); }

private:
    [[nodiscard]] bool read_one();

    RecordReader records_;
    EventDecoder decoder_;
    std::optional<Opening> opening_;
    std::deque<Event> waiting_;  ///< At most one of them points into the reader.
};

/// What was lost, as a phrase for a message, if the event is a Gap or a Damage.
[[nodiscard]] std::optional<std::string> describe_loss(const Event& event);

}  // namespace ionpilot::journal
