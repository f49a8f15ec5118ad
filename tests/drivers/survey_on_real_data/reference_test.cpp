#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "chemistry/mass.h"
#include "formats/time_ordered_reader.h"
#include "support/public_data.h"
#include "support/table.h"
#include "survey/centroider.h"
#include "survey/survey_analyser.h"

namespace ionpilot {
namespace {

/// What the analyser made of each scan of a file, by id.
struct AnalysedRun {
    std::map<std::string, std::vector<Envelope>> envelopes;
    std::map<std::string, PrecursorCalls> calls;
    std::vector<RecordedScan> surveys;
    std::vector<RecordedScan> fragment_scans;

    explicit AnalysedRun(const std::string& file) {
        TimeOrderedReader reader(test::public_data(file));
        SurveyAnalyser analyser;
        for (RecordedScan scan; reader.next(scan);) {
            if (scan.header.level == 1) {
                const auto found = analyser.analyse(scan.view());
                envelopes[scan.id].assign(found.begin(), found.end());
                surveys.push_back(scan);
            } else {
                calls[scan.id] = analyser.call_precursors(scan.header);
                fragment_scans.push_back(scan);
            }
        }
    }
};

/// The shares of a reference table's rows for which a call is right, to 10 ppm.
struct Agreement {
    double envelope = 0;  ///< The survey has it, and no other isotope of it within three steps.
    double targeted = 0;  ///< It is the first call for its MS2.
    double isolated = 0;  ///< It is among the calls for its MS2.
};

Agreement agreement_with(const std::string& reference) {
    const test::Table rows = test::read_table(test::public_data("reference/" + reference));
    const double one_row = 1.0 / static_cast<double>(rows.size());
    std::map<std::string, AnalysedRun> runs;
    Agreement agreement;
    for (const test::Row& row : rows) {
        const AnalysedRun& run = runs.try_emplace(row.text("file"), "dda/" + row.text("file")).first->second;
        const auto charge = static_cast<Charge>(row.number("charge"));
        const auto is_isotope = [&, mono_mz = row.number("mono_mz")](int isotope) {
            return [charge, mz = mono_mz + isotope * isotope_spacing(charge)](const auto& call) {
                return call.charge == charge && std::abs(error_ppm(call.mono_mz, mz)) <= 10;
            };
        };
        bool right = true;
        for (int isotope = -3; isotope <= 3; ++isotope) {
            right = right && std::ranges::any_of(run.envelopes.at(row.text("survey_id")),
                                                 is_isotope(isotope)) == (isotope == 0);
        }
        const PrecursorCalls& calls = run.calls.at(row.text("spectrum_id"));
        if (right) agreement.envelope += one_row;
        if (!calls.empty() && is_isotope(0)(calls.front())) agreement.targeted += one_row;
        if (std::ranges::any_of(calls, is_isotope(0))) agreement.isolated += one_row;
    }
    std::cout << reference << ": envelope " << agreement.envelope << ", targeted " << agreement.targeted
              << ", isolated " << agreement.isolated << '\n';
    return agreement;
}

TEST(SurveyOnRealData, CallsThePeptidesThatTwoSearchEnginesFindInHek293) {
    REQUIRE_PUBLIC_DATA();
    const Agreement agreement = agreement_with("hek293.tsv");
    EXPECT_GE(agreement.envelope, 0.93);
    EXPECT_GE(agreement.targeted, 0.93);
}

TEST(SurveyOnRealData, CallsMostPrecursorsOfCrowdedAndOfFaintRuns) {
    REQUIRE_PUBLIC_DATA();
    EXPECT_GE(agreement_with("mouse_hcd.tsv").isolated, 0.9);
    EXPECT_GE(agreement_with("mouse_ion_trap.tsv").isolated, 0.85);
    EXPECT_GE(agreement_with("human_low_input.tsv").isolated, 0.9);
}

TEST(SurveyOnRealData, CentroidsAProfileWhereTheVendorDoes) {
    REQUIRE_PUBLIC_DATA();
    RecordedScan profile;
    RecordedScan vendor;
    ASSERT_TRUE(SpectrumReader(test::public_data("formats/small_ltqft_profile.mzML")).next(profile));
    ASSERT_TRUE(
        SpectrumReader(test::public_data("formats/small-peakpicking-vendor-allMS.mzML")).next(vendor));
    Centroider centroider;
    const Peaks ours = centroider.centroid(profile.view().peaks);

    const float strong = std::ranges::max(vendor.intensity) / 20;
    int compared = 0;
    for (std::size_t i = 0; i < vendor.mz.size(); ++i) {
        if (vendor.intensity[i] < strong) continue;
        const Mz nearest = std::ranges::min(ours.mz, {}, [&](Mz mz) { return std::abs(mz - vendor.mz[i]); });
        EXPECT_NEAR(error_ppm(nearest, vendor.mz[i]), 0, 2) << vendor.mz[i];
        ++compared;
    }
    EXPECT_GT(compared, 20);
}

TEST(SurveyOnRealData, TellsIonTrapSurveysFromFourierTransformOnesByTheirPeaksAlone) {
    REQUIRE_PUBLIC_DATA();
    for (const char* file :
         {"formats/small_ltqft_profile.mzML", "formats/small-peakpicking-vendor-allMS.mzML"}) {
        SurveyAnalyser analyser;
        AnalysedRun run(file);
        ASSERT_EQ(run.surveys.size(), 14);
        for (RecordedScan& scan : run.surveys) {
            const bool trap = scan.header.analyser == Analyser::ion_trap;
            scan.header.analyser = Analyser::unknown;
            scan.header.resolution = 0;
            EXPECT_EQ(analyser.analyse(scan.view()).empty(), trap) << file << ' ' << scan.id;
        }
    }
}

TEST(SurveyOnRealData, AgreesWithTheChargesThatATimsTofStates) {
    REQUIRE_PUBLIC_DATA();
    const AnalysedRun run("formats/timstof_pasef.mzML.gz");
    int targeted = 0;
    int agreeing = 0;
    for (const RecordedScan& scan : run.fragment_scans) {
        const PrecursorCalls& calls = run.calls.at(scan.id);
        if (calls.empty() || !calls.front().targeted) continue;
        ++targeted;
        agreeing += calls.front().charge == scan.header.precursors.front().charge ? 1 : 0;
    }
    EXPECT_GE(targeted, run.fragment_scans.size() / 2);
    EXPECT_GE(agreeing, 0.8 * targeted);
}

}  // namespace
}  // namespace ionpilot
