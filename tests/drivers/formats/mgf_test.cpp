#include <gmock/gmock.h>

#include "drivers/formats/samples.h"
#include "formats/spectrum_reader.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

std::string mgf_spectrum(const std::string& parameters, const std::string& peaks = "100.5 10\n200.25 20\n") {
    return "BEGIN IONS\n" + parameters + peaks + "END IONS\n";
}

ScanHeader mgf_header(const std::string& parameters, const std::string& head = "") {
    return read_spectra(head + mgf_spectrum(parameters)).scans.at(0).header;
}

TEST(Mgf, ReadsEveryWayOfSavingLikeTheCleanFile) {
    const std::string clean = mgf_spectrum("TITLE=a=b, \"c\"\nPEPMASS=500.25\nCHARGE=2+\nRTINSECONDS=90\n");
    const Reading expected = read_spectra(clean);
    EXPECT_EQ(expected.scans.at(0).header, (ScanHeader{.sequence = 1,
                                                       .level = 2,
                                                       .time_s = 90,
                                                       .polarity = Polarity::positive,
                                                       .precursors = {Precursor{500.25, 2}}}));
    EXPECT_EQ(expected.scans.at(0).id, "a=b, \"c\"");
    EXPECT_THAT(expected.scans.at(0).mz, ElementsAre(100.5, 200.25));
    EXPECT_THAT(expected.scans.at(0).intensity, ElementsAre(10, 20));

    for (const std::string& form : {
             gzipped(clean),
             utf16(clean),
             replaced(clean, "\n", "\r"),
             replaced(clean, "\n", " \r\n\r\n  "),
             "# made by hand\nMASS=Monoisotopic\n" + replaced(clean, "PEP", "; note\n! note\n/ note\nPEP"),
             replaced(clean, "100.5 10", "1.005e2\t10\t1+"),
             replaced(clean, "500.25", "500.25\t1234.5"),
             replaced(clean, "CHARGE=2+", "charge = +2"),
             replaced(clean, "BEGIN IONS", "begin ions"),
             replaced(clean, "\nCHARGE=2+", " 2+"),
             replaced(clean, "\nCHARGE=2+", " 1e4 2+"),
             replaced(clean, "SECONDS=", "SECONDS[3]="),
             replaced(clean, "=90", "=90-95.5"),
             replaced(clean, "SECONDS=90", "MINUTES=1.5"),
             replaced(clean, "100.5 10\n200.25 20", "200.25 20\n100.5 10"),
             clean.substr(0, clean.size() - 1),
         }) {
        const Reading reading = read_spectra(form);
        EXPECT_TRUE(same_scans(reading, expected)) << form;
        EXPECT_EQ(reading.messages, "");
    }
}

TEST(Mgf, TakesTheChargeFromPepmassThenTheSpectrumThenTheFile) {
    EXPECT_EQ(mgf_header("PEPMASS=500 10 2+\nCHARGE=3+\n", "CHARGE=4+\n").precursors[0].charge, 2);
    EXPECT_EQ(mgf_header("PEPMASS=500 10\nCHARGE=3\n", "CHARGE=4+\n").precursors[0].charge, 3);
    EXPECT_EQ(mgf_header("PEPMASS=500\nCHARGE=\n", "CHARGE=4+\n").precursors[0].charge, 4);
    EXPECT_THAT(mgf_header("PEPMASS=500\nCHARGE=\n").precursors, ElementsAre(Precursor{500}));
    EXPECT_EQ(mgf_header("PEPMASS=500\nCHARGE=2-\n").polarity, Polarity::negative);
}

TEST(Mgf, LeavesTheChargeOpenWhenSeveralAreListed) {
    const ScanHeader header = mgf_header("CHARGE=1+, 2+ and 3+\nPEPMASS=500\n");
    EXPECT_THAT(header.precursors, ElementsAre(Precursor{500}));
    EXPECT_THAT(header.possible_charges, ElementsAre(1, 2, 3));
}

