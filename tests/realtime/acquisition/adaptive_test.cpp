#include <deque>
#include <functional>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "acquisition/adaptive/appraiser.h"
#include "acquisition/adaptive/fill_steps.h"
#include "acquisition/adaptive/seen_proteins.h"
#include "acquisition/adaptive/survey_lead.h"
#include "acquisition/adaptive/survey_rounds.h"
#include "acquisition/adaptive/trace_table.h"
#include "acquisition/controller.h"
#include "support/allocation_counter.h"
#include "support/index_in_memory.h"
#include "synthetic_survey.h"

namespace ionpilot::test {
namespace {

/// An instrument that takes 50 ms for any scan, and a search that identifies what it is told to.
class AdaptiveRun : public testing::Test {
protected:
    AdaptiveRun() {
        settings.strategies = {"adaptive"};
        settings.adaptive.survey_segments = 1;
    }

    /// Returns the MS2 decisions. `sample_at` gives the species at a time.
    std::vector<Decision> run(Seconds length_s,
                              const std::function<std::vector<Species>(RunTime)>& sample_at) {
        static const IndexInMemory index(random_proteins(1, 1));
        Controller controller(settings, {}, {.executes_requests = true}, &*index);
        std::vector<Decision> decisions;
        std::deque<Request> queue;
        const auto event = [&](const std::function<Reaction()>& happen) {
            Reaction reaction;
            const std::function<void()> work = [&] { reaction = happen(); };
            EXPECT_EQ(count_allocations(work), 0);
            for (const Decision& decision : reaction.decisions) {
                queue.push_back(decision.request);
                if (decision.request.level == 2) decisions.push_back(decision);
            }
        };
        event([&] { return controller.on_tick(0); });
        for (std::uint64_t sequence = 1; 0.05 * static_cast<double>(sequence) < length_s; ++sequence) {
            const RunTime now = 0.05 * static_cast<double>(sequence);
            const Request request = queue.front();
            queue.pop_front();
            const SyntheticSurvey survey(request.level == 1 ? sample_at(now) : std::vector<Species>());
            Scan scan = survey.at(now, sequence);
            scan.header.level = request.level;
            scan.header.request_id = request.id;
            event([&] { return controller.on_scan(scan); });
            if (request.level == 1 || !answers) continue;
            const Match match{.charge = request.charge, .precursor_mz = request.precursor_mz, .e_value = 1};
            event([&] {
                return controller.on_identification({sequence, request.id, now, match, {}, identifies}, {});
            });
        }
        return decisions;
    }

    static std::vector<Decision> aimed_at(Mz mz, std::vector<Decision> decisions) {
        std::erase_if(decisions, [&](const Decision& decision) {
            return std::abs(decision.motive.mono_mz - mz) > 0.01;
        });
        return decisions;
    }

