#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "chemistry/averagine.h"
#include "chemistry/mass.h"
#include "formats/fasta.h"
#include "formats/recorded_scan.h"
#include "identification/identifier.h"
#include "identification/mapped_bytes.h"
#include "index/index_builder.h"
#include "library/library_builder.h"
#include "support/allocation_counter.h"
#include "support/scratch_folder.h"
#include "support/synthetic_sample.h"
#include "support/table.h"

namespace ionpilot {
namespace {

/// Thirty peptides peak a second apart, under windows so wide that each scan holds several.
class DiaSearch : public testing::Test {
protected:
    DiaSearch() {
        const SearchSpace space;
        build_index(read_fasta(folder.write("sample.fasta", sample.fasta)), space, std::size_t{1} << 30,
                    [&](std::span<const std::byte> bytes) { memory.append(bytes); });
        index.emplace(memory.bytes(), space);
        for (std::size_t i = 0; i < eluting().size(); ++i)
            apex_s[eluting()[i].sequence] = 10 + static_cast<double>(i);
    }

    [[nodiscard]] std::span<const test::SyntheticSpectrum> eluting() const {
        return std::span(sample.spectra).first(30);
    }

    void acquire(bool surveys, bool staggered) {
        for (int cycle = 0; cycle < 20; ++cycle) {
            RunTime time_s = 2.5 * cycle;
            if (surveys) add_scan({.time_s = time_s}, {300, 2000});
            for (int low = staggered && cycle % 2 == 1 ? 200 : 300; low < 1300; low += 200) {
                const MzRange window{1.0 * low, low + 200.0};
                add_scan({.level = 2,
                          .time_s = time_s += 0.1,
                          .activation = Activation::hcd,
                          .precursors = {{.isolation = window}}},
                         window);
            }
        }
    }

    void add_scan(ScanHeader header, MzRange window) {
        std::map<Mz, float> peaks;
        for (const test::SyntheticSpectrum& peptide : eluting()) {
            const double height =
                1e6 * std::exp(-std::pow((header.time_s - apex_s[peptide.sequence]) / 3, 2) / 2);
            if (height < 1e4 || !window.contains(peptide.precursor_mz)) continue;
            const IsotopePattern pattern = isotope_pattern(averagine(2 * peptide.precursor_mz));
            for (std::size_t i = 0; i < 3 && header.level == 1; ++i)
                peaks[peptide.precursor_mz + static_cast<double>(i) * isotope_spacing(2)] +=
                    static_cast<float>(height * pattern[i]);
            if (header.level == 1) continue;
            for (const Mz mz : std::span(peptide.mz).last(std::min(fragments_shown, peptide.mz.size())))
                peaks[mz] += static_cast<float>(height);
        }
        header.sequence = scans.size() + 1;
        header.analyser = Analyser::orbitrap;
        RecordedScan& scan = scans.emplace_back(RecordedScan{header, std::to_string(header.sequence)});
        for (const auto& [mz, intensity] : peaks) {
            scan.mz.push_back(mz);
            scan.intensity.push_back(intensity);
        }
    }

    void search_a_library_instead() {
        LibraryBuilder builder(index.emplace(SearchSpace()));
        for (const test::SyntheticSpectrum& peptide : eluting()) {
            EXPECT_EQ(builder.add({.sequence = peptide.sequence,
                                   .charge = 2,
                                   .mz = peptide.mz,
                                   .intensity = std::vector<float>(peptide.mz.size(), 1)}),
                      "");
        }
        builder.end_file();
        index->attach(library = std::move(builder).finish());
    }

    /// Returns how many results came before the end.
    int feed(Identifier& identifier) const {
        int results = 0;
        for (const RecordedScan& scan : scans) {
            if (scan.header.level == 1) identifier.note_survey(scan.view());
            if (scan.header.level == 2) identifier.submit(scan.view(), {});
            while (identifier.poll(scan.header.time_s)) ++results;
        }
        return results;
    }

