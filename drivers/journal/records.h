#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "formats/input_file.h"

/// A journal is nothing but records, each of which can be found and checked without those before it.
/// docs/journal.md has the layout.
namespace ionpilot::journal {

inline constexpr std::uint8_t format_version = 1;
inline constexpr std::size_t record_header_bytes = 24;
inline constexpr std::size_t max_payload_bytes = std::size_t{256} << 20;

using Bytes = std::vector<std::uint8_t>;

enum class Payload : std::uint8_t {
    frame,  ///< Of the wire protocol.
    note    ///< Of journal.fbs.
};

struct Record {
    Payload kind = Payload::frame;
    std::span<const std::uint8_t> payload;
};

/// Bytes that hold no usable record.
struct Damage {
    std::uint64_t offset = 0;
    std::uint64_t bytes = 0;
    bool cut_short = false;  ///< They are the start of a record, and the file ends there.

    bool operator==(const Damage&) const = default;
};

/// That of zlib and gzip. `before` is that of the bytes so far.
[[nodiscard]] std::uint32_t crc32_of(std::span<const std::byte> bytes, std::uint32_t before = 0) noexcept;

void append_record(Bytes& file, const Record& record, std::uint32_t number);

/// Whether a regular file starts as a journal does, gzipped or not.
[[nodiscard]] bool is_journal(const std::filesystem::path& path);

/// Streams a file's records, and finds its way back to them after damage. One thread at a time.
class RecordReader {
public:
    /// Throws InputError.
    explicit RecordReader(const std::filesystem::path& path);

    /// Nothing at the end. A payload is valid until the next call. Throws InputError if the file cannot be
    /// read, or is of a later format.
    [[nodiscard]] std::optional<std::variant<Record, Damage>> next();

    /// Where the last sound record began and ended, and its number.
    [[nodiscard]] std::uint64_t record_start() const noexcept { return record_start_; }
    [[nodiscard]] std::uint64_t record_end() const noexcept { return record_end_; }
    [[nodiscard]] std::uint32_t number() const noexcept { return number_; }
    /// Whether records are missing right before that one, as when a stretch was cut out of the file.
    [[nodiscard]] bool follows_a_jump() const noexcept { return follows_a_jump_; }
    [[nodiscard]] const InputFile& file() const noexcept { return file_; }

private:
    enum class Found : std::uint8_t { record, too_few_bytes, rubbish };

    [[nodiscard]] Found look();
    [[nodiscard]] bool buffer_at_least(std::size_t bytes);
    void skip_to_next_marker();
    void consume(std::size_t bytes) noexcept;
    [[nodiscard]] std::span<const std::uint8_t> buffered() const noexcept {
        return std::span(buffer_).subspan(start_);
    }

    InputFile file_;
    Bytes buffer_;
    std::size_t start_ = 0;
    std::uint64_t offset_ = 0;  ///< In the file, of what is buffered.
    std::uint64_t bytes_checked_in_vain_ = 0;
    std::uint64_t record_start_ = 0;
    std::uint64_t record_end_ = 0;
    std::uint32_t number_ = 0;
    bool follows_a_jump_ = false;
};

}  // namespace ionpilot::journal
