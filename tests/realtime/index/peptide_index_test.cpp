#include "index/peptide_index.h"

#include <map>
#include <set>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "chemistry/mass.h"
#include "index/digest.h"
#include "index/forms.h"
#include "index/index_builder.h"
#include "support/index_in_memory.h"
#include "support/input_error.h"

namespace ionpilot {
namespace {

using ProteinsByForm = std::map<std::string, std::set<ProteinId>>;

std::string with_leucines(std::string text) {
    std::ranges::replace(text, 'I', 'L');
    return text;
}

ProteinsByForm forms_one_by_one(const std::vector<Protein>& proteins, const SearchSpace& space) {
    const Alphabet alphabet(space.fixed_mods, space.variable_mods);
    ProteinsByForm expected;
    std::vector<DigestProduct> products;
    for (ProteinId id = 0; id < proteins.size(); ++id) {
        digest(proteins[id].sequence, space, products);
        for (const DigestProduct& product : products) {
            Forms(alphabet, proteins[id].sequence.substr(product.start, product.length),
                  product.starts_protein, product.ends_protein)
                .for_each(space.max_variable_mods, [&](const Peptide& form) {
                    const Mass mass = alphabet.mass(form);
                    if (space.min_mass <= mass && mass <= space.max_mass)
                        expected[with_leucines(alphabet.proforma(form))].insert(id);
                });
        }
    }
    return expected;
}

TEST(PeptideIndex, HoldsEveryFormOnceInOrderOfMassWithItsProteins) {
    std::vector<Protein> proteins = test::random_proteins(2, 8);
    proteins.push_back({"twin", "a part of P1", with_leucines(proteins[0].sequence.substr(0, 200))});
    const SearchSpace space{
        .min_mass = 900,
        .max_mass = 2500,
        .variable_mods = {Modification::parse("Phospho@ST"), Modification::parse("Glu->pyro-Glu@N-term E")},
        .max_variable_mods = 2};
    const test::IndexInMemory index(proteins, space);

    ProteinsByForm held;
    Mass previous = 0;
    for (FormId id = 0; id < index->form_count(); ++id) {
        const Peptide form = index->form(id);
        EXPECT_GE(index->alphabet().mass(form), previous - 1e-3);
        previous = index->alphabet().mass(form);
        const auto members = index->proteins(index->tag(id).protein_set);
        held[with_leucines(index->alphabet().proforma(form))] = {members.begin(), members.end()};
    }
    EXPECT_EQ(held.size(), index->form_count());
    EXPECT_EQ(held, forms_one_by_one(proteins, space));
    EXPECT_EQ(index->accession(8), "twin");
    EXPECT_EQ(index->description(8), "a part of P1");
}

RC_GTEST_PROP(PeptideIndex, FindsTheBlocksOfEveryFormInAWindow, ()) {
    static const test::IndexInMemory index(test::random_proteins(3, 10));
    const Mass low = *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, 520'000)) / 100.0;
    const Mass high = low + *rc::gen::inRange(0, 5000) / 100.0;
    const BlockRange blocks = index->blocks_between(to_fixed(low), to_fixed(high));
    std::size_t inside = 0;
    for (FormId id = 0; id < index->form_count(); ++id) {
        const Mass mass = index->alphabet().mass(index->form(id)) - water_mass;
        if (mass < low + 1e-3 || mass > high - 1e-3) continue;
        ++inside;
        RC_ASSERT(blocks.begin <= id / block_lanes && id / block_lanes < blocks.end);
    }
    RC_ASSERT(blocks.end - blocks.begin <= inside / block_lanes + 2);
}

TEST(PeptideIndex, RefusesBytesThatAreDamagedCutOrForAnotherSpace) {
    test::IndexInMemory index(test::random_proteins(4, 2));
    const std::span<std::byte> bytes = index.bytes();
    EXPECT_THAT([&] { PeptideIndex(bytes, {.missed_cleavages = 1}); },
                test::refuses_with("another search space"));
    EXPECT_THAT([&] { PeptideIndex(bytes.first(bytes.size() - 64), {}); }, test::refuses_with("cut short"));
    EXPECT_THAT([&] { PeptideIndex(bytes.first(10), {}); }, test::refuses_with("cut short"));
    for (std::size_t at = 0; at < bytes.size(); at += 61) {
        bytes[at] ^= std::byte{0x10};
        EXPECT_THAT([&] { PeptideIndex(bytes, {}); }, test::refuses_with("damaged")) << at;
        bytes[at] ^= std::byte{0x10};
    }
}

TEST(BuildIndex, RefusesASpaceOverTheLimitBeforeWritingAndSaysWhatToReduce) {
    const ByteSink sink = [](std::span<const std::byte>) { FAIL() << "nothing should be written"; };
    const auto build = [&](const SearchSpace& space) {
        return [&sink, space] { build_index(test::random_proteins(5, 20), space, 200'000, sink); };
    };
    EXPECT_THAT(build({.specificity = Specificity::none}), test::refuses_with("search.specificity"));
    EXPECT_THAT(build({.variable_mods = {Modification::parse("Phospho@STY")}}),
                test::refuses_with("search.max_variable_mods"));
}

TEST(BuildIndex, RefusesProteinsThatGiveNoPeptide) {
    const std::vector<Protein> proteins{{"short", "", "AKAK"}};
    EXPECT_THAT([&] { test::IndexInMemory{proteins}; }, test::refuses_with("no peptide of 7 to 50 residues"));
}

}  // namespace
}  // namespace ionpilot
