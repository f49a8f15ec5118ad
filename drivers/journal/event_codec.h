#pragma once

#include <memory>
#include <optional>
#include <variant>

#include "journal/events.h"
#include "journal/records.h"
#include "wire/codec.h"

namespace ionpilot::journal {

/// One thread at a time. A record is valid until the next call.
class EventEncoder {
public:
    EventEncoder();
    ~EventEncoder();

    [[nodiscard]] Record encode(const Opening& opening);
    /// The event is no Damage.
    [[nodiscard]] Record encode(const Event& event);

private:
    class Builder;
    std::unique_ptr<Builder> builder_;
};

/// Turns any payload into something that keeps the contracts of its type. One thread at a time.
class EventDecoder {
public:
    struct Malformed {};
    struct OfALaterRelease {};
    using Decoded = std::variant<Malformed, OfALaterRelease, Opening, Event>;

    /// An event points into the record and into this object, until the next call.
    [[nodiscard]] Decoded decode(const Record& record);

private:
    FrameDecoder frames_;
    Bytes aligned_;
};

}  // namespace ionpilot::journal
