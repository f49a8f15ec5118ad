#include <fmt/core.h>

#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

std::string cv(int accession, std::string_view value = "") {
    return fmt::format(R"(<cvParam accession="MS:{}" value="{}"/>)", accession, value);
}

std::string array_xml(const std::string& params, std::string_view base64) {
    return fmt::format("<binaryDataArray>{}<binary>{}</binary></binaryDataArray>", params, base64);
}

std::string spectrum_xml(std::string_view id, int level, const std::string& content) {
    return fmt::format(
        R"(<spectrum id="{}" defaultArrayLength="2">{}<scan instrumentConfigurationRef="i">)"
        R"(<cvParam accession="MS:1000016" value="1.{}" unitAccession="UO:0000031"/></scan>{}</spectrum>)",
        id, cv(1000511, std::to_string(level)), level, content);
}

std::string mzml_file(const std::string& spectra) {
    return fmt::format(
        R"(<?xml version="1.0"?><mzML><referenceableParamGroup id="g">{}</referenceableParamGroup>)"
        R"(<instrumentConfiguration id="i">{}</instrumentConfiguration>)"
        "\n<run><spectrumList>{}</spectrumList></run></mzML>",
        cv(1000514) + cv(1000523), cv(1000081) + cv(1000484), spectra);
}

Seeds mzml_seeds() {
    const std::string mz = array_xml(R"(<referenceableParamGroupRef ref="g"/>)", "AAAAAAAgWUAAAAAAAAhpQA==");
    const std::string peaks =
        mz + array_xml(cv(1000515) + cv(1000521) + cv(1000574), "eJxjYFBwZGBY4AgAA44BQw==");
    const std::string linear = array_xml(cv(1000514) + cv(1002312), "QI9AAAAAAACUiAEAOg4DAIg=");
    const std::string logged = array_xml(cv(1000515) + cv(1002314), "QI9AAAAAAABeCeULCgAUAA==");
    const std::string rounded = array_xml(cv(1000515) + cv(1002313), "emQXFyA=");
    const std::string integers = array_xml(cv(1000515) + cv(1000519), "CgAAABQAAAA=");
    const std::string settings = cv(1000128) + cv(1000129) + cv(1000927, "22.5") + cv(1000800, "3e4") +
                                 cv(1001581, "-45") + cv(1000501, "110") + cv(1000500, "1.5e3");
    const std::string precursor =
        R"(<precursor spectrumRef="a">)" + cv(1000827, "500.5") + cv(1000828, "0.5") + cv(1000829, "1") +
        "<selectedIon>" + cv(1000744, "5.0025e2") + cv(1000041, "2") + cv(1000633, "3") + "</selectedIon>" +
        cv(1000598) + cv(1002678) + cv(1000045, "28") + "</precursor>";
    const std::string filter =
        cv(1000512, "FTMS + p NSI cv=-40.00 sps d Full ms3 800.40@cid35.00 500.50@hcd55.00 [100.00-500.00]");
    return {
        mzml_file(spectrum_xml("a", 1, settings + peaks)), mzml_file(spectrum_xml("a", 1, linear + logged)),
        mzml_file(spectrum_xml("a", 1, mz + rounded)),
        mzml_file(spectrum_xml("a", 2, precursor + mz + integers) + spectrum_xml("b", 3, precursor + peaks)),
        mzml_file(spectrum_xml("b", 3, filter + precursor + precursor + peaks) +
                  spectrum_xml("a", 1, peaks))};
}

const Target mzml_target("mzml", mzml_seeds, read_spectra);

}  // namespace
}  // namespace ionpilot::fuzz
