#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/units.h"
#include "formats/fields.h"
#include "formats/text_stream.h"
#include "library/library_entry.h"

namespace ionpilot {

/// Thrown for an entry that is left out while the rest of its library is read. `what` is the text at fault.
class UnusableEntry : public std::runtime_error {
public:
    /// `reason` is a literal that follows the word "skipped".
    UnusableEntry(std::string_view reason, std::string_view text)
        : std::runtime_error(std::string(text)), reason_(reason) {}

    [[nodiscard]] std::string_view reason() const noexcept { return reason_; }

private:
    std::string_view reason_;
};

/// An entry as its file states it, before any of it is checked.
struct EntryDraft {
    struct Peak {
        Mz mz = 0;
        float intensity = 0;
    };

    std::uint64_t line = 0;  ///< Of its fault, or else of its start.
    std::string_view fault;  ///< The reason to skip it, if its source found one.
    bool decoy = false;
    std::string peptide;               ///< In any notation; empty if it names none.
    std::string listed_modifications;  ///< The value of MSP's `Mods=`.
    bool listed_from_one = false;      ///< How to count those where their letters fit either way.
    Charge charge = 0;
    std::optional<Mz> calculated_mz;
    std::optional<Mz> measured_mz;  ///< Or of unknown origin.
    std::optional<double> retention;
    std::optional<double> normalised_retention;
    std::vector<std::string> proteins;
    std::vector<Peak> peaks;

    /// Keeps the first fault only.
    void spoil(std::string_view reason, std::uint64_t at_line) noexcept;

    void read_charge(std::string_view text, std::uint64_t at_line);
    /// Takes "A;B" or SpectraST's "2/A/B", and keeps the first word of each, as of a FASTA header.
    void read_proteins(std::string_view list);
    /// Takes "m/z intensity", with anything after a further blank, or several such pairs with semicolons.
    void read_peaks(std::string_view text, std::uint64_t at_line);
    void add_peak(std::optional<Mz> mz, std::optional<double> intensity, std::uint64_t at_line);
    /// Spoils an entry that has not the number of peaks that it states.
    void check_peak_count(std::string_view stated);
};

/// The entries of a library in one format.
class LibrarySource {
public:
    LibrarySource() = default;
    virtual ~LibrarySource() = default;
    LibrarySource(const LibrarySource&) = delete;
    LibrarySource& operator=(const LibrarySource&) = delete;

    /// Empty at the end. Throws InputError for a fault that is not one entry's.
    [[nodiscard]] virtual std::optional<EntryDraft> next() = 0;
};

/// Adds a peak that is not below the entry's last, unless it has no intensity. Of those at one m/z the
/// highest is kept: a table lists a peak again for each ion that explains it.
void add_library_peak(Mz mz, float intensity, LibraryEntry& entry);

/// Removes the text up to and with the first `delimiter`, or all of it, and returns it trimmed.
std::string_view take_until(std::string_view& text, char delimiter) noexcept;

/// In any case.
[[nodiscard]] inline bool is_one_of(std::string_view word,
                                    std::initializer_list<std::string_view> words) noexcept {
    return std::ranges::any_of(words, [&](std::string_view each) {
        return each.size() == word.size() && fields::equal_in_any_case(each, word);
    });
}

/// Whether a protein or a precursor has one of the prefixes that programs give to decoys.
[[nodiscard]] bool has_decoy_prefix(std::string_view name) noexcept;

// Each source reads from `text`, which must outlive it.

/// Also reads SpectraST's sptxt, which is a dialect of MSP.
[[nodiscard]] std::unique_ptr<LibrarySource> open_msp(TextStream& text);
[[nodiscard]] std::unique_ptr<LibrarySource> open_mzspeclib(TextStream& text);
/// Reads the whole table at once, since the rows of a precursor may lie anywhere in it.
[[nodiscard]] std::unique_ptr<LibrarySource> open_transition_table(TextStream& text,
                                                                   const std::filesystem::path& path);

}  // namespace ionpilot
