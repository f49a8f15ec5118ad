#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

Seeds ms2_seeds() {
    return {
        "H\tExtractor\tx\nS\t000010\t000010\t500.25\nI\tRTime\t1.5\nI\tActivationType\tHCD\n"
        "I\tInstrumentType\tITMS\nI\tIonInjectionTime\t20\nZ\t2\t999.4927\nD\tseq\tx\n100.5 10\n2.0025e2 20 "
        "1\n"
        "S\t11\t11\t6e2\nZ\t2\t1198.99\nZ\t3\t1797.98\n300 1\n"};
}

const Target ms2_target("ms2", ms2_seeds, read_spectra);

}  // namespace
}  // namespace ionpilot::fuzz
