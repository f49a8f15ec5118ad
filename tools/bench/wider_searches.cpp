// What a large library and more proteins to link cost, each beside its plain counterpart in the same run.

#include <algorithm>
#include <memory>
#include <tuple>
#include <vector>

#include "bench/bench.h"
#include "bench/search_sets.h"
#include "crosslink/link_searcher.h"
#include "formats/fasta.h"
#include "library/library_builder.h"
#include "library/peptide_ions.h"
#include "search/searcher.h"

namespace ionpilot::bench {
namespace {

/// Forms of the index, evenly over its masses, each with its singly charged b and y ions.
SpectralLibrary library_drawn_from(const PeptideIndex& proteins, std::size_t spectra, PeptideIndex& index) {
    constexpr Mass heaviest_seen = 3500;
    const FormId forms = proteins.blocks_between(0, to_fixed(heaviest_seen)).end * block_lanes;
    const Alphabet& alphabet = proteins.alphabet();
    LibraryBuilder builder(index);
    for (std::size_t i = 0; i < spectra; ++i) {
        const auto form = static_cast<FormId>(i * forms / spectra);
        const Peptide peptide = proteins.form(form);
        LibraryEntry entry{.sequence = alphabet.letters(peptide), .charge = i % 3 == 0 ? 3 : 2};
        entry.proteins = {
            std::string(proteins.accession(proteins.proteins(proteins.tag(form).protein_set).front()))};
        const PeptideIons ions(peptide, alphabet);
        for (std::size_t residue = 0; residue < peptide.size(); ++residue) {
            if (const Alphabet::ModificationId id = alphabet[peptide[residue]].side_chain;
                id != Alphabet::unmodified)
                entry.modifications.push_back({static_cast<int>(residue), alphabet.modification(id).name,
                                               alphabet.modification(id).mass});
            for (IonId channel = 0; channel < 2 && residue + 1 < peptide.size(); ++channel)
                entry.mz.push_back(ions.mz(static_cast<IonId>(residue * channel_count) + channel));
        }
        std::ranges::sort(entry.mz);
        entry.intensity.assign(entry.mz.size(), 1);
        std::ignore = builder.add(entry);
    }
    return std::move(builder).finish();
}

void large_library(benchmark::State& state) {
    const Workload hek293(search_sets().front(), {});
    PeptideIndex alone(hek293.method.search_space);
    const SpectralLibrary library = library_drawn_from(hek293.proteins.index(), 500'000, alone);
    alone.attach(library);
    Searcher in_fasta(hek293.proteins.index(), hek293.method.search);
    Searcher in_library(alone, hek293.method.search);
    ItemTimes fasta_times(hek293.queries.size());
    ItemTimes library_times(hek293.queries.size());
    const auto search_all = [&](Searcher& searcher, ItemTimes& times) {
        for (std::size_t i = 0; i < hek293.queries.size(); ++i)
            times.time(i, [&] {
                benchmark::DoNotOptimize(
                    searcher.search(hek293.queries[i].scan.view(), hek293.queries[i].calls));
            });
    };
    for ([[maybe_unused]] const auto pass : state) {
        search_all(in_fasta, fasta_times);
        search_all(in_library, library_times);
    }
    state.counters["spectra"] = static_cast<double>(library.spectra().size());
    state.counters["library_us"] = library_times.mean_us();
    report_at_most(state, "over_fasta", library_times.mean_us() / fasta_times.mean_us(), 1);
}

/// Human proteins are added until there are `times` as many residues.
std::vector<Protein> ribosome_and_more(std::size_t times) {
    std::vector<Protein> proteins = read_fasta(data_path("crosslink/RibosomeGO.fasta"));
    std::size_t residues = 0;
    for (const Protein& protein : proteins) residues += protein.sequence.size();
    const std::size_t wanted = times * residues;
    for (const Protein& protein : read_fasta(data_path("fasta/human.fasta.gz"))) {
        if (residues >= wanted) break;
        residues += proteins.emplace_back(protein).sequence.size();
    }
    return proteins;
}

void crosslinks(benchmark::State& state) {
    const Workload ribosome({"ribosome", {"crosslink/ribosome_DSSO.mzML"}, "crosslink/RibosomeGO.fasta"}, {});
    const Method method = load_method("crosslink-dsso");
    const auto times_with = [&](const std::vector<Protein>& proteins) {
        PeptideIndex index(method.search_space);
        for (const Protein& protein : proteins)
            std::ignore = index.add_protein_set({{index.add_protein(protein.accession)}});
        const LinkablePeptides linkable(proteins, method.acquisition.crosslink, index);
        const auto searcher = std::make_unique<LinkSearcher>(linkable, index, method.search);
        ItemTimes times(ribosome.queries.size());
        for (std::size_t i = 0; i < 3 * ribosome.queries.size(); ++i) {
            const Query& query = ribosome.queries[i % ribosome.queries.size()];
            times.time(i % ribosome.queries.size(), [&] {
                benchmark::DoNotOptimize(searcher->search(query.scan.view(), query.calls, {}, {}));
            });
        }
        return times.mean_us();
    };
    for ([[maybe_unused]] const auto pass : state) {
        const double plain_us = times_with(ribosome_and_more(1));
        state.counters["link_us"] = plain_us;
        report_at_most(state, "growth", times_with(ribosome_and_more(10)) / plain_us, 10);
    }
}

BENCHMARK(large_library)->Iterations(5);
BENCHMARK(crosslinks)->Iterations(1);

}  // namespace
}  // namespace ionpilot::bench
