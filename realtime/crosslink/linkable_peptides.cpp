#include "crosslink/linkable_peptides.h"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "base/input_error.h"
#include "chemistry/residue.h"
#include "index/digest.h"
#include "index/forms.h"
#include "index/supplied_decoys.h"

namespace ionpilot {
namespace {

/// A sequence, with I the same as L, and all the places where it occurs.
struct Occurrences {
    std::string_view sequence;
    DigestProduct first;  ///< With the ends of a protein that any of them has.
    std::vector<ProteinId> proteins;
};
using Sequences = std::map<std::string, Occurrences>;

[[noreturn]] void refuse_too_many_linkable() {
    throw InputError(
        fmt::format("there are over {} peptides and decoys to link; give the proteins of the sample only, or "
                    "reduce search.missed_cleavages or search.variable_mods",
                    LinkablePeptides::max_size));
}

std::string with_leucine(std::string sequence) {
    std::ranges::transform(sequence, sequence.begin(), fold_isoleucine);
    return sequence;
}

Sequences digest_for_links(std::span<const Protein* const> proteins, const SearchSpace& space) {
    Sequences sequences;
    std::vector<DigestProduct> products;
    for (ProteinId id = 0; id < proteins.size(); ++id) {
        digest(proteins[id]->sequence, space, products);
        for (const DigestProduct& product : products) {
            const std::string_view sequence =
                std::string_view(proteins[id]->sequence).substr(product.start, product.length);
            if (peptide_mass(sequence) > space.max_mass) continue;
            Occurrences& known =
                sequences.try_emplace(with_leucine(std::string(sequence)), Occurrences{sequence, product})
                    .first->second;
            known.first.starts_protein |= product.starts_protein;
            known.first.ends_protein |= product.ends_protein;
            if (known.proteins.empty() || known.proteins.back() != id) known.proteins.push_back(id);
        }
        if (sequences.size() > LinkablePeptides::max_size) refuse_too_many_linkable();
    }
    return sequences;
}

using SiteFlags = StaticVector<bool, max_peptide_length>;

/// Heavy isotopes leave a side chain as reactive as it was.
bool has_a_free_side_chain(const Alphabet::Symbol& symbol, const Alphabet& alphabet) {
    return symbol.side_chain == Alphabet::unmodified ||
           alphabet.modification(symbol.side_chain).name.starts_with("Label:");
}

SiteFlags sites_of(const Peptide& form, const DigestProduct& place, const CrosslinkSettings& settings,
                   const PeptideIndex& index) {
    SiteFlags sites;
    for (const ResidueCode code : form) {
        const Alphabet::Symbol& symbol = index.alphabet()[code];
        sites.push_back(settings.sites.find(symbol.letter) != std::string::npos &&
                        has_a_free_side_chain(symbol, index.alphabet()));
    }
    // The enzyme would not have cut after a linked residue.
    if (!place.ends_protein && index.space().enzyme.cuts_between(index.alphabet()[form.back()].letter, 'A'))
        sites.back() = false;
    if (settings.protein_n_terminus && place.starts_protein &&
        index.alphabet()[form.front()].n_term == Alphabet::unmodified)
        sites.front() = true;
    return sites;
}

/// Whether a residue could be linked but for a fixed modification.
bool is_blocked_site(const Alphabet::Symbol& symbol, const CrosslinkSettings& settings,
                     const Alphabet& alphabet) {
    return settings.sites.find(symbol.letter) != std::string::npos &&
           !has_a_free_side_chain(symbol, alphabet) &&
           symbol.side_chain ==
               alphabet[alphabet.choices(symbol.letter, Alphabet::Place::inside).front()].side_chain;
}

ResidueCode without_side_chain_modification(ResidueCode code, PeptideIndex& index) {
    const Alphabet::Symbol symbol = index.alphabet()[code];
    std::optional<Modification> end;
    if (const auto id = std::max(symbol.n_term, symbol.c_term); id != Alphabet::unmodified) {
        end = index.alphabet().modification(id);
        end->site =
            id == symbol.n_term ? Modification::Site::peptide_n_term : Modification::Site::peptide_c_term;
        end->residues = symbol.letter;
    }
    const ResidueCode bare = index.add_residue(symbol.letter, std::nullopt, end);
    if (bare == 0)
        throw InputError("there are too many kinds of residue to link; reduce search.variable_mods");
    return bare;
}

/// The form as it is, and then with the linker in the place of each fixed modification in turn.
template <typename Visit>
void for_each_linkable_form(const Peptide& form, const DigestProduct& place,
                            const CrosslinkSettings& settings, PeptideIndex& index, const Visit& visit) {
    visit(form, sites_of(form, place, settings, index));
    for (std::size_t site = 0; site < form.size(); ++site) {
        if (!is_blocked_site(index.alphabet()[form[site]], settings, index.alphabet())) continue;
        Peptide freed = form;
        freed[site] = without_side_chain_modification(form[site], index);
        SiteFlags sites = sites_of(freed, place, settings, index);
        for (std::size_t i = 0; i < sites.size(); ++i) sites[i] = sites[i] && i == site;
        visit(freed, sites);
    }
}

std::uint64_t as_bits(const SiteFlags& sites) {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < sites.size(); ++i) bits |= std::uint64_t{sites[i]} << i;
    return bits;
}

}  // namespace

