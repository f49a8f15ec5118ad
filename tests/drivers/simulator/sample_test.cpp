#include "simulator/sample/sample.h"

#include <numeric>
#include <set>

#include <gmock/gmock.h>

#include "chemistry/alphabet.h"
#include "simulator/sample/proteome.h"
#include "support/input_error.h"

namespace ionpilot::simulator {
namespace {

std::size_t count_analytes(const Sample& sample, bool (*counts)(const Analyte&)) {
    return static_cast<std::size_t>(std::ranges::count_if(sample.analytes, counts));
}

TEST(Chance, DrawsTheMomentsOfItsDistributions) {
    constexpr int draws = 40'000;
    Chance chance(1);
    const auto moments = [&](const auto& draw) {
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < draws; ++i) {
            const double value = draw();
            sum += value;
            squares += value * value;
        }
        return std::pair(sum / draws, squares / draws - sum * sum / draws / draws);
    };
    using testing::DoubleNear;
    EXPECT_THAT(moments([&] { return chance.normal(); }),
                testing::Pair(DoubleNear(0, 0.02), DoubleNear(1, 0.03)));
    EXPECT_THAT(moments([&] { return chance.poisson(2.5); }),
                testing::Pair(DoubleNear(2.5, 0.04), DoubleNear(2.5, 0.1)));
    EXPECT_THAT(moments([&] { return chance.poisson(100); }),
                testing::Pair(DoubleNear(100, 0.2), DoubleNear(100, 3)));
}

TEST(Sample, SpansFiveOrdersOfMagnitudeAndHoldsOnlySomeOfALargeProteome) {
    const Sample sample(generate_proteome(400), {.most_proteins = 300}, 1);
    std::vector<double> present = sample.abundances;
    std::erase(present, 0);
    EXPECT_EQ(present.size(), 300);
    EXPECT_GT(std::ranges::max(present) / std::ranges::min(present), 1e5);
}

TEST(Sample, HoldsPeptidesOfItsProteinsAndSpeciesThatAreNot) {
    const std::vector<Protein> proteins = generate_proteome(30);
    const Sample sample(proteins, {}, 2);
    std::set<std::uint64_t> identities;
    for (const Analyte& analyte : sample.analytes) {
        EXPECT_TRUE(identities.insert(analyte.identity).second);
        for (const Chain& chain : analyte.chains) {
            EXPECT_EQ(proteins[chain.protein].sequence.find(chain.sequence) != std::string::npos,
                      analyte.kind == AnalyteKind::peptide);
        }
    }
    EXPECT_GT(count_analytes(sample, [](const Analyte& a) { return a.kind == AnalyteKind::foreign; }), 50);
    EXPECT_GT(count_analytes(sample, [](const Analyte& a) { return a.kind == AnalyteKind::background; }), 50);
    EXPECT_GT(count_analytes(sample,
                             [](const Analyte& a) { return !a.chains.empty() && a.chains[0].oxidised >= 0; }),
              10);
    EXPECT_GT(count_analytes(sample,
                             [](const Analyte& a) {
                                 return !a.chains.empty() &&
                                        std::ranges::count(a.chains[0].sequence, 'K') > 1;
                             }),
              10);
}

TEST(Sample, WeighsModifiedPeptidesAsTheSearchDoes) {
    const Sample sample(generate_proteome(10), {.phosphopeptides = 0.5, .tag = IsobaricTag::tmtpro16}, 3);
    const std::vector fixed{Modification::parse("Carbamidomethyl@C"), Modification::parse("TMTpro@K"),
                            Modification::parse("TMTpro@N-term")};
    const std::vector variable{Modification::parse("Oxidation@M"), Modification::parse("Phospho@STY")};
    const Alphabet alphabet(fixed, variable);
    int phosphopeptides = 0;
    for (const Analyte& analyte : sample.analytes) {
        if (analyte.chains.empty()) continue;
        const Chain& chain = analyte.chains.front();
        std::string proforma;
        for (int i = 0; i < static_cast<int>(chain.sequence.size()); ++i) {
            proforma += chain.sequence[i] + std::string(i == chain.oxidised         ? "[Oxidation]"
                                                        : i == chain.phosphorylated ? "[Phospho]"
                                                                                    : "");
        }
        phosphopeptides += chain.phosphorylated >= 0 ? 1 : 0;
        EXPECT_NEAR(analyte.mass, alphabet.mass(alphabet.parse(proforma)), 1e-4) << proforma;
    }
    EXPECT_GT(phosphopeptides, 20);
}

TEST(Sample, GivesRegulatedProteinsKnownRatios) {
    const Sample sample(generate_proteome(100), {.regulated_proteins = 0.5, .tag = IsobaricTag::tmt10}, 4);
    int regulated = 0;
    for (const ChannelShares& shares : sample.channels) {
        EXPECT_NEAR(std::reduce(shares.begin(), shares.begin() + 10), 1, 1e-5);
        const double log_ratio = std::abs(std::log2(shares[9] / shares[0]));
        EXPECT_TRUE(log_ratio == 0 || (log_ratio >= 1 && log_ratio <= 3)) << log_ratio;
        regulated += log_ratio > 0 ? 1 : 0;
    }
    EXPECT_NEAR(regulated, 50, 15);
}

TEST(Sample, LinksPairsOfLysines) {
    const Sample sample(generate_proteome(30), {.cross_links = 0.5, .linker = CrossLinker::dsso}, 5);
    const Alphabet alphabet(std::vector{Modification::parse("Carbamidomethyl@C")}, {});
    int links = 0;
    for (const Analyte& analyte : sample.analytes) {
        if (analyte.kind != AnalyteKind::cross_link) continue;
        ++links;
        Mass mass = 158.003765;
        for (const Chain& chain : analyte.chains) {
            EXPECT_EQ(chain.sequence.at(chain.linked), 'K');
            mass += alphabet.mass(alphabet.parse(chain.sequence));
        }
        EXPECT_NEAR(analyte.mass, mass, 1e-4);
    }
    EXPECT_GT(links, 20);
}

TEST(Sample, NeedsProteinsThatGivePeptides) {
    const std::vector<Protein> proteins{{"short", "", "AKAK"}};
    EXPECT_THAT([&] { Sample(proteins, {.foreign_peptides = 0}, 1); },
                test::refuses_with("no tryptic peptide"));
}

}  // namespace
}  // namespace ionpilot::simulator
