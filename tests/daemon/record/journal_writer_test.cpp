#include "record/journal_writer.h"

#include <thread>

#include <gmock/gmock.h>

#include "journal/journal_reader.h"
#include "output/output_folder.h"
#include "support/allocation_counter.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

/// A disk that a test can stall or fill.
class TroubledDisk : public testing::Test {
protected:
    struct File final : JournalFile {
        explicit File(TroubledDisk& of) : disk(of), real(open_journal_file(of.path)) {}

        std::error_code append(std::span<const std::uint8_t> bytes) noexcept override {
            disk.stalled.wait(true);
            const std::error_code error =
                disk.full ? make_error_code(std::errc::no_space_on_device) : real->append(bytes);
            ++disk.appends;
            return error;
        }
        std::error_code sync() noexcept override {
            ++disk.syncs;
            disk.syncs.notify_all();
            return {};
        }

        TroubledDisk& disk;
        std::unique_ptr<JournalFile> real;
    };

    JournalWriter& begin(bool lockstep = false) {
        return writer.emplace(std::make_unique<File>(*this), JournalSettings{100'000, lockstep},
                              journal::Opening{.program = "test"});
    }

    void add_scans(int count) {
        for (; count > 0; --count) writer->add(Scan{{.sequence = ++sequence}, "id", {mz, intensity}});
    }

    void release() {
        stalled = false;
        stalled.notify_all();
    }

    /// The first may have begun already.
    void wait_for_two_appends() const {
        for (const int before = appends; appends < before + 2;)
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }

    std::optional<Alarm> wait_for_alarm() {
        for (int tries = 0; tries < 30'000; ++tries) {
            if (auto alarm = writer->take_alarm(std::chrono::steady_clock::now())) return alarm;
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        return std::nullopt;
    }

    /// Checks that each gap counts the very scans that are missing there. Returns their number.
    [[nodiscard]] std::uint64_t scans_in_gaps() const {
        journal::JournalReader reader(path);
        EXPECT_TRUE(reader.opening());
        std::uint64_t accounted = 0;
        std::uint64_t missing = 0;
        while (const std::optional<journal::Event> event = reader.next()) {
            if (const auto* gap = std::get_if<journal::Gap>(&*event)) {
                accounted += gap->scans;
                missing += gap->scans;
            } else {
                EXPECT_EQ(std::get<Scan>(*event).header.sequence, ++accounted);
                EXPECT_TRUE(std::ranges::equal(std::get<Scan>(*event).peaks.mz, mz));
            }
        }
        EXPECT_EQ(accounted, sequence);
        return missing;
    }

    test::ScratchFolder folder;
    std::filesystem::path path = folder / "run.journal";
    std::atomic<bool> stalled = false;
    std::atomic<bool> full = false;
    std::atomic<int> syncs = 0;
    std::atomic<int> appends = 0;
    std::vector<Mz> mz = std::vector<Mz>(301, 500.5);
    std::vector<float> intensity = std::vector<float>(301, 1);
    std::uint64_t sequence = 0;
    std::optional<JournalWriter> writer;
};

TEST_F(TroubledDisk, ThatStallsCostsTheLoopNoWaitAndLeavesACountedGap) {
    stalled = true;
    begin();
    EXPECT_EQ(test::count_allocations([&] { add_scans(100); }), 0);
    EXPECT_EQ(wait_for_alarm().value().kind, AlarmKind::slow_disk);
    EXPECT_FALSE(writer->take_alarm(std::chrono::steady_clock::now()));
    release();
    syncs.wait(0);
    add_scans(5);
    const JournalLosses losses = writer->finish();
    EXPECT_THAT(losses.scans, testing::AllOf(testing::Gt(70), testing::Lt(90)));
    EXPECT_EQ(scans_in_gaps(), losses.scans);
}

TEST_F(TroubledDisk, ThatIsSlowRaisesAnAlarmBeforeAnythingIsLost) {
    stalled = true;
    writer.emplace(std::make_unique<File>(*this),
                   JournalSettings{100'000, false, std::chrono::milliseconds(5)}, journal::Opening{});
    add_scans(1);
    EXPECT_EQ(wait_for_alarm().value().kind, AlarmKind::slow_disk);
    release();
    EXPECT_EQ(writer->finish().events, 0);
}

TEST_F(TroubledDisk, ThatIsFullFromTheStartGetsItsOpeningAndAGapOnceThereIsRoom) {
    full = true;
    begin(true);
    add_scans(100);
    const Alarm alarm = wait_for_alarm().value();
    EXPECT_EQ(alarm.kind, AlarmKind::failing_disk);
    EXPECT_EQ(alarm.value, ENOSPC);
    wait_for_two_appends();
    full = false;
    while (std::filesystem::is_empty(path)) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    add_scans(100);
    const JournalLosses losses = writer->finish();
    EXPECT_EQ(losses.scans, 100);
    EXPECT_EQ(scans_in_gaps(), losses.scans);
}

TEST_F(TroubledDisk, ThatStaysFullStillHasEveryLossCounted) {
    full = true;
    begin();
    add_scans(100);
    EXPECT_EQ(writer->finish().scans, 100);
}

TEST_F(TroubledDisk, LosesNothingInLockstepHoweverSmallTheBuffer) {
    begin(true);
    add_scans(300);
    EXPECT_EQ(writer->finish().events, 0);
    EXPECT_EQ(scans_in_gaps(), 0);
}

TEST(JournalFile, IsLockedWhileItIsWritten) {
    const test::ScratchFolder folder;
    auto file = open_journal_file(folder / "run.journal");
    EXPECT_TRUE(is_being_written(folder / "run.journal"));
    EXPECT_ANY_THROW(std::ignore = open_journal_file(folder / "run.journal"));
    EXPECT_ANY_THROW(std::ignore = claim_journal(folder / "run.journal"));
    EXPECT_ANY_THROW(remove_run_files(folder.path()));
    file.reset();
    EXPECT_FALSE(is_being_written(folder / "run.journal"));
    const auto claim = claim_journal(folder / "run.journal");
    EXPECT_ANY_THROW(std::ignore = open_journal_file(folder / "run.journal"));
}

}  // namespace
}  // namespace ionpilot
