#include "formats/labelled_spectra.h"

#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

std::string labelled_entry(const std::string& parameters) {
    return "BEGIN IONS\nPEPMASS=500\nCHARGE=2+\n" + parameters + "\n200 10\nEND IONS\n";
}

TEST(LabelledSpectra, TakeTheirPeptidesFromSeqOrFromAPeprecBesideThem) {
    const test::ScratchFolder folder;
    folder.write("a.peprec",
                 "spec_id modifications peptide charge\r\none 0|Acetyl|2|Deamidation ANK 2\r\ntwo 1|Pyro_glu "
                 "EAK 2\r\n");
    const auto spectra = read_labelled_spectra(folder.write(
        "a.mgf",
        labelled_entry("TITLE=two") + labelled_entry("TITLE=one") + labelled_entry("SEQ=AM[+15.9949]K")));
    ASSERT_EQ(spectra.size(), 3);
    EXPECT_EQ(spectra[0].proforma, "E[Glu->pyro-Glu]AK");
    EXPECT_EQ(spectra[1].proforma, "[Acetyl]-AN[Deamidated]K");
    EXPECT_EQ(spectra[1].modifications.at(0).text(), "Acetyl@N-term");
    EXPECT_EQ(spectra[2].modifications.at(0).text(), "+15.9949@M");
}

TEST(LabelledSpectra, NameTheSpectrumOrLineAtFault) {
    const test::ScratchFolder folder;
    const auto mgf = folder.write("a.mgf", labelled_entry("SEQ=AAK") + labelled_entry("TITLE=x"));
    EXPECT_THAT([&] { (void)read_labelled_spectra(mgf); }, test::refuses_with("spectrum 2: no peptide"));
    folder.write("a.peprec", "x 9|Oxidation AMK 2\n");
    EXPECT_THAT([&] { (void)read_labelled_spectra(mgf); }, test::refuses_with("a.peprec:1"));
}

}  // namespace
}  // namespace ionpilot
