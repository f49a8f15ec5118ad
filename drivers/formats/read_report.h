#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ionpilot {

/// What a reader left out or repaired, counted by reason, for its caller to log.
class ReadReport {
public:
    struct Entry {
        std::string reason;
        std::string first_place;
        std::uint64_t count = 0;
    };

    /// Counts a spectrum or protein that was left out. A reason is one of a fixed few phrases, and whatever
    /// varies goes in `place`, so the report stays small however long the file.
    void skip(std::string_view reason, std::string_view place);
    /// Counts something that was read, but not quite as written.
    void warn(std::string_view reason, std::string_view place);

    [[nodiscard]] const std::vector<Entry>& skips() const noexcept { return skips_; }
    [[nodiscard]] const std::vector<Entry>& warnings() const noexcept { return warnings_; }
    [[nodiscard]] std::uint64_t skipped() const noexcept;

    /// A line for each reason, skips first, each naming its first place. Empty after a clean file.
    [[nodiscard]] std::vector<std::string> messages() const;

private:
    std::vector<Entry> skips_;
    std::vector<Entry> warnings_;
};

}  // namespace ionpilot
