#include "identification/identifier.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <set>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include <gtest/gtest.h>
#include <poll.h>

#include "formats/fasta.h"
#include "formats/recorded_scan.h"
#include "identification/mapped_bytes.h"
#include "identification/search_workers.h"
#include "index/index_builder.h"
#include "support/allocation_counter.h"
#include "support/scratch_folder.h"
#include "support/synthetic_sample.h"
#include "support/table.h"

namespace ionpilot {
namespace {

class IdentifierTest : public testing::Test {
protected:
    static constexpr std::size_t protein_count = 40;

    IdentifierTest() {
        const SearchSpace space;
        build_index(read_fasta(folder.write("sample.fasta", sample.fasta)), space, std::size_t{1} << 30,
                    [&](std::span<const std::byte> bytes) { memory.append(bytes); });
        index.emplace(memory.bytes(), space);
        for (const test::SyntheticSpectrum& spectrum : sample.spectra) {
            const std::uint64_t sequence = scans.size() + 1;
            scans.push_back({.header = {.sequence = sequence,
                                        .level = 2,
                                        .time_s = static_cast<double>(sequence) / 8,
                                        .analyser = Analyser::orbitrap,
                                        .activation = Activation::hcd,
                                        .precursors = {{.mz = spectrum.precursor_mz, .charge = 2}}},
                             .id = spectrum.sequence,
                             .mz = spectrum.mz,
                             .intensity = std::vector<float>(spectrum.mz.size(), 1000)});
        }
    }

    static IdentifierSettings settings(Pacing pacing, unsigned threads) {
        return {.runtime = {.search_threads = threads}, .pacing = pacing};
    }

    /// Makes every precursor and fragment read high.
    void miscalibrate(std::size_t begin, std::size_t end, double ppm) {
        for (std::size_t i = begin; i < end; ++i) {
            scans[i].header.precursors.front().mz *= 1 + 1e-6 * ppm;
            for (Mz& mz : scans[i].mz) mz *= 1 + 1e-6 * ppm;
        }
    }

    /// Each result's scan, and the scan after which it reached the loop.
    using Arrivals = std::vector<std::pair<std::uint64_t, std::uint64_t>>;

    Arrivals run_scans(Identifier& identifier) const {
        Arrivals arrivals;
        for (const RecordedScan& scan : scans) {
            EXPECT_TRUE(identifier.submit(scan.view(), {}));
            while (const auto result = identifier.poll(scan.header.time_s))
                arrivals.emplace_back(result->sequence, scan.header.sequence);
        }
        return arrivals;
    }

    static bool becomes_ready(const Identifier& identifier, int timeout_ms) {
        pollfd ready{.fd = identifier.ready_fd(), .events = POLLIN};
        return ::poll(&ready, 1, timeout_ms) == 1;
    }

