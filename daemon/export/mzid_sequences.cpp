#include "export/mzid_sequences.h"

#include <algorithm>

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "export/mzid_protocol.h"
#include "formats/fasta.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

std::optional<std::filesystem::path> find_exported_fasta(const Method& method, std::size_t number,
                                                         const ExportSource& source) {
    if (!source.fasta_files.empty()) return source.fasta_files[number];
    const std::filesystem::path& original = method.fasta_files[number];
    for (const std::filesystem::path& place : {source.folder / original.filename(), original})
        if (std::error_code ignored; std::filesystem::is_regular_file(place, ignored)) return place;
    return std::nullopt;
}

/// Of several, the first with the most ends that the enzyme makes. The search takes I for L, and so may list
/// a protein that spells the peptide otherwise.
std::optional<std::size_t> place_in_protein(std::string_view protein, std::string_view peptide,
                                            const Enzyme& enzyme) {
    const auto as_leucine = [](char letter) { return letter == 'I' || letter == 'J' ? 'L' : letter; };
    const auto is_cut_before = [&](std::size_t at) {
        return at == 0 || at == protein.size() || (at == 1 && protein[0] == 'M') || protein[at - 1] == '*' ||
               protein[at] == '*' || enzyme.cuts_between(protein[at - 1], protein[at]);
    };
    std::optional<std::size_t> best;
    std::pair best_merit{-1, false};
    for (std::size_t at = 0; at + peptide.size() <= protein.size(); ++at) {
        const std::string_view there = protein.substr(at, peptide.size());
        if (!std::ranges::equal(there, peptide, {}, as_leucine, as_leucine)) continue;
        const std::pair merit{int{is_cut_before(at)} + int{is_cut_before(at + peptide.size())},
                              there == peptide};
        if (merit > best_merit) best = at;
        best_merit = std::max(best_merit, merit);
    }
    return best;
}

void write_mzid_protein(PsiWriter& xml, const std::string& accession, const MzidSequences::Entry& protein,
                        std::size_t database) {
    const std::string& sequence = protein.sequence;
    xml.open("DBSequence", {{"id", mzid_id(protein)},
                            {"accession", accession},
                            {"searchDatabase_ref", mzid_database_id(database)},
                            {"length", sequence.empty() ? XmlValue() : XmlValue(sequence.size())}});
    // The schema has no letter for a stop.
    if (!sequence.empty() && sequence.find('*') == std::string::npos) xml.plain_element("Seq", sequence);
    if (!protein.description.empty()) xml.term({"MS:1001088", "protein description"}, protein.description);
    xml.close();
}

void write_mzid_peptide(PsiWriter& xml, const MzidSequences::Peptide& peptide) {
    const std::string_view sequence = peptide.row->sequence;
    xml.open("Peptide", {{"id", mzid_id(peptide)}});
    xml.plain_element("PeptideSequence", sequence);
    for (const PlacedModification& each : peptide.row->modifications) {
        const bool on_residue = each.position >= 0 && each.position < std::ssize(sequence);
        xml.element(
            "Modification",
            {{"location", each.position + 1},
             {"residues", on_residue ? sequence.substr(static_cast<std::size_t>(each.position), 1) : ""},
             {"monoisotopicMassDelta", each.mass}},
            [&] { write_modification_term(xml, each.name); });
    }
    xml.close();
}

void write_mzid_evidence(PsiWriter& xml, const MzidSequences::Entry& protein,
                         const MzidSequences::Peptide& peptide, bool decoy, const Enzyme& enzyme) {
    const std::string_view sequence = protein.sequence;
    const auto neighbour = [&](std::size_t at) {
        return at < sequence.size() && sequence[at] != '*' ? sequence.substr(at, 1) : "-";
    };
    struct {
        XmlValue start, end, pre, post;
    } place;
    if (const std::optional<std::size_t> begin = place_in_protein(sequence, peptide.row->sequence, enzyme)) {
        const std::size_t end = *begin + peptide.row->sequence.size();
        place = {*begin + 1, end, *begin == 0 ? "-" : neighbour(*begin - 1), neighbour(end)};
    }
    xml.empty_element("PeptideEvidence", {{"id", mzid_id(protein, peptide)},
                                          {"dBSequence_ref", mzid_id(protein)},
                                          {"peptide_ref", mzid_id(peptide)},
                                          {"start", place.start},
                                          {"end", place.end},
                                          {"pre", place.pre},
                                          {"post", place.post},
                                          {"isDecoy", decoy}});
}

}  // namespace

