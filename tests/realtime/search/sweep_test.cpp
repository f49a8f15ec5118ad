#include "search/sweep.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/random.h"
#include "support/index_in_memory.h"
#include "support/simd_targets.h"

namespace ionpilot {
namespace {

/// Between them they take each of the kernel's ways to find a residue's mass, and each kind of decoy.
const PeptideIndex& sweep_index(std::size_t which) {
    static const std::vector<Protein> proteins = test::random_proteins(6, 30);
    static const std::array<test::IndexInMemory, 3> indexes{
        test::IndexInMemory(proteins),
        test::IndexInMemory(proteins, {.max_length = 64,
                                       .max_mass = max_peptide_mass,
                                       .fixed_mods = {Modification::parse("TMTpro@N-term")},
                                       .decoys_per_target = 4}),
        test::IndexInMemory(proteins, {.variable_mods = {Modification::parse("Methyl@ACDEFGHKNQ")},
                                       .max_variable_mods = 1,
                                       .decoys = DecoyKind::shuffled})};
    return *indexes.at(which);
}

RC_GTEST_PROP(Sweep, AgreesWithTheScalarOneOnEveryInstructionSet, (std::uint64_t seed)) {
    Random random(seed);
    const int cell_shift = 14 + static_cast<int>(random.below(3));
    std::vector<std::uint8_t> evidence((to_fixed(max_peptide_mass) >> cell_shift) + 4);
    for (std::size_t i = 0; i < evidence.size(); i += 1 + random.below(8))
        evidence[i] = static_cast<std::uint8_t>(random.next());
    const FixedMass low = to_fixed(random.uniform(0, 6000));
    const Sweep sweep{.index = sweep_index(random.below(3)),
                      .low = low,
                      .high = low + to_fixed(random.uniform(0, 100)),
                      .evidence = evidence.data(),
                      .cell_shift = cell_shift,
                      .bond_cost = static_cast<int>(random.below(80)),
                      .prior = -static_cast<int>(random.below(20))};
    const std::size_t size = 1 + random.below(Shortlist::max_size);

    Shortlist expected;
    expected.reset(size);
    const std::uint32_t targets = run_scalar_sweep(sweep, expected);
    RC_TAG(targets > size);
    test::on_every_simd_target([&] {
        Shortlist shortlist;
        shortlist.reset(size);
        RC_ASSERT(run_sweep(sweep, shortlist) == targets);
        RC_ASSERT(std::ranges::equal(shortlist.candidates(), expected.candidates()));
    });
}

RC_GTEST_PROP(Shortlist, KeepsTheBestFormOfEachOfTheBestPeptides, (const std::vector<std::int16_t>& keys)) {
    constexpr std::size_t size = 5;
    constexpr FormId peptides = 9;
    Shortlist shortlist;
    shortlist.reset(size);
    std::vector<int> best(std::min<std::size_t>(peptides, keys.size()), std::numeric_limits<int>::min());
    for (FormId form = 0; form < keys.size(); ++form) {
        shortlist.offer({.key = keys[form], .form = form, .protein_set = form % peptides});
        best[form % peptides] = std::max<int>(best[form % peptides], keys[form]);
    }
    std::ranges::sort(best, std::greater());
    best.resize(std::min(best.size(), size));
    RC_ASSERT(std::ranges::equal(shortlist.candidates(), best, {}, &Candidate::key));
}

}  // namespace
}  // namespace ionpilot
