#include <algorithm>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "drivers/formats/samples.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

template <typename Number>
std::string network_order(const std::vector<Number>& values) {
    std::string bytes = bytes_of(values);
    for (auto at = bytes.begin(); at != bytes.end(); at += sizeof(Number))
        std::reverse(at, at + sizeof(Number));
    return bytes;
}

std::string mzxml(std::string_view scans) {
    return fmt::format("<?xml version=\"1.0\"?>\n<mzXML><msRun>\n{}</msRun></mzXML>", scans);
}

std::string two_peaks() {
    return "<peaks precision=\"32\">" + base64(network_order<float>({100.5, 10, 200.25, 20})) + "</peaks>";
}

TEST(Mzxml, ReadsAFragmentScanNestedInItsSurveyScan) {
    const Reading reading = read_spectra(mzxml(fmt::format(
        R"(<scan num="7" msLevel="1" peaksCount="2" retentionTime="PT1M30.5S" centroided="0">{}
             <scan num="8" msLevel="2" peaksCount="1" retentionTime="PT91S" polarity="+" collisionEnergy="35"
                   filterLine="ITMS + c NSI cv=-50.00 d Full ms2 500.25@cid35.00 [125.00-1500.00]">
               <precursorMz precursorCharge="2" windowWideness="2"> 500.25 </precursorMz>
               <peaks precision="64" compressionType="zlib" contentType="m/z-int">{}</peaks>
             </scan>
           </scan>)",
        two_peaks(), base64(zlib_compressed(network_order<double>({175.119, 5}))))));
    ASSERT_THAT(reading.scans, SizeIs(2));
    EXPECT_EQ(reading.scans[0].header, (ScanHeader{.sequence = 1, .time_s = 90.5, .profile = true}));
    EXPECT_THAT(reading.scans[0].mz, ElementsAre(100.5, 200.25));
    EXPECT_THAT(reading.scans[0].intensity, ElementsAre(10, 20));
    const ScanHeader expected{.sequence = 2,
                              .level = 2,
                              .time_s = 91,
                              .analyser = Analyser::ion_trap,
                              .activation = Activation::cid,
                              .polarity = Polarity::positive,
                              .energy = 35,
                              .faims_volts = -50,
                              .range = {125, 1500},
                              .precursors = {Precursor{500.25, 2, {499.25, 501.25}}}};
    EXPECT_EQ(reading.scans[1].header, expected);
    EXPECT_EQ(reading.scans[1].id, "scan=8");
    EXPECT_THAT(reading.scans[1].mz, ElementsAre(175.119));
}

TEST(Mzxml, ReadsPossibleChargesAndTheStagesOfAnMs3) {
    const Reading reading = read_spectra(mzxml(
        R"(<scan num="1" msLevel="2"><precursorMz possibleCharges="2,3">800.5</precursorMz></scan>
           <scan num="2" msLevel="3" filterLine="FTMS + p NSI sps d Full ms3 800.50@cid35.00 600.25@hcd65.00">
             <precursorMz>600.25</precursorMz><precursorMz precursorCharge="2">800.5</precursorMz></scan>)"));
    EXPECT_THAT(reading.scans.at(0).header.possible_charges, ElementsAre(2, 3));
    EXPECT_THAT(reading.scans.at(1).header.precursors,
                ElementsAre(Precursor{800.5, 2, {}, 1}, Precursor{600.25, 0, {}, 2}));
}

TEST(Mzxml, KeepsAnEmptyScanAndSkipsOneWhosePeaksDoNotAddUp) {
    const Reading reading = read_spectra(
        mzxml("<scan num=\"1\" msLevel=\"1\" peaksCount=\"0\"><peaks>AAAAAAAAAAA=</peaks></scan>\n"
              "<scan num=\"2\" msLevel=\"1\" peaksCount=\"1\">" +
              two_peaks() + "</scan>"));
    ASSERT_THAT(reading.scans, SizeIs(1));
    EXPECT_THAT(reading.scans[0].mz, IsEmpty());
    EXPECT_THAT(reading.messages, HasSubstr("sample:4: skipped a spectrum with another number of peaks"));
}

}  // namespace
}  // namespace ionpilot::test