MzidSequences::MzidSequences(std::span<const MatchedSpectrum> spectra) {
    for (std::size_t i = 0; i < spectra.size(); ++i) {
        for (const PsmRow& row : spectra[i].rows) {
            const Peptide& peptide =
                peptides_.try_emplace(row.proforma, Peptide{peptides_.size() + 1, &row}).first->second;
            for (const std::string& accession : row.proteins) {
                Entry& protein =
                    proteins_.try_emplace({accession, row.decoy}, Entry{proteins_.size() + 1}).first->second;
                Evidence& evidence = protein.evidence[peptide.number];
                evidence.peptide = &peptide;
                evidence.match_ids.push_back(mzid_match_id(i, row));
            }
        }
    }
}

void MzidSequences::describe_proteins(const Method& method, const ExportSource& source) {
    if (!source.fasta_files.empty() && source.fasta_files.size() != method.fasta_files.size()) {
        throw InputError(fmt::format(
            "{}: the run searched {} FASTA files; give --fasta once for each, in the method's order",
            source.folder.string(), method.fasta_files.size()));
    }
    bool has_every_source = method.library_files.empty();
    for (std::size_t i = 0; i < method.fasta_files.size(); ++i) {
        if (const std::optional<std::filesystem::path> fasta = find_exported_fasta(method, i, source)) {
            describe_from(*fasta, i);
        } else {
            has_every_source = false;
            spdlog::warn(
                "{} is gone, so its proteins have no sequences, descriptions or peptide positions; give it "
                "with --fasta",
                printable(method.fasta_files[i].string()));
        }
    }
    const auto lacking = std::ranges::count_if(
        proteins_, [](const auto& each) { return !each.first.second && !each.second.fasta; });
    if (has_every_source && lacking > 0)
        spdlog::warn("the FASTA lacks {} of the matched proteins; give --fasta the file that was searched",
                     lacking);
}

void MzidSequences::describe_from(const std::filesystem::path& fasta, std::size_t number) {
    for (Protein& protein : read_fasta(fasta)) {
        const auto found = proteins_.find({printable(protein.accession), false});
        if (found == proteins_.end() || found->second.fasta) continue;
        found->second.fasta = number;
        found->second.description = printable(protein.description);
        found->second.sequence = std::move(protein.sequence);
    }
}

void MzidSequences::write(PsiWriter& xml, const Method& method) const {
    const std::size_t first_library = method.library_files.empty() ? 0 : method.fasta_files.size();
    xml.open("SequenceCollection");
    for (const auto& [key, protein] : proteins_) {
        const auto& [accession, decoy] = key;
        const Entry* target = decoy ? find({accession.substr(accession.find('_') + 1), false}) : &protein;
        write_mzid_protein(xml, accession, protein,
                           target == nullptr ? 0 : target->fasta.value_or(first_library));
    }
    for (const auto& [proforma, peptide] : peptides_) write_mzid_peptide(xml, peptide);
    for (const auto& [key, protein] : proteins_)
        for (const auto& [number, evidence] : protein.evidence)
            write_mzid_evidence(xml, protein, *evidence.peptide, key.second, method.search_space.enzyme);
    xml.close();
}

const MzidSequences::Entry* MzidSequences::find(const ProteinKey& protein) const {
    const auto found = proteins_.find(protein);
    return found != proteins_.end() ? &found->second : nullptr;
}

std::string mzid_database_id(std::size_t number) {
    return fmt::format("database_{}", number + 1);
}

std::string mzid_id(const MzidSequences::Entry& protein) {
    return fmt::format("protein_{}", protein.number);
}

std::string mzid_id(const MzidSequences::Peptide& peptide) {
    return fmt::format("peptide_{}", peptide.number);
}

std::string mzid_id(const MzidSequences::Entry& protein, const MzidSequences::Peptide& peptide) {
    return fmt::format("evidence_{}_{}", protein.number, peptide.number);
}

std::string mzid_match_id(std::size_t spectrum, const PsmRow& row) {
    return fmt::format("match_{}_{}", spectrum + 1, row.rank);
}

}  // namespace ionpilot