    AcquisitionSettings settings;
    bool answers = true;
    bool identifies = true;
};

std::vector<Species> at_two_charges(RunTime /*time_s*/) {
    return {{mz_of(1500, 2), 2}, {mz_of(1500, 3), 3, 5e5}};
}

TEST_F(AdaptiveRun, FragmentsAnIdentifiedPeptideOnceAtOneChargeForAsLongAsItElutes) {
    EXPECT_EQ(run(70, at_two_charges).size(), 1);
    settings.adaptive.exclude_identified = false;
    EXPECT_EQ(run(5, at_two_charges).size(), 2);
}

TEST_F(AdaptiveRun, CarriesOnWhenNoResultEverComes) {
    answers = false;
    EXPECT_EQ(run(10, [](RunTime) { return ladder(12); }).size(), 12);
}

TEST_F(AdaptiveRun, GivesAWeakPrecursorALongerFill) {
    const auto decisions = run(3, [](RunTime) {
        return std::vector<Species>{{500.2, 2, 1e8}, {600.3, 2, 1e6}, {700.4, 2, 1e5}};
    });
    EXPECT_EQ(aimed_at(500.2, decisions).at(0).request.detection.max_fill_ms, settings.ms2.max_fill_ms);
    EXPECT_GE(aimed_at(700.4, decisions).at(0).request.detection.max_fill_ms, 2 * settings.ms2.max_fill_ms);
}

TEST(Appraiser, WaitsOnlyForAWeakPrecursorThatIsSeenToRise) {
    const Appraiser appraiser(FillSteps({.resolution = 15'000, .max_fill_ms = 32}, false, 128, {}), false);
    const auto waits = [&](const Trace& trace, float log_intensity) {
        const ChanceModel::Precursor precursor{.nature = {1}, .log_intensity = log_intensity};
        return appraiser.pays_to_wait(trace, precursor, appraiser.appraise(trace, precursor));
    };
    EXPECT_TRUE(waits({.sightings = 3, .rising = true}, -3));
    EXPECT_FALSE(waits({.sightings = 3, .rising = true}, 3));
    EXPECT_FALSE(waits({.sightings = 3, .rising = false}, -3));
    EXPECT_FALSE(waits({.sightings = 1, .rising = true}, -3));
}

TEST(Appraiser, LearnsHowFarToTrustARetry) {
    Appraiser appraiser(FillSteps({.resolution = 15'000, .max_fill_ms = 32}, false, 32, {}), false);
    const auto chance = [&] {
        return appraiser.appraise({.attempts = 1, .near_miss = true}, {.nature = {1}}).chance;
    };
    ASSERT_GT(chance(), 0.6);
    Random random(1);
    for (int i = 0; i < 2000; ++i) appraiser.note_retry(chance(), random.uniform() < 0.3);
    EXPECT_NEAR(chance(), 0.3, 0.08);
}

TEST_F(AdaptiveRun, RetriesAFailureAtAnotherEnergyAndOnlySoOften) {
    identifies = false;
    settings.adaptive.retries = 1;
    const auto decisions = aimed_at(500.2, run(20, [](RunTime) {
                                        return std::vector<Species>{{500.2, 2, 1e8}, {600.3, 2, 1e5}};
                                    }));
    ASSERT_EQ(decisions.size(), 2);
    EXPECT_EQ(decisions[1].motive.reason, "retry-other-energy");
    EXPECT_NE(decisions[1].request.fragmentation, decisions[0].request.fragmentation);
}

TEST_F(AdaptiveRun, PassesOverWhatAnEarlierInjectionIdentifiedAtAboutThatTime) {
    settings.adaptive.known_peptides = {{1500.003, 30}};
    EXPECT_EQ(run(5, at_two_charges).size(), 0);
    settings.adaptive.known_peptides = {{1500.003, 300}};
    EXPECT_EQ(run(5, at_two_charges).size(), 1);
}

TEST(TraceTable, StartsAfreshPastADeepValleyOrALongGapAndRefusesWhenFull) {
    TraceTable table(1);
    const auto serial_after = [&](float intensity, RunTime now, int sightings) {
        table.advance(now);
        std::uint32_t slot = 0;
        while (sightings-- > 0) slot = table.follow({500, 2, intensity}, 0, now).value();
        return table[slot].serial;
    };
    const std::uint32_t first = serial_after(100, 0, 5);
    EXPECT_EQ(serial_after(60, 1, 5), first);
    EXPECT_EQ(serial_after(100, 2, 5), first);
    EXPECT_EQ(serial_after(5, 3, 9), first);
    const std::uint32_t second = serial_after(100, 4, 5);
    EXPECT_NE(second, first);
    EXPECT_FALSE(table.follow({500, 3, 100}, 0, 4));
    EXPECT_NE(serial_after(100, 60, 1), second);
}

TEST(ChanceModel, LearnsTheRateAtWhichScansSucceed) {
    for (const double rate : {0.2, 0.8}) {
        ChanceModel model;
        Random random(1);
        const ChanceModel::Precursor precursor{.nature = {1}};
        for (int i = 0; i < 3000; ++i) model.learn(precursor, 0, random.uniform() < rate);
        EXPECT_NEAR(model.identifiable(precursor) * model.signal(precursor, 0), rate, 0.05);
    }
}

TEST(FillSteps, FollowWhatTheInstrumentDoes) {
    FillSteps fills({.resolution = 15'000, .max_fill_ms = 22}, true, 100, {});
    ASSERT_EQ(fills.steps().size(), 3);
    EXPECT_NEAR(fills.steps()[2].cost_s, 0.097, 1e-6);
    EXPECT_NEAR(fills.steps()[2].log_fill, std::log(4), 0.002);
    for (int i = 0; i < 100; ++i) {
        for (const std::size_t step : {0, 1, 2}) fills.observe(step, 4, 0.005);
    }
    EXPECT_NEAR(fills.steps()[2].cost_s, 0.005, 1e-4);
    EXPECT_NEAR(fills.steps()[2].log_fill, 0, 0.002);
}

TEST(FillSteps, MatchTheResolutionToTheFillWhereItIsOnOffer) {
    const FillSteps fills({.resolution = 15'000, .max_fill_ms = 32}, true, 128,
                          {.resolutions = {7500, 15'000, 30'000}});
    std::vector<std::pair<float, float>> steps;
    for (const FillSteps::Step& step : fills.steps())
        steps.emplace_back(step.detection.resolution, step.detection.max_fill_ms);
    using testing::Pair;
    EXPECT_THAT(steps,
                testing::ElementsAre(Pair(7500, 16), Pair(15'000, 32), Pair(30'000, 64), Pair(30'000, 128)));
}

std::vector<Envelope> dominant_ions_at(std::initializer_list<Mz> places) {
    std::vector<Envelope> envelopes;
    for (const Mz mz : places)
        envelopes.push_back({.mono_mz = mz, .charge = 1, .apex_intensity = 1e9, .isotopes = 3});
    for (int mz = 401; mz < 1200; mz += 16)
        envelopes.push_back({.mono_mz = mz + 0.5, .charge = 2, .apex_intensity = 1e5, .isotopes = 2});
    return envelopes;
}

TEST(SurveyRounds, PutTheirPartsBetweenTheDominantIons) {
    const SurveyRounds::Parts parts =
        SurveyRounds::parts_between(dominant_ions_at({600, 750}), {350, 1500}, 3);
    ASSERT_EQ(parts.size(), 3);
    EXPECT_EQ(parts[0].low, 350);
    EXPECT_NEAR(parts[0].high, 599.8, 1e-6);
    EXPECT_NEAR(parts[1].low, 602.2, 0.01);
    EXPECT_NEAR(parts[1].high, 749.8, 1e-6);
    EXPECT_NEAR(parts[2].low, 752.2, 0.01);
    EXPECT_EQ(parts[2].high, 1500);
}

RC_GTEST_PROP(SurveyRounds, MakeWideDisjointPartsInsideTheRange, ()) {
    std::vector<Envelope> envelopes(*rc::gen::inRange(0, 80));
    for (Envelope& envelope : envelopes) {
        envelope = {.mono_mz = *rc::gen::inRange(3000, 16'000) / 10.0,
                    .charge = 1,
                    .apex_intensity = std::exp(static_cast<float>(*rc::gen::inRange(0, 20))),
                    .isotopes = 6};
    }
    const auto count = *rc::gen::inRange<std::size_t>(1, SurveyRounds::max_parts + 1);
    const SurveyRounds::Parts parts = SurveyRounds::parts_between(envelopes, {350, 1500}, count);
    RC_ASSERT(parts.size() <= count);
    Mz reached = 350;
    for (const MzRange part : parts) {
        RC_ASSERT(part.low >= reached);
        RC_ASSERT(part.width() >= 10);
        reached = part.high;
    }
    RC_ASSERT(reached <= 1500);
}

TEST(SurveyRounds, BeginEachRoundWithTheWholeRange) {
    SurveyRounds rounds({.detection = {.range = {350, 1500}}}, 2);
    std::vector<Mz> widths;
    for (int scan = 0; scan < 6; ++scan) {
        const MzRange range = rounds.next().detection.range;
        widths.push_back(std::round(range.high - range.low));
        rounds.note_sent();
        rounds.observe(dominant_ions_at({scan == 0 ? 600.0 : 700.0}), range);
    }
    EXPECT_THAT(widths, testing::ElementsAre(1150, 250, 898, 1150, 350, 798));
}

TEST(SurveyLead, SettlesOnWhatTheInstrumentRunsDuringASurvey) {
    for (const std::size_t during_a_survey : {2, 7}) {
        SurveyLead lead(3);
        for (int round = 0; round < 50; ++round) {
            if (lead.scans() < during_a_survey) lead.note_idle();
            lead.note_survey(20, lead.scans() - std::min(lead.scans(), during_a_survey));
        }
        EXPECT_EQ(lead.scans(), during_a_survey);
    }
}

class ProteinsOfARun : public testing::Test {
protected:
    ProteinsOfARun() {
        model.retention.gradient = {{0, -10}, {1000, 40}};
        model.retention.trust = 1;
        model.retention.wrong.scale = 10;
    }

    /// Its mass, and when it is due.
    [[nodiscard]] std::pair<Mass, RunTime> eluting(std::string_view sequence) const {
        const Peptide peptide = index->alphabet().parse(sequence);
        const auto terms = RetentionModel::terms_of(peptide, index->alphabet());
        return {index->alphabet().mass(peptide), 20 * (model.retention.hydrophobicity(terms) + 10)};
    }

    IndexInMemory index{
        std::vector<Protein>{{"seen", "", "AGDEFGHKLLVWFAGRSTNQEDK"}, {"unseen", "", "GGYYEEAAK"}}};
    SeenProteins proteins{*index};
    RunModel model;
};

TEST_F(ProteinsOfARun, CloseOutTheirOtherPeptidesWhenTheseAreDue) {
    const auto closes_out = [&](std::string_view sequence, Seconds late_s = 0) {
        const auto [mass, time_s] = eluting(sequence);
        return proteins.closes_out(mass, time_s + late_s, 2);
    };
    for (int repeat = 0; repeat < 2; ++repeat) proteins.add({.sequence_key = 10}, model);
    EXPECT_FALSE(closes_out("LLVWFAGR"));
    proteins.add({.sequence_key = 20}, model);
    EXPECT_TRUE(closes_out("LLVWFAGR"));
    EXPECT_FALSE(closes_out("LLVWFAGR", 200));
    EXPECT_FALSE(closes_out("GGYYEEAAK"));
}

TEST_F(ProteinsOfARun, RaiseTheExpectationOfAPrecursorAsFarAsItFitsTheirPeptides) {
    const auto expectation = [&](std::string_view sequence, double off_ppm = 0, Seconds late_s = 0) {
        const auto [mass, time_s] = eluting(sequence);
        return proteins.expectation(mass * (1 + 1e-6 * off_ppm), time_s + late_s);
    };
    EXPECT_EQ(expectation("LLVWFAGR"), 0);
    proteins.add({.sequence_key = 10}, model);
    const float fitting = expectation("LLVWFAGR");
    EXPECT_GT(fitting, 2);
    EXPECT_LT(expectation("LLVWFAGR", 4), fitting - 1);
    EXPECT_LT(expectation("LLVWFAGR", 0, 200), fitting - 1);
    EXPECT_LT(expectation("LLVWFAGRSTNQEDK"), fitting - 1);
    EXPECT_EQ(expectation("LLVWFAGR", 20), 0);
    EXPECT_EQ(expectation("GGYYEEAAK"), 0);
}

}  // namespace
}  // namespace ionpilot::test
