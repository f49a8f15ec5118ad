#include <cstdint>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "formats/spectrum_reader.h"
#include "support/scratch_folder.h"
#include "writers/mgf_writer.h"
#include "writers/mzml_writer.h"

namespace ionpilot {
namespace {

/// Over 360 of them, every level meets every analyser and activation.
RecordedScan scan_to_write(std::uint64_t i) {
    const auto odd = [&](double scale) { return scale * (1 + static_cast<double>(i) / 997); };
    RecordedScan scan{{.sequence = i + 1,
                       .level = static_cast<std::uint8_t>(1 + i % 3),
                       .time_s = odd(60),
                       .analyser = static_cast<Analyser>(i / 3 % 6),
                       .polarity = static_cast<Polarity>(i / 7 % 3),
                       .profile = i % 5 == 0,
                       .fill_time_ms = static_cast<float>(odd(20)),
                       .resolution = i % 2 == 0 ? 0.0F : 120'000.0F,
                       .faims_volts = i % 4 == 0 ? std::optional(-45.5F) : std::nullopt,
                       .range = i % 11 == 0 ? MzRange{} : MzRange{odd(100), odd(1500)}},
                      "scan=" + std::to_string(i + 1)};
    for (std::uint64_t peak = 0; peak < i % 13; ++peak) {
        scan.mz.push_back(odd(100 + 7.3 * static_cast<double>(peak)));
        scan.intensity.push_back(static_cast<float>(odd(1e4 * static_cast<double>(peak))));
    }
    ScanHeader& header = scan.header;
    if (header.level == 1) return scan;
    header.activation = static_cast<Activation>(i / 18 % 6);
    header.energy = i % 8 == 0 ? 0 : 27.5F;
    const auto charge = static_cast<Charge>(i % 4);
    header.precursors = {{odd(500), charge, i % 7 == 0 ? MzRange{} : MzRange{odd(499.3), odd(501.1)}}};
    if (charge == 0 && i % 8 == 0) header.possible_charges = {2, 3};
    if (header.level == 3)
        for (const Mz notch : {odd(700), odd(400)})
            header.precursors.push_back({notch, 0, MzRange::around(notch, 2), 2});
    return scan;
}

TEST(MzmlWriter, IsReadBackWithEveryFieldAndDigit) {
    constexpr std::uint64_t count = 360;
    MzmlHead head{.source_format = cv::mzml_format,
                  .id_format = cv::no_native_id,
                  .spectra = count,
                  .levels = {1, 2, 3}};
    for (std::uint64_t i = 0; i < count; ++i) head.analysers.insert(scan_to_write(i).header.analyser);
    std::ostringstream text;
    MzmlWriter writer(text, head);
    for (std::uint64_t i = 0; i < count; ++i) writer.write({scan_to_write(i).view()});
    writer.finish();

    const test::ScratchFolder folder;
    SpectrumReader reader(folder.write("written.mzML", text.str()));
    RecordedScan read;
    for (std::uint64_t i = 0; i < count; ++i) {
        const RecordedScan written = scan_to_write(i);
        ASSERT_TRUE(reader.next(read));
        ASSERT_TRUE(read.header == written.header) << written.id;
        ASSERT_TRUE(read.id == written.id && read.mz == written.mz && read.intensity == written.intensity)
            << written.id;
    }
    EXPECT_FALSE(reader.next(read));
    EXPECT_TRUE(reader.report().messages().empty());
}

TEST(MgfWriter, SignsEachPossibleChargeAndLeavesOutAnUnknownTime) {
    const RecordedScan scan{
        {.level = 2, .polarity = Polarity::negative, .precursors = {{445.12}}, .possible_charges = {2, 3}},
        "a title",
        {100.123456789},
        {2.5F}};
    std::ostringstream text;
    write_mgf_spectrum(text, scan.view(), 7, false);
    EXPECT_EQ(text.str(),
              "BEGIN IONS\nTITLE=a title\nSCANS=7\nPEPMASS=445.12\nCHARGE=2- and 3-\n100.123456789 2.5\nEND "
              "IONS\n\n");
}

TEST(XmlWriter, KeepsMarkupAsTextAndBlanksWhatXmlCannotHold) {
    std::ostringstream text;
    XmlWriter xml(text);
    xml.element("a", {{"b", "<\"&\x01\uFFFFé"}, {"none", ""}}, [&] { xml.text_element("c", {}, "]]>"); });
    EXPECT_TRUE(text.str().ends_with("\n<a b=\"&lt;&quot;&amp;  é\">\n <c>]]&gt;</c>\n</a>\n")) << text.str();
}

}  // namespace
}  // namespace ionpilot
