#include "formats/spectrum_reader.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

#include <gmock/gmock.h>

#include "drivers/formats/samples.h"
#include "support/public_data.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

using testing::HasSubstr;

using namespace std::string_view_literals;

TEST(SpectrumReader, NamesTheCodePageAsACauseOnlyOfAFileThatIsNotUtf8) {
    const auto spoilt_with = [](const std::string& space) {
        return std::array{replaced(mzml({{}}), "<scanList>", "<scanList" + space + ">"),
                          "BEGIN" + space + "IONS\nPEPMASS=500\n100 1\nEND IONS\n",
                          "BEGIN IONS\nPEPMASS=500\n100" + space + "1\nEND IONS\n"};
    };
    const std::string wide_space_in_shift_jis = "\x81\x40";
    for (const std::string& file : spoilt_with(wide_space_in_shift_jis))
        EXPECT_THAT(spectra_refusal(file), HasSubstr("Shift-JIS, save it as UTF-8"));
    for (const std::string& file : spoilt_with("@"))
        EXPECT_THAT(spectra_refusal(file),
                    testing::AllOf(HasSubstr("convert"), testing::Not(HasSubstr("UTF-8"))));
}

TEST(SpectrumReader, SaysWhatAnotherKindOfFileIsAndWhatToDo) {
    EXPECT_THAT(spectra_refusal("\x01\xA1"
                                "F\0i\0n\0n\0i\0g\0a\0n\0"sv),
                HasSubstr("Thermo raw file; convert it to mzML with ThermoRawFileParser"));
    EXPECT_THAT(spectra_refusal("\xD0\xCF\x11\xE0\xA1\xB1"), HasSubstr("msconvert"));
    EXPECT_THAT(spectra_refusal("version https://git-lfs.github.com/spec/v1\n"), HasSubstr("git lfs pull"));
    EXPECT_THAT(spectra_refusal(">P1\nPEPTIDE\n"), HasSubstr("this is a FASTA file"));
    EXPECT_THAT(spectra_refusal("<?xml version=\"1.0\"?><!-- <mzML> --><MzIdentML/>"),
                HasSubstr("(<MzIdentML>)"));
    EXPECT_THAT(spectra_refusal("mz,intensity\n"), HasSubstr("mzML, mzXML, MGF or .ms2"));
    EXPECT_THAT(spectra_refusal(""), HasSubstr("the file is empty"));
    EXPECT_THAT(spectra_refusal(mzml({})), HasSubstr("holds no spectra"));

    for (const auto& [mark, vendor] :
         {std::pair{"analysis.tdf", "Bruker timsTOF"}, {"AcqData", "Agilent"}, {"_FUNC001.DAT", "Waters"}}) {
        const ScratchFolder run;
        run.write(mark, "");
        EXPECT_THAT(refusal_of([&] { SpectrumReader{run.path()}; }),
                    testing::AllOf(HasSubstr(vendor), HasSubstr("msconvert")));
    }
}

TEST(SpectrumReader, RefusesGzipThatFailsItsChecksum) {
    std::string packed = gzipped(mzml({{}}));
    packed[packed.size() - 6] ^= 1;
    EXPECT_THAT(spectra_refusal(packed), HasSubstr("the gzip data is damaged"));
}

struct FileTotals {
    std::string_view file;
    std::size_t scans = 0;
    std::size_t peaks = 0;
    double mz = 0;
    double intensity = 0;
};

