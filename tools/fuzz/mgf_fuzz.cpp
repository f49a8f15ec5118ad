#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

Seeds mgf_seeds() {
    using namespace std::string_literals;
    return {
        "# note\nCHARGE=2+ and 3+\nBEGIN IONS\nTITLE=a \xB5\nPEPMASS=500.25 1e4 2+\nRTINSECONDS=90.5-95\n"
        "200.25\t20\t1+\n1.005e2 10\nEND IONS\n",
        "\xEF\xBB\xBF"
        "BEGIN IONS\r\nSCANS=7\r\nMSLEVEL=2\r\nCHARGE=\r\nPEPMASS=5e2\r\nPEPMASS=600 1 3-\r\n"
        "RTINMINUTES=1.5\r\n100\r\nEND IONS\r\nBEGIN IONS\r\nRTINSECONDS[0]=3\r\nEND IONS",
        "\xFF\xFE"
        "B\0E\0G\0I\0N\0 \0I\0O\0N\0S\0\n\0"
        "9\0\n\0E\0N\0D\0 \0I\0O\0N\0S\0"s};
}

const Target mgf_target("mgf", mgf_seeds, read_spectra);

}  // namespace
}  // namespace ionpilot::fuzz
