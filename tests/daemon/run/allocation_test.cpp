#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <memory>
#include <new>
#include <ostream>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "formats/fasta.h"
#include "formats/spectrum_reader.h"
#include "identification/identifier.h"
#include "index/index_builder.h"
#include "run/run_session.h"
#include "run/runtime_settings.h"
#include "support/allocation_counter.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"
#include "support/table.h"
#include "wire/codec.h"

namespace ionpilot {
namespace {

// Stored where the compiler must assume that it is read, so that no allocation is optimised away.
void* volatile escaped = nullptr;

void allocate_in_three_ways() {
    escaped = std::make_unique<int>().get();
    escaped = std::malloc(10);
    std::free(escaped);
    escaped = operator new(64, std::align_val_t{64});
    operator delete(escaped, std::align_val_t{64});
}

TEST(AllocationCounter, SeesAllocationsOnTheThreadsThatItWatches) {
    EXPECT_EQ(test::count_allocations(allocate_in_three_ways), 3U);
    const auto on_a_search_thread = [] {
        std::thread([] {
            tune_search_thread({}, 0);
            allocate_in_three_ways();
        }).join();
    };
    EXPECT_GE(test::count_allocations_in_threads_named("search", on_a_search_thread), 3U);
    EXPECT_EQ(test::count_allocations_in_threads_named("search", allocate_in_three_ways), 0U);
}

struct CountingSink final : FrameSink {
    void send(Frame) noexcept override { ++frames; }
    std::size_t frames = 0;
};

std::vector<std::vector<std::uint8_t>> frames_of(const std::string& file) {
    std::vector<std::vector<std::uint8_t>> frames;
    FrameEncoder encoder;
    SpectrumReader reader(test::public_data(file));
    for (RecordedScan scan; reader.next(scan);) {
        const Frame frame = encoder.encode(scan.view());
        frames.emplace_back(frame.begin(), frame.end());
    }
    return frames;
}

/// Contaminants and the peptides known to be in the runs: enough to match, and quick to index.
std::vector<std::byte> small_index(const SearchSpace& space) {
    std::string fasta;
    for (const char* table : {"reference/hek293.tsv", "reference/mouse_ion_trap.tsv"}) {
        for (const test::Row& row : test::read_table(test::public_data(table))) {
            fasta += ">P" + std::to_string(fasta.size()) + "\n" + row.text("sequence") + "\n";
        }
    }
    const test::ScratchFolder folder;
    const std::vector files{folder.write("known.fasta", fasta),
                            test::public_data("fasta/contaminants.fasta")};
    std::vector<std::byte> bytes;
    build_index(read_fasta(files), space, 1 << 30, [&](std::span<const std::byte> piece) {
        bytes.insert(bytes.end(), piece.begin(), piece.end());
    });
    return bytes;
}

struct AllocationCase {
    const char* method;
    const char* file;
    bool executes_requests;
    std::uint64_t min_psms;
};

void PrintTo(const AllocationCase& c, std::ostream* out) {
    *out << c.method << " on " << c.file;
}

class AfterTheStart : public testing::TestWithParam<AllocationCase> {};

TEST_P(AfterTheStart, NeitherTheLoopNorTheSearchAllocates) {
    REQUIRE_PUBLIC_DATA();
    const Method method = load_method(GetParam().method);
    const std::vector<std::byte> index_bytes = small_index(method.search_space);
    const PeptideIndex index(index_bytes, method.search_space);
    // A short queue, so that spectra are passed over too.
    Identifier identifier(index, {method.search, method.fdr, {.search_threads = 2, .search_queue = 8}},
                          "run");
    RecorderQueue recorder(method.runtime.recorder_queue);
    RunSession session(method, {.capabilities = {GetParam().executes_requests}}, &identifier, recorder);
    const test::ScratchFolder folder;
    JournalWriter journal(open_journal_file(folder / "run.journal"), {1'000'000}, journal::Opening{});
    session.keep_journal(journal);
    FrameDecoder decoder;
    CountingSink sink;
    const auto frames = frames_of(GetParam().file);

    const std::function<void()> run = [&] {
        session.start({}, sink);
        for (const auto& frame : frames) {
            const DecodedFrame decoded = decoder.decode(frame);
            session.on_scan(std::get<Scan>(decoded.message.value()), {}, sink);
        }
        session.on_refusal({1, "no"}, sink);
        session.on_idle(RunSession::Instant(std::chrono::seconds(10)), sink);
        while (identifier.wait()) {
        }
    };
    std::size_t by_loop = 0;
    const std::size_t by_search =
        test::count_allocations_in_threads_named("search", [&] { by_loop = test::count_allocations(run); });
    EXPECT_EQ(by_loop, 0U);
    EXPECT_EQ(by_search, 0U);

    session.end({});
    const IdentificationSummary found = identifier.finish(folder.path());
    EXPECT_EQ(session.counters().scans(), frames.size());
    EXPECT_GT(session.counters().acquisition.requests, 0U);
    EXPECT_EQ(sink.frames > 0, GetParam().executes_requests);
    EXPECT_EQ(found.searched, session.counters().scans_by_level[1]);
    EXPECT_GE(found.accepted.psms, GetParam().min_psms);
}

INSTANTIATE_TEST_SUITE_P(RealRuns, AfterTheStart,
                         testing::Values(AllocationCase{"top-n", "dda/hek293_a.mzML", false, 100},
                                         AllocationCase{"top-speed", "dda/mouse_ion_trap.mzML", true, 50},
                                         AllocationCase{"dia", "dda/hek293_b.mzML", true, 0},
                                         AllocationCase{"dia-dynamic", "dda/hek293_b.mzML", true, 0},
                                         AllocationCase{"top-n", "formats/three_test_scans.mzML", true, 0}));

}  // namespace
}  // namespace ionpilot
