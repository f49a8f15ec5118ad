#include "journal/records.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include <fmt/format.h>
#include <libdeflate.h>

#include "base/input_error.h"

namespace ionpilot::journal {
namespace {

constexpr std::array<std::uint8_t, 4> record_marker{0x89, 'I', 'P', 'J'};

struct RecordHeader {
    std::array<std::uint8_t, 4> marker = record_marker;
    std::uint8_t version = format_version;
    Payload kind = Payload::frame;
    std::uint16_t unused = 0;
    std::uint32_t number = 0;
    std::uint32_t payload_bytes = 0;
    std::uint32_t payload_crc = 0;
    std::uint32_t header_crc = 0;

    [[nodiscard]] std::uint32_t own_crc() const {
        return libdeflate_crc32(0, this, offsetof(RecordHeader, header_crc));
    }
    /// The padding keeps every payload aligned to 8.
    [[nodiscard]] std::size_t record_bytes() const {
        return sizeof(RecordHeader) + (std::size_t{payload_bytes} + 7) / 8 * 8;
    }
};
static_assert(sizeof(RecordHeader) == record_header_bytes && std::endian::native == std::endian::little);

RecordHeader header_at(std::span<const std::uint8_t> bytes) {
    RecordHeader header;
    std::memcpy(&header, bytes.data(), sizeof header);
    return header;
}

bool may_begin_a_record(std::span<const std::uint8_t> bytes) {
    return std::equal(bytes.begin(), bytes.begin() + std::min(std::ssize(bytes), std::ssize(record_marker)),
                      record_marker.begin());
}

}  // namespace

std::uint32_t crc32_of(std::span<const std::byte> bytes, std::uint32_t before) noexcept {
    return bytes.empty() ? before : libdeflate_crc32(before, bytes.data(), bytes.size());
}

void append_record(Bytes& file, const Record& record, std::uint32_t number) {
    RecordHeader header{.kind = record.kind,
                        .number = number,
                        .payload_bytes = static_cast<std::uint32_t>(record.payload.size())};
    const std::size_t start = file.size();
    file.resize(start + header.record_bytes());
    const auto padded = std::span(file).subspan(start + sizeof header);
    std::ranges::copy(record.payload, padded.begin());
    header.payload_crc = crc32_of(std::as_bytes(padded));
    header.header_crc = header.own_crc();
    std::memcpy(&file[start], &header, sizeof header);
}

bool is_journal(const std::filesystem::path& path) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored)) return false;
    std::array<char, record_marker.size()> start{};
    const std::string_view read = InputFile(path, Expected::spectra).read(start);
    return read.size() == start.size() && std::memcmp(start.data(), record_marker.data(), start.size()) == 0;
}

RecordReader::RecordReader(const std::filesystem::path& path) : file_(path, Expected::spectra) {}

std::optional<std::variant<Record, Damage>> RecordReader::next() {
    Found found = look();
    if (found == Found::record) {
        const RecordHeader header = header_at(buffered());
        const Record record{header.kind, buffered().subspan(sizeof header, header.payload_bytes)};
        follows_a_jump_ = offset_ == record_end_ && header.number != number_ + 1;
        number_ = header.number;
        record_start_ = offset_;
        consume(header.record_bytes());
        record_end_ = offset_;
        return record;
    }
    if (buffered().empty()) return std::nullopt;
    Damage damage{.offset = offset_, .cut_short = found == Found::too_few_bytes};
    while (found != Found::record && !buffered().empty()) {
        skip_to_next_marker();
        found = look();
    }
    damage.bytes = offset_ - damage.offset;
    damage.cut_short = damage.cut_short && found != Found::record;
    return damage;
}

RecordReader::Found RecordReader::look() {
    if (!buffer_at_least(sizeof(RecordHeader)))
        return may_begin_a_record(buffered()) ? Found::too_few_bytes : Found::rubbish;
    const RecordHeader header = header_at(buffered());
    if (header.marker != record_marker || header.header_crc != header.own_crc()) return Found::rubbish;
    if (header.version > format_version) {
        throw InputError(
            fmt::format("{}: the record at byte {} is of format {}, and this release reads up to {}; "
                        "use the release that wrote it",
                        file_.name(), offset_, header.version, format_version));
    }
    if (header.payload_bytes > max_payload_bytes) return Found::rubbish;
    if (!buffer_at_least(header.record_bytes())) return Found::too_few_bytes;
    const auto padded = buffered().first(header.record_bytes()).subspan(sizeof header);
    if (crc32_of(std::as_bytes(padded)) == header.payload_crc) return Found::record;

    // Headers nested in each other's payloads could otherwise make the reading quadratic.
    bytes_checked_in_vain_ += padded.size();
    if (bytes_checked_in_vain_ > 4 * offset_ + max_payload_bytes) {
        throw InputError(fmt::format("{}: the damage from byte {} on is not of a kind that a disk makes",
                                     file_.name(), record_end_));
    }
    return Found::rubbish;
}

bool RecordReader::buffer_at_least(std::size_t bytes) {
    constexpr std::size_t piece_bytes = 256 << 10;
    while (buffered().size() < bytes) {
        buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(start_));
        start_ = 0;
        const std::size_t held = buffer_.size();
        buffer_.resize(held + piece_bytes);
        const std::size_t read = file_.read({reinterpret_cast<char*>(&buffer_[held]), piece_bytes}).size();
        buffer_.resize(held + read);
        if (read == 0) return false;
    }
    return true;
}

void RecordReader::skip_to_next_marker() {
    const auto rest = buffered();
    consume(static_cast<std::size_t>(std::find(rest.begin() + 1, rest.end(), record_marker.front()) -
                                     rest.begin()));
}

void RecordReader::consume(std::size_t bytes) noexcept {
    start_ += bytes;
    offset_ += bytes;
}

}  // namespace ionpilot::journal
