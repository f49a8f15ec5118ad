#include "simulation/coisolation.h"

#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include <gtest/gtest.h>

#include "simulation/run_score.h"
#include "simulation/simulated_run.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

TEST(FragmentedPrecursors, IncludeACrossLinkOnce) {
    const ScratchFolder folder;
    folder.write("truth.tsv",
                 "spectrum_id\tsequence\tshare\tkind\n"
                 "1\tAK\t0.5\tpeptide\n1\tCK\t0.3\tforeign\n1\tDK\t0.2\tcross-link\n1\tEK\t0.2\tcross-link\n"
                 "2\tAK\t1\tpeptide\n");
    for (const char* table : {"psms.tsv", "peptides.tsv", "proteins.tsv"}) folder.write(table, "decoy\n");
    const RunScore score(folder.path(), 0.01);
    EXPECT_EQ(score.isolated_precursors, 4);
}

TEST(Coisolation, AveragesOverThePeptideIonsThatAreAboveAFixedFluxInEachWindow) {
    const std::vector<simulator::Analyte> analytes{{.chains = {{"AK"}}},
                                                   {.kind = simulator::AnalyteKind::small_molecule}};
    const auto ion = [](Mz mz, float flux, RunTime apex_s, std::uint32_t analyte = 0) {
        return simulator::Ion{mz, analyte, 2, flux, 0, {apex_s, 2, 2}, {1}};
    };
    const std::vector ions{ion(401, 100, 50), ion(402, 11, 50),  ion(403, 1e6, 45),   ion(404, 9, 50),
                           ion(405, 100, 90), ion(425, 100, 50), ion(406, 100, 50, 1)};
    Coisolation coisolation(ions, analytes);
    EXPECT_FALSE(coisolation.mean_companions());
    for (const MzRange window : {MzRange{400, 420}, MzRange{420, 440}, MzRange{440, 460}}) {
        ScanHeader scan{.level = 2, .time_s = 50};
        scan.precursors.push_back({.isolation = window});
        coisolation.add(scan);
    }
    EXPECT_EQ(coisolation.mean_companions(), (2 + 2 + 2 + 0) / 4.0);
}

TEST(WindowsPlacedByLoad, CoisolateFewerThanFixedOnesInAsManyScans) {
    const ScratchFolder folder;
    setenv("XDG_CACHE_HOME", folder.path().c_str(), 1);
    const Simulation simulation = load_simulation(
        "orbitrap", std::vector<std::string>{"sample.generated_proteins=100", "injection.gradient=40 s"});
    const Vial vial({}, simulation, 1);
    const auto run = [&](std::string_view method, const std::vector<std::string>& changes) {
        return simulate_run(load_method(method, {}, changes), vial, simulation, {}, folder / method, true, -1)
            .value();
    };
    run("top-n", {});
    const std::vector<std::string> wide{"dia.range=[400, 1400]", "dia.window_width=100 Th"};
    std::vector<std::string> informed = wide;
    informed.push_back("dia.precursors=" + (folder / "top-n").string());

    const InjectionResult fixed = run("dia", wide);
    for (const InjectionResult& placed : {run("dia-variable", informed), run("dia-dynamic", wide)}) {
        EXPECT_LT(placed.mean_companions.value(), 0.9 * fixed.mean_companions.value());
        EXPECT_EQ(placed.time_sheet.requested_scans, fixed.time_sheet.requested_scans);
    }
}

}  // namespace
}  // namespace ionpilot::test
