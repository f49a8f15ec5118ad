#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "index/peptide_index.h"
#include "library/library_entry.h"
#include "library/spectral_library.h"

namespace ionpilot {

/// Turns entries into a SpectralLibrary, and gives an index the residues and proteins that they need.
class LibraryBuilder {
public:
    static constexpr std::size_t max_spectra = 50'000'000;

    /// The index outlives this object, and nothing else uses it meanwhile.
    explicit LibraryBuilder(PeptideIndex& index);

    /// Returns why the entry is left out, as a literal that follows the word "skipped"; empty if it is not.
    [[nodiscard]] std::string_view add(const LibraryEntry& entry);
    /// After the last entry of each file, since each has retention times in a unit of its own.
    void end_file();

    /// Of several spectra of one peptide and charge, the first is kept.
    [[nodiscard]] SpectralLibrary finish() &&;

private:
    struct Timed {
        std::size_t spectrum;
        double retention;
        double predicted;  ///< Its hydrophobicity.
    };

    [[nodiscard]] std::optional<Peptide> spell(const LibraryEntry& entry);
    [[nodiscard]] std::optional<ProteinSetId> set_in_fasta(const LibraryEntry& entry) const;
    [[nodiscard]] ProteinSetId set_of(const std::vector<std::string>& accessions);
    void drop_repeats();
    void mark_void_decoys();

    PeptideIndex& index_;
    SpectralLibrary library_;
    std::vector<Timed> timed_;
    std::unordered_map<std::string, ProteinId> proteins_;
    std::map<std::vector<ProteinId>, ProteinSetId> sets_;
};

}  // namespace ionpilot