TEST(Mgf, KeepsSpectraWithRepeatedScanNumbersOrNoPrecursor) {
    const std::string numbered = mgf_spectrum("SCANS=7\nPEPMASS=500\n");
    const Reading reading = read_spectra(numbered + numbered + mgf_spectrum("CHARGE=2+\n"));
    ASSERT_THAT(reading.scans, SizeIs(3));
    EXPECT_EQ(reading.scans[1].id, "scan=7");
    EXPECT_EQ(reading.scans[2].id, "index=2");
    EXPECT_THAT(reading.scans[2].header.precursors, IsEmpty());
    EXPECT_THAT(reading.messages, HasSubstr("sample:13: a fragment spectrum has no precursor"));
}

TEST(Mgf, OffersTheParametersOfTheSpectrumLastReadAndOfTheFile) {
    const ScratchFolder folder;
    SpectrumReader reader(folder.write("a", "COM=mine\n" + mgf_spectrum("Seq=PEPTIDE\n") + mgf_spectrum("")));
    RecordedScan scan;
    ASSERT_TRUE(reader.next(scan));
    EXPECT_EQ(reader.parameter("SEQ"), "PEPTIDE");
    ASSERT_TRUE(reader.next(scan));
    EXPECT_EQ(reader.parameter("SEQ"), std::nullopt);
    EXPECT_EQ(reader.parameter("COM"), "mine");
}

TEST(Mgf, NeverReadsPartOfANumberWithADecimalComma) {
    EXPECT_THAT(spectra_refusal(mgf_spectrum("PEPMASS=500\n", "100,5 10\n")),
                HasSubstr("sample:3: skipped a spectrum with a line that is not a peak"));
    EXPECT_THAT(spectra_refusal(mgf_spectrum("PEPMASS=500,25\n")), HasSubstr("is not a number"));
    EXPECT_THAT(read_spectra(mgf_spectrum("RTINSECONDS=90,5\n")).messages,
                HasSubstr("retention time is not a number"));
}

TEST(Mgf, SkipsASpectrumThatTheFileEndsIn) {
    const Reading reading = read_spectra(mgf_spectrum("PEPMASS=500\n") + "BEGIN IONS\nPEPMASS=600\n100.5 1");
    EXPECT_THAT(reading.scans, SizeIs(1));
    EXPECT_THAT(reading.messages, HasSubstr("sample:6: skipped a spectrum that is cut short"));
}

TEST(Mgf, CutsALongTitleBetweenCharacters) {
    const std::string start(max_scan_id_bytes - 1, 'x');
    const Reading reading = read_spectra(mgf_spectrum("PEPMASS=500\nTITLE=" + start + "µs\n"));
    EXPECT_EQ(reading.scans.at(0).id, start);
    EXPECT_THAT(reading.messages, HasSubstr("id is cut"));
}

TEST(Mgf, ReadsFilesThatWereJoinedWithoutANewline) {
    const std::string twice = mgf_spectrum("PEPMASS=500\n") + mgf_spectrum("PEPMASS=600\n");
    EXPECT_TRUE(same_scans(read_spectra(replaced(twice, "\nBEGIN", "BEGIN")), read_spectra(twice)));
}

TEST(Mgf, KeepsTheLevelThatASpectrumStates) {
    EXPECT_EQ(mgf_header("PEPMASS=500\nMSLEVEL=3\n").level, 3);
}

TEST(Mgf, LeavesOutValuesThatTheDaemonWouldRefuse) {
    const Reading reading = read_spectra(mgf_spectrum("PEPMASS=500\n", "1e-320 1\n100 1\n1e300 1\n") +
                                         mgf_spectrum("PEPMASS=5e9\n") + mgf_spectrum("RTINMINUTES=1e308\n"));
    ASSERT_THAT(reading.scans, SizeIs(1));
    EXPECT_THAT(reading.scans[0].mz, ElementsAre(100));
    for (const char* message :
         {":1: peaks that", ":7: skipped a spectrum whose precursor", ":12: skipped a spectrum whose time"})
        EXPECT_THAT(reading.messages, HasSubstr(message));
}

TEST(Mgf, RefusesEndlessParameters) {
    std::string parameters;
    for (int i = 0; i <= 1000; ++i) parameters += "K" + std::to_string(i) + "=1\n";
    EXPECT_THAT(spectra_refusal(mgf_spectrum(parameters)), HasSubstr("sample:1002: more parameters"));
}

}  // namespace
}  // namespace ionpilot::test