/// As pyteomics 5.0.2 reads them.
constexpr auto pyteomics_totals = std::to_array<FileTotals>({
    {"annotated/massivekb_500.mgf", 500, 46304, 2.493148e+07, 4.828999e+07},
    {"annotated/mouse_128.mgf", 128, 6929, 2886100, 777.0187},
    {"crosslink/ribosome_DSSO.mzML", 99, 47715, 2.948369e+07, 1.633035e+10},
    {"dda/faims_three_voltages.mzML", 19, 44354, 2.243989e+07, 4.838755e+09},
    {"dda/hct116_a.mgf", 100, 20107, 1.043383e+07, 1.607507e+09},
    {"dda/hct116_b.mgf", 98, 21110, 1.090737e+07, 9.170102e+08},
    {"dda/hek293_a.mzML", 354, 113892, 6.449916e+07, 5.772963e+09},
    {"dda/hek293_b.mzML", 235, 66702, 3.788737e+07, 1.984533e+09},
    {"dda/human_low_input.mzML", 241, 208346, 1.034975e+08, 3.252843e+08},
    {"dda/mouse_hcd.mzML", 366, 130010, 9.371034e+07, 3.511904e+10},
    {"dda/mouse_ion_trap.mzML", 264, 240596, 1.623784e+08, 1.007496e+10},
    {"dda/shewanella.mzXML", 1001, 143220, 8.509456e+07, 7.088263e+10},
    {"dda/yeast_hcd.mzML", 142, 67421, 3.441208e+07, 1.902302e+10},
    {"dia/BCS_hela_narrow_3_2.mzML", 335, 130378, 6.764276e+07, 1.831999e+10},
    {"etd/mzcore_annotated_examples.mgf", 6, 3547, 8147991, 9.856322e+07},
    {"etd/yeast_etd_iontrap_numpress.mzML", 74, 20589, 2.14646e+07, 371701},
    {"formats/bruker_baf.mzML", 1, 71, 47715.89, 5.704013e+09},
    {"formats/crux_demo.ms2", 150, 54194, 3.971041e+07, 4889003},
    {"formats/pyascore_imac.mzXML", 10, 1909, 1525108, 3.486188e+07},
    {"formats/pyteomics_pepmass.mgf", 3, 18, 23151.6, 1734},
    {"formats/pyteomics_test.mgf", 2, 12, 13915.3, 3111},
    {"formats/small-peakpicking-vendor-allMS.mzML", 48, 48611, 3.781105e+07, 2.079416e+08},
    {"formats/small_ltqft_profile.mzML", 48, 305214, 2.814016e+08, 5.811146e+08},
    {"formats/small_numpress_linear.mzML", 48, 36713, 2.927617e+07, 1.194812e+08},
    {"formats/small_numpress_pic.mzML", 48, 36713, 2.927617e+07, 1.194812e+08},
    {"formats/small_numpress_slof.mzML", 48, 36713, 2.927617e+07, 1.194804e+08},
    {"formats/thermorawfileparser_zlib.mzML", 101, 18562, 9783258, 2.791069e+08},
    {"formats/three_test_scans.mzML", 3, 36709, 1.863365e+07, 2.191293e+10},
    {"formats/timstof_pasef.mzML.gz", 103, 316202, 4.367514e+08, 3.37669e+07},
    {"formats/waters.mzML", 15, 9269, 6488371, 7.842947e+08},
    {"phospho/pyascore_imac.mzML", 10, 1909, 1525108, 3.486188e+07},
    {"tmt/TMT10-Trial-8.mzML", 11, 2618, 1985392, 3.755259e+07},
    {"tmt/human_tmt10_ms2_qe.mzML", 46, 84920, 5.160692e+07, 2.888159e+11},
    {"tmt/mouse_TMT10_MS3_fusion.mzML", 229, 106059, 7.080791e+07, 3.078108e+09},
    {"tmt/tmtpro18_faims_sps_one_cycle.mzML", 3, 1824, 1464822, 4.030937e+09},
});

TEST(SpectrumReaderOnRealData, AgreesWithPyteomicsOnEveryFile) {
    REQUIRE_PUBLIC_DATA();
    for (const FileTotals& expected : pyteomics_totals) {
        SCOPED_TRACE(expected.file);
        SpectrumReader reader(public_data(expected.file));
        FileTotals found;
        for (RecordedScan scan; reader.next(scan); ++found.scans) {
            ASSERT_TRUE(std::is_sorted(scan.mz.begin(), scan.mz.end()));
            found.peaks += scan.mz.size();
            found.mz = std::accumulate(scan.mz.begin(), scan.mz.end(), found.mz);
            found.intensity = std::accumulate(scan.intensity.begin(), scan.intensity.end(), found.intensity);
        }
        EXPECT_EQ(found.scans, expected.scans);
        EXPECT_EQ(found.peaks, expected.peaks);
        EXPECT_NEAR(found.mz / expected.mz, 1, 1e-6);
        EXPECT_NEAR(found.intensity / expected.intensity, 1, 1e-6);
    }
}

TEST(SpectrumReaderOnRealData, SaysThatAFileHoldsOnlyChromatograms) {
    REQUIRE_PUBLIC_DATA();
    EXPECT_THAT(spectra_refusal(read_whole_file(public_data("formats/sciex_srm_chromatograms_only.mzML"))),
                HasSubstr("chromatograms only"));
}

ScanHeader first_header(std::string_view file, int level) {
    SpectrumReader reader(public_data(file));
    RecordedScan scan;
    while (reader.next(scan) && scan.header.level != level) continue;
    return scan.header;
}

TEST(SpectrumReaderOnRealData, NamesTheAnalyserThatEachInstrumentHas) {
    REQUIRE_PUBLIC_DATA();
    EXPECT_EQ(first_header("dda/mouse_ion_trap.mzML", 2).analyser, Analyser::ion_trap);
    EXPECT_EQ(first_header("dda/shewanella.mzXML", 2).analyser, Analyser::orbitrap);
    EXPECT_EQ(first_header("formats/thermorawfileparser_zlib.mzML", 1).analyser, Analyser::orbitrap);
    EXPECT_EQ(first_header("formats/small_ltqft_profile.mzML", 1).analyser, Analyser::fticr);
    EXPECT_EQ(first_header("formats/timstof_pasef.mzML.gz", 2).analyser, Analyser::tof);
}

TEST(SpectrumReaderOnRealData, SeparatesTheStagesOfMs3ScansFromThreeConverters) {
    REQUIRE_PUBLIC_DATA();
    for (const auto& [file, parent_mz, notches] : {std::tuple{"tmt/TMT10-Trial-8.mzML", 804.775, 5},
                                                   {"tmt/mouse_TMT10_MS3_fusion.mzML", 614.330, 1},
                                                   {"tmt/tmtpro18_faims_sps_one_cycle.mzML", 1227.204, 10}}) {
        const ScanHeader header = first_header(file, 3);
        EXPECT_EQ(header.activation, Activation::hcd) << file;
        EXPECT_NEAR(header.precursors[0].mz, parent_mz, 0.001) << file;
        EXPECT_EQ(std::ranges::count(header.precursors, 2, &Precursor::stage), notches) << file;
    }
}

}  // namespace
}  // namespace ionpilot::test
