#include <map>
#include <regex>

#include <gmock/gmock.h>

#include "formats/fasta.h"
#include "support/child_process.h"
#include "support/public_data.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

Table searched_psms(const ScratchFolder& folder, const std::filesystem::path& spectra,
                    const std::filesystem::path& fasta, const std::string& setting) {
    const Finished search =
        run_ionpilot({"search", spectra, "--fasta", fasta, "--set", setting, "--out", folder / "run"});
    EXPECT_EQ(search.status, 0) << search.err;
    return read_table(folder / "run/psms.tsv");
}

/// Each spectrum's first hit in a pepXML file, in ProForma, by scan number.
std::map<std::string, std::string> published_peptides(const std::string& pep_xml) {
    const std::regex part(
        R"re(start_scan="(\d+)"|hit_rank="(\d+)" peptide="(\w+)"|position="(\d+)" mass="(\d+))re");
    std::map<std::string, std::string> peptides;
    std::string scan;
    bool first_hit = false;
    std::size_t inserted = 0;
    for (std::sregex_iterator found(pep_xml.begin(), pep_xml.end(), part); found != std::sregex_iterator();
         ++found) {
        if ((*found)[1].matched) scan = found->str(1);
        if ((*found)[2].matched) first_hit = found->str(2) == "1";
        if (first_hit && (*found)[3].matched) {
            peptides[scan] = found->str(3);
            inserted = 0;
        }
        if (first_hit && (*found)[4].matched) {
            const std::string name = found->str(5) == "147" ? "[Oxidation]" : "[Phospho]";
            peptides[scan].insert(std::stoul(found->str(4)) + inserted, name);
            inserted += name.size();
        }
    }
    return peptides;
}

TEST(PublishedResultsOnRealData, PhosphopeptidesGetTheirSequencesAndSites) {
    REQUIRE_PUBLIC_DATA();
    const auto published = published_peptides(read_whole_file(public_data("phospho/pyascore_imac.pep.xml")));
    ASSERT_EQ(published.size(), 10);
    std::vector<std::string> sequences;
    sequences.reserve(published.size());
    for (const auto& [scan, peptide] : published)
        sequences.push_back(std::regex_replace(peptide, std::regex(R"(\[\w+\])"), ""));

    // Their proteins and a tenth of the others, since the whole proteome makes an index of 2 GB.
    std::string fasta;
    std::size_t count = 0;
    for (const Protein& protein : read_fasta(public_data("fasta/human.fasta.gz"))) {
        const auto holds = [&](const std::string& sequence) {
            return protein.sequence.find(sequence) != std::string::npos;
        };
        if (++count % 10 == 0 || std::ranges::any_of(sequences, holds))
            fasta += '>' + protein.accession + '\n' + protein.sequence + '\n';
    }
    const ScratchFolder folder;
    std::map<std::string, std::string> named;
    for (const Row& psm :
         searched_psms(folder, public_data("phospho/pyascore_imac.mzML"), folder.write("some.fasta", fasta),
                       R"(search.variable_mods=["Oxidation@M","Phospho@STY"])")) {
        const std::string& id = psm.text("spectrum_id");
        named[id.substr(id.rfind('=') + 1)] = psm.text("peptide");
    }
    EXPECT_EQ(named, published);
}

TEST(PublishedResultsOnRealData, EtdSpectraGiveAtLeastAsManyMatchesAsComet) {
    REQUIRE_PUBLIC_DATA();
    const ScratchFolder folder;
    const Table psms =
        searched_psms(folder, public_data("etd/yeast_etd_iontrap_numpress.mzML"),
                      public_data("fasta/yeast.fasta.gz"), "search.precursor_tolerance=20 ppm");
    EXPECT_GE(
        std::ranges::count_if(
            psms, [](const Row& psm) { return psm.text("decoy") == "0" && psm.number("q_value") <= 0.01; }),
        34);
}

TEST(FitFragmentsOnRealData, ReproducesTheWeightsInTheSource) {
    REQUIRE_PUBLIC_DATA();
    const auto weights_in = [](const std::string& text) {
        const std::regex number(R"(-?\d+\.\d+)");
        std::vector<double> weights;
        for (std::sregex_iterator found(text.begin(), text.end(), number); found != std::sregex_iterator();
             ++found) {
            weights.push_back(std::stod(found->str()));
        }
        return weights;
    };
    const Finished fit = run_ionpilot({"fit-fragments", public_data("annotated/massivekb_500.mgf"),
                                       public_data("annotated/mouse_128.mgf")});
    const auto in_source =
        weights_in(read_whole_file(IONPILOT_SOURCE_DIR "/realtime/scoring/fragment_weights.inc"));
    ASSERT_FALSE(in_source.empty());
    EXPECT_THAT(weights_in(fit.out), testing::Pointwise(testing::DoubleNear(0.03), in_source)) << fit.err;
}

}  // namespace
}  // namespace ionpilot::test