    /// Waits for results as the loop does, by the descriptor alone.
    static std::size_t receive(Identifier& identifier, std::size_t wanted) {
        std::size_t received = 0;
        while (received < wanted && becomes_ready(identifier, 60'000))
            while (identifier.poll(0)) ++received;
        return received;
    }

    void expect_every_scan_identified() const {
        const test::Table psms = test::read_table(folder / "psms.tsv");
        ASSERT_EQ(psms.size(), scans.size());
        for (std::size_t i = 0; i < psms.size(); ++i) {
            EXPECT_EQ(psms[i].text("spectrum_id"), scans[i].id);
            EXPECT_EQ(psms[i].text("sequence"), sample.spectra[i].sequence);
            EXPECT_EQ(psms[i].text("proteins"), sample.spectra[i].accession);
        }
    }

    test::ScratchFolder folder;
    test::SyntheticSample sample{1, protein_count};
    MappedBytes memory;
    std::optional<PeptideIndex> index;
    std::vector<RecordedScan> scans;
};

TEST_F(IdentifierTest, WritesAllThreeTablesAndCountsWhatTheyAccept) {
    Identifier identifier(*index, settings(Pacing::real_time, 3), "run.mzML");
    run_scans(identifier);
    const IdentificationSummary summary = identifier.finish(folder.path());
    expect_every_scan_identified();
    EXPECT_EQ(summary.accepted, (IdentificationCounts{scans.size(), scans.size(), protein_count}));
    EXPECT_EQ(summary.search_latency.count(), scans.size());

    const test::Table proteins = test::read_table(folder / "proteins.tsv");
    ASSERT_EQ(proteins.size(), protein_count);
    for (const test::Row& peptide : test::read_table(folder / "peptides.tsv")) {
        const test::Row& group = proteins.at(std::stoul(peptide.text("group")) - 1);
        EXPECT_EQ(group.text("proteins"), peptide.text("proteins"));
        EXPECT_EQ(group.number("unique_peptides"), test::SyntheticSample::peptides_per_protein);
        EXPECT_EQ(group.text("description"), "Protein number " + group.text("proteins").substr(1));
    }
}

TEST_F(IdentifierTest, InLockstepDeliversEachResultAFixedTimeAfterItsScan) {
    IdentifierSettings delayed = settings(Pacing::lockstep, 3);
    delayed.lockstep_delay_s = 0.5;
    Identifier identifier(*index, delayed, "run");
    Arrivals expected;
    for (std::uint64_t sequence = 1; sequence + 4 <= scans.size(); ++sequence)
        expected.emplace_back(sequence, sequence + 4);
    EXPECT_EQ(run_scans(identifier), expected);
    EXPECT_FALSE(becomes_ready(identifier, 0));
}

TEST_F(IdentifierTest, InLockstepNeverLetsMoreThanItsWindowBeOutstanding) {
    IdentifierSettings patient = settings(Pacing::lockstep, 2);
    patient.lockstep_delay_s = 1e9;
    Identifier identifier(*index, patient, "run");
    const Arrivals arrivals = run_scans(identifier);
    ASSERT_EQ(arrivals.size(), scans.size() - lockstep_window);
    for (const auto& [own, later] : arrivals) EXPECT_EQ(later - own, lockstep_window);
}

TEST_F(IdentifierTest, InLockstepGivesTheSameOutputForAnyThreadsAndQueueEvenWithASmallPool) {
    miscalibrate(100, scans.size(), 4);
    const auto run = [&](unsigned threads, std::size_t queue) {
        Identifier identifier(*index,
                              {.fdr = {.estimator = FdrEstimator::plus_one},
                               .runtime = {.search_threads = threads, .search_queue = queue},
                               .pacing = Pacing::lockstep,
                               .lockstep_delay_s = 10,
                               .pool_bytes = 64 << 10},
                              "run");
        const Arrivals arrivals = run_scans(identifier);
        EXPECT_EQ(identifier.finish(folder.path()).searched, scans.size());
        test::Table psms = test::read_table(folder / "psms.tsv");
        for (test::Row& row : psms) row.cells.erase("search_us");
        return std::tuple(arrivals, psms, test::read_whole_file(folder / "peptides.tsv"),
                          test::read_whole_file(folder / "proteins.tsv"));
    };
    const auto alone = run(1, 1024);
    EXPECT_TRUE(run(4, 1024) == alone);
    EXPECT_TRUE(run(3, 1) == alone);
}

TEST_F(IdentifierTest, FollowsMassesThatDriftBeyondTheTolerance) {
    miscalibrate(0, 150, 7);
    miscalibrate(150, scans.size(), 13);
    Identifier identifier(*index, settings(Pacing::lockstep, 2), "run");
    run_scans(identifier);
    ASSERT_EQ(identifier.finish(folder.path()).accepted.psms, scans.size());
    expect_every_scan_identified();
    const test::Row last = test::read_table(folder / "psms.tsv").back();
    EXPECT_NEAR(last.number("error_ppm"), 13, 0.1);
    EXPECT_NEAR(last.number("fragment_error_ppm"), 13, 0.3);
    EXPECT_LT(last.number("precursor_error"), 0.05);
}

TEST_F(IdentifierTest, CalibratesEachFileAfresh) {
    miscalibrate(0, 200, 7);
    miscalibrate(200, scans.size(), -7);
    Identifier identifier(*index, settings(Pacing::lockstep, 2), "first");
    for (std::size_t i = 0; i < scans.size(); ++i) {
        if (i == 200) identifier.begin_file("second");
        identifier.submit(scans[i].view(), {});
    }
    EXPECT_EQ(identifier.finish(folder.path()).accepted.psms, scans.size());
    expect_every_scan_identified();
}

TEST_F(IdentifierTest, InRealTimeAdoptsACalibrationWhenItIsReady) {
    miscalibrate(0, scans.size(), 7);
    Identifier identifier(*index, settings(Pacing::real_time, 1), "run");
    float error = 1;
    for (std::size_t tries = 0; tries < 6000 && error > 0.2; ++tries) {
        identifier.submit(scans[tries % scans.size()].view(), {});
        error = identifier.wait().value().match.value().features[Feature::precursor_error];
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    EXPECT_LT(error, 0.2);
}

TEST_F(IdentifierTest, ReportsAChosenScoreAsItIs) {
    IdentifierSettings by_xcorr = settings(Pacing::lockstep, 2);
    by_xcorr.search.score = RankingScore::xcorr;
    Identifier identifier(*index, by_xcorr, "run");
    run_scans(identifier);
    ASSERT_EQ(identifier.finish(folder.path()).matched, scans.size());
    for (const test::Row& psm : test::read_table(folder / "psms.tsv")) {
        EXPECT_EQ(psm.text("score"), psm.text("live_score"));
        EXPECT_NEAR(psm.number("score"), psm.number("xcorr"), 1e-3);
    }
}

TEST_F(IdentifierTest, GivesEachMatchTheQValueKnownWhenItArrived) {
    IdentifierSettings plus_one = settings(Pacing::lockstep, 2);
    plus_one.fdr.estimator = FdrEstimator::plus_one;
    Identifier identifier(*index, plus_one, "run");
    run_scans(identifier);
    ASSERT_EQ(identifier.finish(folder.path()).matched, scans.size());
    double arrived = 0;
    for (const test::Row& psm : test::read_table(folder / "psms.tsv")) {
        EXPECT_NEAR(psm.number("live_q_value"), 1 / ++arrived, 1e-8);
        EXPECT_NEAR(psm.number("live_peptide_q_value"), 1 / arrived, 1e-8);
        EXPECT_NEAR(psm.number("live_protein_q_value"),
                    1 / std::ceil(arrived / test::SyntheticSample::peptides_per_protein), 1e-8);
        EXPECT_NEAR(psm.number("q_value"), 1.0 / static_cast<double>(scans.size()), 1e-8);
    }
}

TEST_F(IdentifierTest, SearchesWhatItPassedOverOnceItCatchesUp) {
    Identifier identifier(*index, {.runtime = {.search_threads = 2, .search_queue = 8}}, "run");
    for (const RecordedScan& scan : scans) ASSERT_TRUE(identifier.submit(scan.view(), {}));
    EXPECT_EQ(receive(identifier, scans.size()), scans.size());
    EXPECT_EQ(identifier.finish(folder.path()).passed_over, scans.size() - 10);
    expect_every_scan_identified();
}

TEST_F(IdentifierTest, SearchesANewScanBeforeItsBacklog) {
    Identifier identifier(*index, {.runtime = {.search_threads = 1, .search_queue = 8}}, "run");
    for (std::size_t i = 0; i < 100; ++i) identifier.submit(scans[i].view(), {});
    for (int i = 0; i < 20; ++i) ASSERT_TRUE(identifier.wait());
    identifier.submit(scans.back().view(), {});
    std::set<std::uint64_t> next_three;
    for (int i = 0; i < 3; ++i) next_three.insert(identifier.wait().value().sequence);
    EXPECT_TRUE(next_three.contains(scans.back().header.sequence));
}

TEST_F(IdentifierTest, CountsWhatFindsThePoolFull) {
    Identifier identifier(*index, {.pool_bytes = 64 << 10}, "run");
    std::uint64_t taken = 0;
    for (const RecordedScan& scan : scans) taken += identifier.submit(scan.view(), {}) ? 1 : 0;
    const IdentificationSummary summary = identifier.finish(folder.path());
    EXPECT_GT(taken, 0);
    EXPECT_LE(taken, 16);
    EXPECT_EQ(summary.searched, taken);
    EXPECT_EQ(summary.unsearched, scans.size() - taken);
}

TEST_F(IdentifierTest, KeepsItsCountsCurrentWithoutBeingAsked) {
    Identifier identifier(*index, settings(Pacing::real_time, 1), "run");
    run_scans(identifier);
    while (identifier.wait()) continue;
    const IdentificationCounts all{scans.size(), scans.size(), protein_count};
    for (int tries = 0; tries < 6000 && identifier.counts() != all; ++tries)
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    EXPECT_EQ(identifier.counts(), all);
}

TEST_F(IdentifierTest, CentroidsAProfileScan) {
    RecordedScan profile{.header = scans[0].header, .id = "profile"};
    profile.header.profile = true;
    for (const Mz centre : scans[0].mz) {
        // No point lies within 20 ppm of the centre, so only a centroid can match.
        for (const double step : {-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5}) {
            profile.mz.push_back(centre * (1 + step * 60e-6));
            profile.intensity.push_back(
                std::abs(step) > 3 ? 0 : static_cast<float>(1000 * std::exp(-step * step / 2)));
        }
    }
    std::ranges::sort(profile.mz);
    Identifier identifier(*index, settings(Pacing::lockstep, 1), "run");
    identifier.submit(profile.view(), {});
    EXPECT_EQ(index->alphabet().letters(identifier.wait().value().match.value().peptide),
              sample.spectra[0].sequence);
}

TEST_F(IdentifierTest, ReportsAScanWithoutPeaksAsUnmatched) {
    Identifier identifier(*index, settings(Pacing::real_time, 1), "run");
    identifier.submit({.header = scans[0].header}, {});
    EXPECT_FALSE(identifier.wait().value().match);
    EXPECT_EQ(identifier.finish(folder.path()).searched, 1);
    EXPECT_TRUE(test::read_table(folder / "psms.tsv").empty());
}

TEST_F(IdentifierTest, AllocatesNothingOnTheLoop) {
    Identifier identifier(*index, {.runtime = {.search_threads = 2, .search_queue = 64}}, "run");
    std::size_t received = 0;
    const std::size_t allocations = test::count_allocations([&] {
        for (int round = 0; round < 3; ++round) {
            for (const RecordedScan& scan : scans) identifier.submit(scan.view(), {});
            received += receive(identifier, scans.size());
        }
    });
    EXPECT_EQ(received, 3 * scans.size());
    EXPECT_EQ(allocations, 0);
}

TEST_F(IdentifierTest, AllocatesNothingOnTheWorkers) {
    JobPool pool(std::size_t{8} << 20);
    SearchWorkers workers(pool, *index, {}, {.search_threads = 2}, nullptr);
    std::size_t matched = 0;
    const std::size_t allocations = test::count_allocations_in_all_threads([&] {
        for (const RecordedScan& scan : scans) ASSERT_TRUE(workers.try_give(pool.store(scan.view())));
        while (workers.held() > 0) matched += pool[workers.take()].matches.size();
    });
    EXPECT_EQ(matched, scans.size());
    EXPECT_EQ(allocations, 0);
}

}  // namespace
}  // namespace ionpilot
