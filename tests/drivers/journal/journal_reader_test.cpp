#include "journal/journal_reader.h"

#include <cstring>
#include <numeric>

#include <gmock/gmock.h>

#include "formats/spectrum_reader.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace ionpilot::journal {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Four scans, each of which has one peak more than the last.
class SmallJournal : public testing::Test {
protected:
    SmallJournal() {
        const std::array<Mz, 4> mz{100, 200, 300, 400};
        const std::array<float, 4> intensity{1, 2, 3, 4};
        for (std::uint32_t n = 1; n <= 4; ++n) {
            const Scan scan{{.sequence = n, .time_s = 10.0 * n},
                            "id",
                            {std::span(mz).first(n), std::span(intensity).first(n)}};
            append_record(bytes, encoder.encode(scan), n);
            ends.push_back(bytes.size());
        }
    }

    struct Reading {
        std::vector<std::uint64_t> scans;
        std::vector<Damage> damage;
    };

    [[nodiscard]] std::filesystem::path saved(std::span<const std::uint8_t> content) const {
        return folder.write("run.journal", {reinterpret_cast<const char*>(content.data()), content.size()});
    }

    [[nodiscard]] Reading read(std::span<const std::uint8_t> content) const {
        Reading reading;
        JournalReader reader(saved(content));
        while (const std::optional<Event> event = reader.next()) {
            if (const auto* scan = std::get_if<Scan>(&*event)) reading.scans.push_back(scan->header.sequence);
            if (const auto* damage = std::get_if<Damage>(&*event)) reading.damage.push_back(*damage);
        }
        return reading;
    }

    test::ScratchFolder folder;
    EventEncoder encoder;
    Bytes bytes;
    std::vector<std::size_t> ends{0};
};

TEST_F(SmallJournal, CutAtAnyByteGivesUpOnlyTheLastRecord) {
    for (std::size_t size = 0; size <= bytes.size(); ++size) {
        const auto whole = static_cast<std::size_t>(std::ranges::upper_bound(ends, size) - ends.begin() - 1);
        const Reading reading = read(std::span(bytes).first(size));
        EXPECT_EQ(reading.scans.size(), whole) << size;
        std::vector<Damage> expected;
        if (size > ends[whole]) expected.push_back({ends[whole], size - ends[whole], true});
        EXPECT_EQ(reading.damage, expected) << size;
    }
}

TEST_F(SmallJournal, WithAnyByteChangedGivesUpOnlyThatRecord) {
    for (std::size_t place = 0; place < bytes.size(); ++place) {
        const auto hit = std::ranges::upper_bound(ends, place) - ends.begin();
        Bytes damaged = bytes;
        damaged[place] ^= 1U << place % 8;
        std::vector<std::uint64_t> others{1, 2, 3, 4};
        others.erase(others.begin() + hit - 1);
        const Reading reading = read(damaged);
        EXPECT_EQ(reading.scans, others) << place;
        EXPECT_THAT(reading.damage, ElementsAre(Damage{ends[hit - 1], ends[hit] - ends[hit - 1]})) << place;
    }
}

TEST_F(SmallJournal, SurvivesBytesTakenOutAndNoticesAWholeRecordMissing) {
    const auto without = [&](std::size_t from, std::size_t to) {
        Bytes rest = bytes;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(from),
                   rest.begin() + static_cast<std::ptrdiff_t>(to));
        return read(rest);
    };
    EXPECT_THAT(without(ends[1] + 40, ends[1] + 43).scans, ElementsAre(1, 3, 4));
    EXPECT_THAT(without(ends[1], ends[2]).scans, ElementsAre(1, 3, 4));
    EXPECT_THAT(without(ends[1], ends[2]).damage, ElementsAre(Damage{ends[1]}));
}

TEST_F(SmallJournal, OfALaterFormatIsRefusedAndAnUnknownKindOfRecordPassedOver) {
    append_record(bytes, {static_cast<Payload>(7), Bytes{1, 2, 3}}, 5);
    EXPECT_THAT(read(bytes).damage, testing::IsEmpty());

    bytes[4] = format_version + 1;
    const std::uint32_t crc = crc32_of(std::as_bytes(std::span(bytes).first(20)));
    std::memcpy(&bytes[20], &crc, sizeof crc);
    EXPECT_THAT([&] { std::ignore = read(bytes); }, test::refuses_with("is of format 2"));
}

TEST_F(SmallJournal, IsReadAsSpectraWithAWarningForWhatIsLost) {
    bytes[ends[2] + 50] ^= 1;
    SpectrumReader reader(saved(bytes));
    std::vector<std::size_t> peaks;
    for (RecordedScan scan; reader.next(scan);) peaks.push_back(scan.mz.size());
    EXPECT_THAT(peaks, ElementsAre(1, 2, 4));
    EXPECT_THAT(reader.report().messages(),
                ElementsAre(HasSubstr("from byte " + std::to_string(ends[2]) + " are damaged")));
}

TEST(JournalChecksum, IsTheCrc32OfZlib) {
    EXPECT_EQ(crc32_of(std::as_bytes(std::span(std::string_view("123456789")))), 0xCBF43926);
}

template <typename Kind>
Kind through_the_codec(const Kind& content) {
    static EventEncoder encoder;
    static EventDecoder decoder;
    EventDecoder::Decoded decoded = decoder.decode(encoder.encode(content));
    if constexpr (std::is_same_v<Kind, Opening>) {
        return std::get<Opening>(decoded);
    } else {
        return std::get<Kind>(std::get<Event>(decoded));
    }
}

TEST(JournalCodec, KeepsAnOpeningADecisionAndAModel) {
    const Opening opening{"program",
                          1'800'000'000,
                          {"adapter", "instrument", true, {.max_level = 3}, 7, "name", "file", 2.5},
                          "toml",
                          {{"a.fasta", 12, 34}},
                          {{500.25, 2, 1, 2, 3, 4, "PEPTIDE"}},
                          {{600.5}},
                          {{1500, 30}},
                          {700.5},
                          {{400, 425}}};
    EXPECT_EQ(through_the_codec(opening), opening);

    const Decision decision{3.5,
                            {.id = 9, .level = 2, .precursor_mz = 500.25, .isolation = {499, 501}},
                            {"top-n", 4, 500.25, 2, 1e6, 0.5}};
    EXPECT_EQ(through_the_codec(decision), decision);

    RunModel model{{1, 2},
                   {3, 4},
                   {5, 6},
                   {.gradient = {{1, 2}, {3, 4}}, .right = {1, 2}, .wrong = {3, 4}, .trust = 0.5}};
    std::iota(model.discriminant.weights.values.begin(), model.discriminant.weights.values.end(), 1.0F);
    EXPECT_EQ(through_the_codec(model), model);
}

TEST(JournalCodec, RefusesAnIdentificationThatBreaksItsContract) {
    EventEncoder encoder;
    EventDecoder decoder;
    const auto is_malformed = [&](const Identification& found) {
        return std::holds_alternative<EventDecoder::Malformed>(decoder.decode(encoder.encode(found)));
    };
    EXPECT_FALSE(is_malformed({.match = Match{.charge = 2}, .accepted = true}));
    EXPECT_TRUE(is_malformed({.accepted = true}));
    EXPECT_TRUE(is_malformed({.match = Match{.charge = 0}}));
    EXPECT_TRUE(is_malformed({.match = Match{.charge = 2, .precursor_mz = std::nan("")}}));
}

}  // namespace
}  // namespace ionpilot::journal
