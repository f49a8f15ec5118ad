#include <cmath>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "drivers/formats/samples.h"
#include "formats/xml_source.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

std::string selected_ion(std::string_view params) {
    return fmt::format("<selectedIonList><selectedIon>{}</selectedIon></selectedIonList>", params);
}

std::string precursor_xml(std::string_view content, std::string_view parent = "") {
    return fmt::format("<precursor spectrumRef=\"{}\">{}</precursor>", parent, content);
}

std::string isolation_window(std::string_view target, std::string_view below, std::string_view above) {
    return "<isolationWindow>" + cv(1000827, target) + cv(1000828, below) + cv(1000829, above) +
           "</isolationWindow>";
}

ScanHeader header_of(const SpectrumXml& spectrum, std::string_view head = "") {
    return read_spectra(mzml({spectrum}, head)).scans.at(0).header;
}

ScanHeader ms2_header(std::string_view precursor, std::string_view filter = "") {
    return header_of(
        {.params = cv(1000511, "2") + cv(1000512, filter), .precursors = precursor_xml(precursor)});
}

TEST(Mzml, ReadsAllThatASpectrumStates) {
    const Reading reading = read_spectra(mzml({{
        .id = "sample=1 &quot;a&amp;b&quot;",
        .params = cv(1000511, "2") + cv(1000128) + cv(1000129) + cv(1001581, "-45"),
        .scan = cv(1000016, "1.5", "UO:0000031") + cv(1000927, "22.5", "UO:0000028") + cv(1000800, "30000") +
                cv(1000501, "110") + cv(1000500, "1500"),
        .precursors = precursor_xml(isolation_window("500.5", "0.5", "1") +
                                    selected_ion(cv(1000744, "500.25") + cv(1000041, "-2")) + cv(1000422) +
                                    cv(1000045, "28")),
    }}));
    const ScanHeader expected{.sequence = 1,
                              .level = 2,
                              .time_s = 90,
                              .activation = Activation::hcd,
                              .polarity = Polarity::negative,
                              .profile = true,
                              .energy = 28,
                              .fill_time_ms = 22.5,
                              .resolution = 30000,
                              .faims_volts = -45,
                              .range = {110, 1500},
                              .precursors = {Precursor{500.25, 2, {500, 501.5}}}};
    ASSERT_THAT(reading.scans, SizeIs(1));
    EXPECT_EQ(reading.scans[0].header, expected);
    EXPECT_EQ(reading.scans[0].id, "sample=1 \"a&b\"");
    EXPECT_THAT(reading.scans[0].mz, ElementsAre(100.5, 200.25));
    EXPECT_THAT(reading.scans[0].intensity, ElementsAre(10, 20));
    EXPECT_EQ(reading.messages, "");
}

TEST(Mzml, ReadsEveryWayOfSavingLikeTheCleanFile) {
    const std::string clean = mzml({{}, {.id = "no number"}});
    const std::string mobility = binary_array(cv(1003006) + cv(1000523), bytes_of<double>({0.8, 1.1}));
    for (const std::string& form : {
             gzipped(clean),
             utf16(clean),
             "\xEF\xBB\xBF" + clean,
             "\n\n" + clean,
             replaced(clean, "><", ">\r\n<"),
             replaced(clean, "\"", "'"),
             replaced(clean, "<binary>AAAA", "<binary>AA&#13;\n A<![CDATA[A]]>"),
             replaced(clean, "<scanList>", "<!-- <binary>AAAA --><scanList>"),
             replaced(clean, "<mzML>", "<mzML><sourceFile name=\"M\xFCller\"/>"),
             replaced(replaced(clean, "<mzML>", "<indexedmzML><mzML>"), "</mzML>",
                      "</mzML><indexList><index><offset "
                      "idRef=\"scan=9\">7</offset></index></indexList></indexedmzML>"),
             replaced(clean, cv(1000016, "1", "UO:0000031"), cv(1000016, "60", "UO:0000010")),
             replaced(clean, "unitAccession=\"UO:0000031\"", "unitName=\"minute\""),
             replaced(clean, cv(1000511, "1"), cv(1000579)),
             replaced(clean, "<mzML>", "<!DOCTYPE mzML SYSTEM \"absent.dtd\"><mzML>"),
             replaced(clean, "</binaryDataArrayList>", mobility + "</binaryDataArrayList>"),
             replaced(clean, SpectrumXml{}.intensity,
                      binary_array(cv(1000515) + cv(1000519), bytes_of<std::int32_t>({10, 20}))),
             replaced(clean, SpectrumXml{}.intensity,
                      binary_array(cv(1000515) + cv(1000522), bytes_of<std::int64_t>({10, 20}))),
             clean + std::string(3, '\0'),
         }) {
        const Reading reading = read_spectra(form);
        EXPECT_TRUE(same_scans(reading, read_spectra(clean))) << form;
        EXPECT_EQ(reading.messages, "");
    }
}