    test::Table search(IdentifierSettings settings = {}) {
        settings.pacing = Pacing::lockstep;
        Identifier identifier(*index, settings, "run");
        EXPECT_GT(feed(identifier), 30);
        const IdentificationSummary summary = identifier.finish(folder.path());
        EXPECT_EQ(summary.searched, std::ranges::count_if(scans, [](const RecordedScan& scan) {
                      return scan.header.level == 2;
                  }));
        return test::read_table(folder / "psms.tsv");
    }

    /// The sequences matched with confidence while they elute, in a scan whose window holds them.
    [[nodiscard]] std::set<std::string> found_in(const test::Table& psms, const std::string& unseen) const {
        std::set<std::string> found;
        for (const test::Row& row : psms) {
            if (row.number("e_value") > 0.001 || row.text("unseen_precursor") != unseen) continue;
            const MzRange window =
                scans.at(std::stoul(row.text("spectrum_id")) - 1).header.precursors.front().isolation;
            EXPECT_TRUE(window.contains(row.number("precursor_mz")));
            EXPECT_NEAR(row.number("rt_s"), apex_s.at(row.text("sequence")), 9.2);
            EXPECT_EQ(row.text("error_ppm").empty(), unseen == "1");
            found.insert(row.text("sequence"));
        }
        return found;
    }

    test::ScratchFolder folder;
    test::SyntheticSample sample{1, 20};
    MappedBytes memory;
    std::optional<PeptideIndex> index;
    SpectralLibrary library;
    std::size_t fragments_shown = 100;  ///< The heaviest of each peptide.
    std::map<std::string, RunTime> apex_s;
    std::vector<RecordedScan> scans;
};

TEST_F(DiaSearch, FindsEveryPeptideByItsEnvelope) {
    acquire(true, false);
    EXPECT_EQ(found_in(search(), "0").size(), eluting().size());
}

TEST_F(DiaSearch, FindsEveryPeptideInStaggeredWindowsWithoutASurveyScan) {
    acquire(false, true);
    EXPECT_EQ(found_in(search(), "1").size(), eluting().size());
}

TEST_F(DiaSearch, AsksSixFragmentsOfALibrarysSpectrumWhereFiveDoForAFasta) {
    const auto matches_with = [&](std::size_t fragments) {
        fragments_shown = fragments;
        scans.clear();
        acquire(true, false);
        return search().size();
    };
    EXPECT_GE(matches_with(5), eluting().size());
    search_a_library_instead();
    EXPECT_EQ(matches_with(5), 0);
    EXPECT_GE(matches_with(6), eluting().size());
}

TEST_F(DiaSearch, GivesTheSameMatchesOnAnyNumberOfThreads) {
    acquire(true, true);
    const auto cells = [](const test::Table& psms) {
        std::vector<std::string> rows;
        for (const test::Row& row : psms)
            rows.push_back(row.text("spectrum_id") + row.text("peptide") + row.text("live_score"));
        return rows;
    };
    EXPECT_EQ(cells(search({.runtime = {.search_threads = 1}})),
              cells(search({.runtime = {.search_threads = 3}})));
}

TEST_F(DiaSearch, SearchesEveryScanThoughThePoolHoldsOnlyAFew) {
    acquire(true, false);
    EXPECT_GT(found_in(search({.pool_bytes = 500'000}), "0").size(), eluting().size() / 2);
}

TEST_F(DiaSearch, AllocatesNothingOnTheLoopOrTheWorkers) {
    acquire(true, true);
    Identifier identifier(*index, {}, "run");

    int results = 0;
    const auto run = [&] {
        results = feed(identifier);
        while (identifier.wait()) ++results;
    };
    EXPECT_EQ(test::count_allocations(run), 0);
    EXPECT_EQ(test::count_allocations_in_threads_named("search", run), 0);
    EXPECT_GT(results, 30);
}

}  // namespace
}  // namespace ionpilot