LinkablePeptides::LinkablePeptides(std::span<const Protein> proteins, const CrosslinkSettings& settings,
                                   PeptideIndex& index)
    : linker_(settings.linker()) {
    SearchSpace space = index.space();
    space.min_length = settings.min_length;
    ++space.missed_cleavages;
    const std::vector<const Protein*> targets = without_supplied_decoys(proteins);
    protein_count_ = targets.size();
    const Sequences sequences = digest_for_links(targets, space);
    const Alphabet& alphabet = index.alphabet();
    const DecoyOrders& orders = index.decoy_orders();

    for (const auto& entry : sequences) {
        const Occurrences& found = entry.second;
        const bool has_decoy = !sequences.contains(orders.apply(1, entry.first));
        // Set n is protein n alone.
        const ProteinSetId set =
            found.proteins.size() == 1 ? found.proteins.front() : index.add_protein_set(found.proteins);
        Forms forms(alphabet, found.sequence, found.first.starts_protein, found.first.ends_protein);
        const auto add_with_decoy = [&](const Peptide& form, const SiteFlags& sites) {
            Linkable peptide{.mass = alphabet.mass(form),
                             .sites = as_bits(sites),
                             .protein_set = set,
                             .start = static_cast<std::uint32_t>(found.first.start)};
            if (peptide.sites == 0) return;
            add(peptide, form);
            peptide.decoy = true;
            peptide.sites = as_bits(orders.apply(1, sites));
            if (has_decoy) add(peptide, orders.apply(1, form));
        };
        forms.for_each(space.max_variable_mods, [&](const Peptide& form) {
            for_each_linkable_form(form, found.first, settings, index, add_with_decoy);
        });
    }
    if (peptides_.empty())
        throw InputError("no peptide has a residue to link; check crosslink.sites and the FASTA");

    // A search reads them in this order.
    std::ranges::stable_sort(peptides_, {}, &Linkable::mass);
    std::vector<ResidueCode> in_order;
    in_order.reserve(residues_.size());
    for (Linkable& peptide : peptides_) {
        const std::span<const ResidueCode> codes = residues(peptide);
        peptide.first_residue = static_cast<std::uint32_t>(in_order.size());
        in_order.insert(in_order.end(), codes.begin(), codes.end());
    }
    residues_ = std::move(in_order);
}

void LinkablePeptides::add(Linkable peptide, const Peptide& form) {
    if (peptides_.size() == max_size) refuse_too_many_linkable();
    peptide.first_residue = static_cast<std::uint32_t>(residues_.size());
    peptide.length = static_cast<std::uint8_t>(form.size());
    peptides_.push_back(peptide);
    residues_.insert(residues_.end(), form.begin(), form.end());
}

std::span<const Linkable> LinkablePeptides::between(Mass low, Mass high) const noexcept {
    const auto first = std::ranges::lower_bound(peptides_, low, {}, &Linkable::mass);
    return {first, std::ranges::upper_bound(first, peptides_.end(), high, {}, &Linkable::mass)};
}

Peptide LinkablePeptides::form(const Linkable& peptide) const noexcept {
    Peptide form;
    for (const ResidueCode code : residues(peptide)) form.push_back(code);
    return form;
}

}  // namespace ionpilot