TEST(Mzml, ReadsArraysThatSpanManyPiecesOfTheFile) {
    std::vector<double> mz(50'000);
    for (std::size_t i = 0; i < mz.size(); ++i) mz[i] = 100 + 0.01 * static_cast<double>(i);
    const SpectrumXml large{.length = 50'000,
                            .mz = binary_array(cv(1000514) + cv(1000523), bytes_of(mz)),
                            .intensity = binary_array(cv(1000515) + cv(1000523), bytes_of(mz))};
    EXPECT_TRUE(read_spectra(mzml({large, large})).scans.at(1).mz == mz);
}

TEST(Mzml, TakesLevelArrayTypeAndPrecisionFromParameterGroups) {
    const std::string head = "<referenceableParamGroup id=\"s\">" + cv(1000511, "2") +
                             "</referenceableParamGroup>" + "<referenceableParamGroup id=\"a\">" +
                             cv(1000514) + cv(1000521) + cv(1000574) + "</referenceableParamGroup>";
    const SpectrumXml spectrum{.params = "<referenceableParamGroupRef ref=\"s\"/>",
                               .mz = binary_array("<referenceableParamGroupRef ref=\"a\"/>",
                                                  zlib_compressed(bytes_of<float>({1, 2})))};
    const RecordedScan scan = read_spectra(mzml({spectrum}, head)).scans.at(0);
    EXPECT_EQ(scan.header.level, 2);
    EXPECT_THAT(scan.mz, ElementsAre(1, 2));
    EXPECT_THAT(spectra_refusal(mzml({spectrum})), HasSubstr("parameter group that is not defined"));
}

TEST(Mzml, WarnsOfATimeThatIsMissingOrHasNoUnit) {
    const Reading reading = read_spectra(mzml({{.scan = ""}, {.scan = cv(1000016, "7")}}));
    EXPECT_EQ(reading.scans.at(0).header.time_s, 0);
    EXPECT_EQ(reading.scans.at(1).header.time_s, 7);
    EXPECT_THAT(reading.messages, HasSubstr("sample:3: a spectrum has no retention time"));
    EXPECT_THAT(reading.messages, HasSubstr("sample:4: a retention time has no known unit"));
}

TEST(Mzml, KeepsEmptySpectraHoweverTheyAreWritten) {
    const std::string packing = cv(1000523) + cv(1000574);
    const Reading reading = read_spectra(mzml({
        {.length = 0, .mz = "", .intensity = ""},
        {.length = 0,
         .mz = binary_array(cv(1000514) + packing, ""),
         .intensity = binary_array(cv(1000515) + packing, zlib_compressed(""))},
    }));
    ASSERT_THAT(reading.scans, SizeIs(2));
    EXPECT_THAT(reading.scans[1].mz, IsEmpty());
    EXPECT_EQ(reading.messages, "");
}

TEST(Mzml, SortsPeaksAndLeavesOutImpossibleOnes) {
    const Reading reading = read_spectra(mzml({{
        .length = 6,
        .mz =
            binary_array(cv(1000514) + cv(1000523), bytes_of<double>({300, std::nan(""), 100, 0, 200, 400})),
        .intensity = binary_array(cv(1000515) + cv(1000523), bytes_of<double>({3, 9, 1, 9, -2, 1e300})),
    }}));
    EXPECT_THAT(reading.scans.at(0).mz, ElementsAre(100, 200, 300));
    EXPECT_THAT(reading.scans.at(0).intensity, ElementsAre(1, 0, 3));
    EXPECT_THAT(reading.messages, HasSubstr("negative intensities"));
    EXPECT_THAT(reading.messages, HasSubstr("not finite"));
}

TEST(Mzml, SkipsWhatItCannotReadAndSaysWhy) {
    const Reading reading = read_spectra(mzml({
        {.params = cv(1000804)},
        {.params = "", .mz = binary_array(cv(1000617) + cv(1000521), bytes_of<float>({214, 280}))},
        {.mz = binary_array(cv(1000514) + cv(1000523) + cv(1000574), "not zlib")},
        {.mz = binary_array(cv(1000514) + cv(1000523), bytes_of<double>({1}))},
        {.mz = binary_array(cv(1000514) + cv(1000523) + cv(1003089), "")},
        {.scan = cv(1000016, "1,5", "UO:0000031")},
        {.id = "good"},
    }));
    ASSERT_THAT(reading.scans, SizeIs(1));
    EXPECT_EQ(reading.scans[0].id, "good");
    EXPECT_EQ(reading.scans[0].header.sequence, 1U);
    EXPECT_EQ(reading.skipped, 6U);
    for (const char* message :
         {":3: skipped a UV", ":5: skipped a spectrum whose peaks are damaged",
          ":6: skipped a spectrum whose m/z and intensity", ":7: skipped a spectrum compressed with",
          ":8: skipped a spectrum whose time"}) {
        EXPECT_THAT(reading.messages, HasSubstr(message));
    }
}

TEST(Mzml, MakesTheMostOfAnIncompletePrecursor) {
    EXPECT_THAT(ms2_header(selected_ion(cv(1000744, "500") + cv(1000041, "0"))).precursors,
                ElementsAre(Precursor{500}));
    EXPECT_THAT(ms2_header(isolation_window("510", "10", "10")).precursors,
                ElementsAre(Precursor{510, 0, {500, 520}}));
    EXPECT_THAT(ms2_header("", "FTMS + p NSI d Full ms2 445.12@hcd30.00").precursors,
                ElementsAre(Precursor{445.12}));
    EXPECT_THAT(
        ms2_header(selected_ion(cv(1000744, "500") + cv(1000633, "2") + cv(1000633, "3"))).possible_charges,
        ElementsAre(2, 3));

    const Reading reading = read_spectra(mzml({{.params = cv(1000511, "2")}}));
    EXPECT_THAT(reading.scans.at(0).header.precursors, IsEmpty());
    EXPECT_THAT(reading.messages, HasSubstr("no precursor m/z"));
}

TEST(Mzml, TellsSupplementalActivationAndDoesNotTakeAReactionTimeForAnEnergy) {
    const auto activation = [](const std::string& params, std::string_view filter = "") {
        const ScanHeader header = ms2_header(selected_ion(cv(1000744, "500")) + params, filter);
        return std::pair(header.activation, header.energy);
    };
    EXPECT_EQ(activation(cv(1000598) + cv(1000045, "66.67")), std::pair(Activation::etd, 0.0F));
    EXPECT_EQ(activation(cv(1000598) + cv(1002679)), std::pair(Activation::etd, 0.0F));
    EXPECT_EQ(activation(cv(1000598) + cv(1000045, "50") + cv(1002678) + cv(1002680, "25")),
              std::pair(Activation::ethcd, 25.0F));
    EXPECT_EQ(activation(cv(1000598), "FTMS + p NSI d sa Full ms2 500.00@etd50.00@hcd25.00 [120.00-2000.00]"),
              std::pair(Activation::ethcd, 25.0F));
    EXPECT_EQ(activation(cv(1000133), "FTMS + p NSI d Full ms2 500.00@hcd30.00"),
              std::pair(Activation::hcd, 30.0F));
}

TEST(Mzml, PutsTheFirstStageOfAnMs3FirstAndSuppliesItWhenLeftOut) {
    const std::string parent = precursor_xml(selected_ion(cv(1000744, "800") + cv(1000041, "2")), "ms1");
    const std::string notches = precursor_xml(selected_ion(cv(1000744, "600")), "ms2") +
                                precursor_xml(selected_ion(cv(1000744, "700")), "ms2");
    for (const std::string& listed : {notches + parent, parent + notches, notches}) {
        const Reading reading =
            read_spectra(mzml({{.id = "ms1"},
                               {.id = "ms2", .params = cv(1000511, "2"), .precursors = parent},
                               {.params = cv(1000511, "3"), .precursors = listed}}));
        EXPECT_THAT(
            reading.scans.at(2).header.precursors,
            ElementsAre(Precursor{800, 2, {}, 1}, Precursor{600, 0, {}, 2}, Precursor{700, 0, {}, 2}));
    }
}

TEST(Mzml, TakesTheAnalyserFromTheFilterOrElseTheScansConfiguration) {
    const std::string head = "<instrumentConfiguration id=\"IC1\">" + cv(1000081) + cv(1000079) +
                             "</instrumentConfiguration>" + "<instrumentConfiguration id=\"IC2\">" +
                             cv(1000083) + "</instrumentConfiguration>";
    const std::string second =
        replaced(mzml({{}}, head), "<scan>", "<scan instrumentConfigurationRef=\"IC2\">");
    EXPECT_EQ(header_of({}, head).analyser, Analyser::fticr);
    EXPECT_EQ(read_spectra(second).scans.at(0).header.analyser, Analyser::ion_trap);
    EXPECT_EQ(header_of({.scan = cv(1000512, "ITMS + c ESI Full ms")}, head).analyser, Analyser::ion_trap);
    EXPECT_EQ(header_of({.scan = cv(1000512, "FTMS + c ESI Full ms")}, head).analyser, Analyser::orbitrap);
}

RC_GTEST_PROP(Mzml, GivesTheWholeSpectraOfAFileCutAnywhereAndWarns, ()) {
    const std::string whole = mzml({{}, {}, {}});
    constexpr std::string_view end = "</spectrum>";
    const std::string cut =
        whole.substr(0, *rc::gen::inRange(whole.find(end) + end.size(), whole.size() - 1).as("cut"));
    const Reading reading = read_spectra(cut);
    RC_ASSERT(reading.scans.size() == (cut.size() - replaced(cut, end, "").size()) / end.size());
    RC_ASSERT(reading.messages.find("the file is cut short") != std::string::npos);
}

TEST(Mzml, UsesWhatIsLeftOfAGzipFileCutShort) {
    std::vector<SpectrumXml> spectra(200);
    for (std::size_t i = 0; i < spectra.size(); ++i) spectra[i].id = std::to_string(i);
    const std::string packed = gzipped(mzml(spectra));
    const Reading reading = read_spectra(packed.substr(0, packed.size() * 3 / 4));
    EXPECT_GT(reading.scans.size(), 50U);
    EXPECT_LT(reading.scans.size(), 200U);
    EXPECT_THAT(reading.messages, HasSubstr("the gzip data is cut short"));
}

TEST(Mzml, RefusesBrokenXmlEntitiesAndWhatIsPastALimit) {
    const std::string clean = mzml({{}, {}});
    EXPECT_THAT(spectra_refusal(replaced(clean, "</spectrumList>", "</list>")),
                HasSubstr("sample:5: broken XML"));
    EXPECT_THAT(
        spectra_refusal(replaced(clean, "<mzML>", "<!DOCTYPE mzML [<!ENTITY e SYSTEM \"other\">]><mzML>")),
        HasSubstr("entities are not allowed"));
    EXPECT_THAT(spectra_refusal(mzml({}, replaced(std::string(max_xml_depth, 'x'), "x", "<a>"))),
                HasSubstr("nest deeper"));
    EXPECT_THAT(spectra_refusal(mzml({{.id = std::string(2 * max_xml_tag_bytes, 'x')}})),
                HasSubstr("longer than the limit"));
    const std::string excess = zlib_compressed(std::string(4 * (max_peaks_per_scan + 1), '\0'));
    EXPECT_THAT(
        spectra_refusal(mzml({{.mz = binary_array(cv(1000514) + cv(1000521) + cv(1000574), excess)}})),
        HasSubstr("sample:3: a spectrum exceeds the limit of 1000000 peaks"));
}

TEST(Mzml, TakesZerosAtTheEndOfAFileForACutAndOthersForDamage) {
    const std::string whole = mzml({{}, {}});
    for (const std::size_t cut : {whole.rfind("<binary>") + 12, whole.rfind("<scanList>") + 3}) {
        const std::string zeroed = whole.substr(0, cut) + std::string(200'000, '\0');
        const Reading reading = read_spectra(zeroed);
        EXPECT_TRUE(same_scans(reading, read_spectra(mzml({{}}))));
        EXPECT_THAT(reading.messages, HasSubstr("the file is cut short"));
        EXPECT_THAT(spectra_refusal(zeroed + whole.substr(cut)), HasSubstr("sample:4: broken XML"));
    }
}

TEST(Mzml, DoesNotTakeALevelOfZeroOrADiodeArraySpectrumForASurveyScan) {
    const Reading reading = read_spectra(mzml({{.params = cv(1000511, "0")}, {}, {.params = cv(1000620)}}));
    EXPECT_TRUE(same_scans(reading, read_spectra(mzml({{}}))));
    EXPECT_THAT(reading.messages, HasSubstr("not a mass spectrum (and 1 more)"));
}

TEST(Mzml, ForgetsAScanRangeThatNoInstrumentHas) {
    EXPECT_EQ(header_of({.scan = cv(1000501, "100") + cv(1000500, "1e30")}).range, MzRange{});
}

// Single quotes send every element through Expat.
TEST(Mzml, GivesTheSameScansAndLinesWhetherOrNotElementsArePlain) {
    const std::string plain = replaced(mzml({{}, {.params = cv(1000804)}, {.scan = ""}}), "><", ">\n\t <");
    const Reading expected = read_spectra(replaced(plain, "\"", "'"));
    EXPECT_TRUE(same_scans(read_spectra(plain), expected));
    const auto lines = [](const std::string& messages) { return messages.substr(messages.rfind("sample:")); };
    EXPECT_EQ(lines(read_spectra(plain).messages), lines(expected.messages));

    const std::string hidden = "<!-- >" + cv(1000804) + "--><![CDATA[>" + cv(1000804) + "]]><scanList>";
    EXPECT_TRUE(same_scans(read_spectra(replaced(plain, "<scanList>", hidden)), expected));
    EXPECT_THAT(spectra_refusal(plain + cv(1000804)), HasSubstr("broken XML"));
}

}  // namespace
}  // namespace ionpilot::test
