#include "acquisition/request_limits.h"

#include <gmock/gmock.h>

#include "acquisition/controller.h"
#include "base/input_error.h"

namespace ionpilot::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Capabilities benchtop_orbitrap() {
    return {.executes_requests = true,
            .queue_slots = 40,
            .max_level = 2,
            .analysers = {Analyser::orbitrap},
            .activations = {Activation::hcd},
            .polarities = {Polarity::positive},
            .resolutions = {15'000, 60'000},
            .scan_range = {50, 2000},
            .isolation_range = {50, 1200},
            .min_isolation_width = 0.4,
            .max_isolation_width = 50,
            .max_energy_steps = 3,
            .max_energy = 100,
            .max_agc_target = 1e6,
            .max_fill_ms = 1000};
}

std::vector<std::string> unmet_after(void (*change)(AcquisitionSettings&)) {
    AcquisitionSettings settings;
    change(settings);
    return unmet_needs(settings, benchtop_orbitrap());
}

TEST(UnmetNeeds, AreNoneForAMethodAtTheLimits) {
    EXPECT_THAT(unmet_after([](auto&) {}), IsEmpty());
    EXPECT_THAT(unmet_after([](auto& s) { s.dda.isolation_width = 0.4; }), IsEmpty());
    EXPECT_THAT(unmet_after([](auto& s) { s.dda.range = {1100, 1500}; }), IsEmpty());
}

TEST(UnmetNeeds, SayWhatIsAskedAndWhatIsOffered) {
    EXPECT_THAT(
        unmet_after([](auto& s) { s.ms1.resolution = 120'000; }),
        ElementsAre("MS1 resolution: the method asks for 120000, and the instrument offers 15000, 60000"));
    EXPECT_THAT(unmet_after([](auto& s) { s.fragmentation.activation = Activation::etd; }),
                ElementsAre("MS2 activation: the method asks for etd, and the instrument offers hcd"));
}

TEST(UnmetNeeds, CoverEveryDeclaredLimit) {
    const auto only = [](const char* limit) { return ElementsAre(HasSubstr(limit)); };
    EXPECT_THAT(unmet_after([](auto& s) { s.ms2.analyser = Analyser::ion_trap; }), only("MS2 analyser"));
    EXPECT_THAT(unmet_after([](auto& s) { s.ms1.range.high = 2001; }), only("MS1 scan range"));
    EXPECT_THAT(unmet_after([](auto& s) { s.ms1.agc_target = 3e6; }), only("MS1 AGC target"));
    EXPECT_THAT(unmet_after([](auto& s) { s.ms2.max_fill_ms = 1001; }), only("MS2 fill limit"));
    EXPECT_THAT(unmet_after([](auto& s) { s.dda.isolation_width = 0.3; }), only("at least 0.4"));
    EXPECT_THAT(unmet_after([](auto& s) { s.dda.isolation_width = 51; }), only("at most 50"));
    EXPECT_THAT(unmet_after([](auto& s) { s.dda.range = {1300, 1500}; }), only("isolation window"));
    EXPECT_THAT(unmet_after([](auto& s) { s.fragmentation.energies = {1, 2, 3, 4}; }), only("energy steps"));
    EXPECT_THAT(unmet_after([](auto& s) { s.fragmentation.energies = {30, 101}; }), only("collision energy"));
    EXPECT_THAT(unmet_after([](auto& s) { s.faims_volts = {-45}; }),
                testing::Contains(HasSubstr("no FAIMS")));
    EXPECT_THAT(unmet_after([](auto& s) { s.polarity = Polarity::negative; }),
                testing::Contains(HasSubstr("polarity")));
}

TEST(UnmetNeeds, NameALimitOnceHoweverManyWindowsBreakIt) {
    EXPECT_THAT(unmet_after([](auto& s) {
                    s.strategies = {"dia"};
                    s.dia.range.high = 1400;
                }),
                ElementsAre(HasSubstr("asks for 1200 to 1220")));
}

TEST(UnmetNeeds, StopAControllerFromBeingMadeUnlessNothingWillBeExecuted) {
    Capabilities instrument = benchtop_orbitrap();
    instrument.max_level = 1;
    EXPECT_THROW(Controller({}, {}, instrument), InputError);
    instrument.executes_requests = false;
    EXPECT_THAT(unmet_needs({}, instrument), IsEmpty());
}

TEST(RequestLimits, ApplyToTheNotchesOfAnMs3) {
    Capabilities instrument = benchtop_orbitrap();
    instrument.max_level = 3;
    instrument.max_notches = 2;
    Request request{.level = 3, .isolation = {500, 501}, .notches = {{600, 602}, {700, 702}}};
    EXPECT_TRUE(can_run(instrument, request));
    request.notches.push_back({800, 802});
    EXPECT_FALSE(can_run(instrument, request));
    request.notches = {{1300, 1302}};
    EXPECT_FALSE(can_run(instrument, request));
}

}  // namespace
}  // namespace ionpilot::test
