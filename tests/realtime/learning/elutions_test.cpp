#include "learning/elutions.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "realtime/learning/simulated_matches.h"

namespace ionpilot {
namespace {

/// A column that follows another scale than the model starts from, with no discount for length: that of Guo
/// et al., J. Chromatogr. 1986, 359, 499, at pH 2.
RunTime time_on_column(const std::string& sequence) {
    static const std::map<char, double> scale{{'A', 2.0},  {'D', 0.2}, {'E', 1.1},  {'F', 8.1},  {'G', -0.2},
                                              {'H', -2.1}, {'I', 7.4}, {'K', -2.1}, {'L', 8.1},  {'N', -0.6},
                                              {'P', 2.0},  {'Q', 0.0}, {'R', -0.6}, {'S', -0.2}, {'T', 0.6},
                                              {'V', 5.0},  {'W', 8.8}, {'Y', 4.5}};
    double sum = 0;
    for (const char letter : sequence) sum += scale.at(letter);
    return 900 + 60 * sum;
}

class ElutionsTest : public testing::Test {
protected:
    /// Adds as many right matches as wrong ones, at the times that `time_of` gives the right ones.
    void run(int peptides, const auto& time_of) {
        for (int i = 0; i < peptides; ++i) {
            const std::string sequence = test::random_sequence(random);
            const RunTime time_s = time_of(sequence);
            elutions->add(test::match_of(sequence, 1e-6), time_s, true);
            elutions->add(test::match_of(test::random_sequence(random), 1), time_s, false);
        }
    }

    /// The median, over new peptides.
    double miss_s(const RetentionModel& model) {
        std::vector<double> misses(301);
        for (double& miss : misses) {
            const std::string sequence = test::random_sequence(random);
            miss = std::abs(model.time_of(alphabet.parse(sequence), alphabet).value() -
                            time_on_column(sequence));
        }
        std::ranges::sort(misses);
        return misses[misses.size() / 2];
    }

    Random random{2};
    const Alphabet& alphabet = test::small_index().alphabet();
    std::unique_ptr<Elutions> elutions = std::make_unique<Elutions>(alphabet);
};

TEST_F(ElutionsTest, PredictsNewPeptidesBetterAsItLearnsTheColumn) {
    run(40, time_on_column);
    const double early = miss_s(elutions->fit());
    run(3 * Elutions::max_peptides, time_on_column);
    const double late = miss_s(elutions->fit());
    // The peptides elute over about an hour.
    EXPECT_LT(early, 240);
    EXPECT_LT(late, 60);
    EXPECT_LT(late, early / 2);
}

TEST_F(ElutionsTest, FavoursAPeptideAtItsOwnTimeAndPenalisesItAtAnother) {
    run(500, time_on_column);
    const RetentionModel model = elutions->fit();
    const std::string sequence = "ALDEFGSTVLNK";
    const Peptide peptide = alphabet.parse(sequence);
    EXPECT_LT(model.error(peptide, alphabet, time_on_column(sequence)), -1);
    EXPECT_GT(model.error(peptide, alphabet, time_on_column(sequence) + 900), 2);
    EXPECT_EQ(model.error(peptide, alphabet, 0), 0);
}

TEST_F(ElutionsTest, PredictsWhatHasYetToElute) {
    for (int i = 0; i < 1000; ++i) {
        const std::string sequence = test::random_sequence(random);
        if (time_on_column(sequence) < 2700)
            elutions->add(test::match_of(sequence, 1e-6), time_on_column(sequence), true);
    }
    const std::string late = "ALDEFGLTVLNFK";
    ASSERT_GT(time_on_column(late), 3600);
    EXPECT_NEAR(elutions->fit().time_of(alphabet.parse(late), alphabet).value(), time_on_column(late), 300);
}

TEST_F(ElutionsTest, SaysNothingWithoutTimesOrWithFewPeptides) {
    run(500, [](const std::string&) { return 0.0; });
    run(Elutions::least_peptides - 1, time_on_column);
    const Peptide peptide = alphabet.parse("LLLFFFWWK");
    EXPECT_EQ(elutions->fit().error(peptide, alphabet, 1000), 0);
    EXPECT_FALSE(elutions->fit().time_of(peptide, alphabet));
}

TEST_F(ElutionsTest, SaysNextToNothingWhenTimeIsUnrelatedToThePeptide) {
    run(500, [&](const std::string&) { return random.uniform(1, 3600); });
    const RetentionModel model = elutions->fit();
    double sum = 0;
    for (int i = 0; i < 200; ++i)
        sum += std::abs(
            model.error(alphabet.parse(test::random_sequence(random)), alphabet, random.uniform(1, 3600)));
    EXPECT_LT(sum / 200, 0.2);
    EXPECT_FALSE(model.time_of(alphabet.parse("LLLFFFWWK"), alphabet));
}

TEST_F(ElutionsTest, CopesWithOneTimeForEveryScan) {
    run(100, [](const std::string&) { return 60.0; });
    EXPECT_LT(std::abs(elutions->fit().error(alphabet.parse("ALDEFGSTVLNK"), alphabet, 60)), 0.5);
}

TEST_F(ElutionsTest, IsNotDrawnToAPeptideByItsRepeats) {
    run(100, time_on_column);
    const Match stray = test::match_of("LLLFFFWWK", 1e-6);
    elutions->add(stray, 1000, true);
    const float once =
        elutions->fit().excess_hydrophobicity(RetentionModel::terms_of(stray.peptide, alphabet), 1000);
    for (int i = 0; i < 200; ++i) elutions->add(stray, 1000, true);
    EXPECT_EQ(elutions->fit().excess_hydrophobicity(RetentionModel::terms_of(stray.peptide, alphabet), 1000),
              once);
}

}  // namespace
}  // namespace ionpilot
