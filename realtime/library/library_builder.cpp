#include "library/library_builder.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "base/input_error.h"
#include "chemistry/residue.h"
#include "index/forms.h"
#include "library/peak_naming.h"
#include "search/retention_model.h"

namespace ionpilot {
namespace {

constexpr std::size_t least_library_ions = 3;

FixedMass summed_mass(const Peptide& peptide, const CodeMasses& masses) {
    FixedMass sum = 0;
    for (const ResidueCode code : peptide) sum += masses[code];
    return sum;
}

std::optional<Modification> modification_at(const LibraryEntry& entry, int position, Modification::Site site,
                                            char letter) {
    const auto found = std::ranges::find(entry.modifications, position, &PlacedModification::position);
    if (found == entry.modifications.end()) return std::nullopt;
    return Modification{found->name, found->mass, site, std::string(1, letter)};
}

}  // namespace

LibraryBuilder::LibraryBuilder(PeptideIndex& index) : index_(index) {
    for (ProteinId protein = 0; protein < index.protein_count(); ++protein)
        proteins_.emplace(index.accession(protein), protein);
}

std::string_view LibraryBuilder::add(const LibraryEntry& entry) {
    const std::size_t length = entry.sequence.size();
    if (length < min_peptide_length || length > max_peptide_length)
        return "a peptide of under 5 or over 64 residues";
    if (entry.charge > std::numeric_limits<std::uint8_t>::max()) return "a charge over 255";
    if (library_.spectra_.size() == max_spectra)
        throw InputError("the libraries hold over 50 million spectra; use smaller ones");
    const std::optional<Peptide> peptide = spell(entry);
    if (!peptide)
        return "a peptide whose modifications are impossible, or beyond the 255 kinds of residue of one "
               "search";
    const Alphabet& alphabet = index_.alphabet();
    if (alphabet.mass(*peptide) > max_peptide_mass) return "a peptide of over 12 kDa";
    const std::vector<ObservedIon> ions = name_peaks(entry, *peptide, alphabet);
    if (ions.size() < least_library_ions)
        return "a spectrum with under three peaks that are a, b or y ions of its peptide";

    if (entry.retention)
        timed_.push_back({library_.spectra_.size(), *entry.retention,
                          RetentionModel().hydrophobicity(RetentionModel::terms_of(*peptide, alphabet))});
    const std::optional<ProteinSetId> known = set_in_fasta(entry);
    library_.spectra_.push_back(
        {.mass = summed_mass(*peptide, index_.masses()),
         .protein_set =
             known ? *known : set_of(entry.proteins.empty() ? std::vector{entry.sequence} : entry.proteins),
         .first_residue = static_cast<std::uint32_t>(library_.residues_.size()),
         .first_ion = static_cast<std::uint32_t>(library_.ions_.size()),
         .length = static_cast<std::uint8_t>(length),
         .ion_count = static_cast<std::uint8_t>(ions.size()),
         .charge = static_cast<std::uint8_t>(entry.charge)});
    library_.residues_.insert(library_.residues_.end(), peptide->begin(), peptide->end());
    library_.ions_.insert(library_.ions_.end(), ions.begin(), ions.end());
    return {};
}

std::optional<Peptide> LibraryBuilder::spell(const LibraryEntry& entry) {
    using Site = Modification::Site;
    const auto length = static_cast<int>(entry.sequence.size());
    Peptide peptide;
    for (int i = 0; i < length; ++i) {
        const char letter = entry.sequence[static_cast<std::size_t>(i)];
        std::optional<Modification> at_end;
        if (i == 0)
            at_end = modification_at(entry, PlacedModification::n_terminus, Site::peptide_n_term, letter);
        if (i + 1 == length) at_end = modification_at(entry, length, Site::peptide_c_term, letter);
        const ResidueCode code =
            index_.add_residue(letter, modification_at(entry, i, Site::residue, letter), at_end);
        if (code == 0) return std::nullopt;
        peptide.push_back(code);
    }
    return peptide;
}

/// A peptide has the same proteins whether the library or the FASTA identifies it.
std::optional<ProteinSetId> LibraryBuilder::set_in_fasta(const LibraryEntry& entry) const {
    if (index_.form_count() == 0) return std::nullopt;
    const Alphabet& alphabet = index_.alphabet();
    const Peptide plain = Forms(alphabet, entry.sequence, false, false).plain();
    if (alphabet.mass(plain) > max_peptide_mass) return std::nullopt;
    const FixedMass mass = summed_mass(plain, index_.masses());
    const BlockRange blocks = index_.blocks_between(mass, mass);
    const auto same_letter = [&](ResidueCode a, ResidueCode b) {
        return fold_isoleucine(alphabet[a].letter) == fold_isoleucine(alphabet[b].letter);
    };
    for (FormId form = blocks.begin * block_lanes;
         form < std::min<std::uint64_t>(blocks.end * block_lanes, index_.form_count()); ++form) {
        const BlockHead& head = index_.head(form / block_lanes);
        if (same_letter(head.first[form % block_lanes], plain.front()) &&
            std::ranges::equal(index_.form(form), plain, same_letter))
            return index_.tag(form).protein_set;
    }
    return std::nullopt;
}

ProteinSetId LibraryBuilder::set_of(const std::vector<std::string>& accessions) {
    std::vector<ProteinId> members;
    for (const std::string& accession : accessions) {
        const auto [place, is_new] = proteins_.try_emplace(accession);
        if (is_new) place->second = index_.add_protein(accession);
        members.push_back(place->second);
    }
    std::ranges::sort(members);
    members.erase(std::unique(members.begin(), members.end()), members.end());
    const auto [place, is_new] = sets_.try_emplace(members);
    if (is_new) place->second = index_.add_protein_set(members);
    return place->second;
}

/// The times are given the mean and the spread of the peptides' predicted hydrophobicity, which puts all
/// files on about one scale.
void LibraryBuilder::end_file() {
    const auto mean_and_spread = [&](double Timed::*field) {
        const auto count = static_cast<double>(timed_.size());
        double mean = 0;
        double variance = 0;
        for (const Timed& each : timed_) mean += each.*field / count;
        for (const Timed& each : timed_) variance += (each.*field - mean) * (each.*field - mean) / count;
        return std::pair(mean, std::sqrt(variance));
    };
    const auto [time_mean, time_spread] = mean_and_spread(&Timed::retention);
    const auto [mean, spread] = mean_and_spread(&Timed::predicted);
    // Some programs fill the column with one value for "not known".
    if (std::isfinite(time_spread) && time_spread > 1e-6 * (1 + std::abs(time_mean))) {
        for (const Timed& each : timed_)
            library_.spectra_[each.spectrum].hydrophobicity =
                static_cast<float>(mean + (each.retention - time_mean) / time_spread * spread);
    }
    timed_ = {};
}

SpectralLibrary LibraryBuilder::finish() && {
    drop_repeats();
    mark_void_decoys();
    // A search reads neighbours in mass together, so their residues and ions are made neighbours too.
    SpectralLibrary sorted;
    sorted.residues_.reserve(library_.residues_.size());
    sorted.ions_.reserve(library_.ions_.size());
    for (LibrarySpectrum& spectrum : library_.spectra_) {
        const Peptide peptide = library_.peptide(spectrum);
        const std::span<const ObservedIon> ions = library_.ions(spectrum);
        spectrum.first_residue = static_cast<std::uint32_t>(sorted.residues_.size());
        spectrum.first_ion = static_cast<std::uint32_t>(sorted.ions_.size());
        sorted.residues_.insert(sorted.residues_.end(), peptide.begin(), peptide.end());
        sorted.ions_.insert(sorted.ions_.end(), ions.begin(), ions.end());
        sorted.masses_.push_back(spectrum.mass);
    }
    sorted.spectra_ = std::move(library_.spectra_);
    return sorted;
}

void LibraryBuilder::drop_repeats() {
    const auto identity = [&](const LibrarySpectrum& spectrum) {
        return std::tuple(
            spectrum.mass, spectrum.charge,
            std::string_view(reinterpret_cast<const char*>(&library_.residues_[spectrum.first_residue]),
                             spectrum.length));
    };
    std::vector<LibrarySpectrum>& spectra = library_.spectra_;
    std::ranges::stable_sort(spectra, {}, identity);
    spectra.erase(std::ranges::unique(spectra, {}, identity).begin(), spectra.end());
}

void LibraryBuilder::mark_void_decoys() {
    const Alphabet& alphabet = index_.alphabet();
    std::unordered_set<std::uint64_t> targets(library_.spectra_.size());
    for (const LibrarySpectrum& spectrum : library_.spectra_)
        targets.insert(alphabet.sequence_key(library_.peptide(spectrum)));
    for (LibrarySpectrum& spectrum : library_.spectra_) {
        for (int order = 1; order < index_.decoy_orders().count(); ++order) {
            if (targets.contains(
                    alphabet.sequence_key(index_.decoy_orders().apply(order, library_.peptide(spectrum)))))
                spectrum.void_decoys |= 1U << (order - 1);
        }
    }
}

}  // namespace ionpilot
