#include "library/library_reader.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include <fmt/core.h>

#include "base/input_error.h"
#include "base/names.h"
#include "formats/fields.h"
#include "formats/text_stream.h"
#include "library/library_source.h"
#include "library/peptide_notation.h"
#include "library/stated_precursor.h"

namespace ionpilot {
namespace {

std::unique_ptr<LibrarySource> open_library_source(TextStream& text, const std::filesystem::path& path) {
    if (trim(text.buffered()).starts_with('{')) {
        throw InputError(fmt::format(
            "{}: is JSON; if it is an mzSpecLib library, convert it to the text form", text.file().name()));
    }
    for (std::string_view start = text.buffered(); !start.empty();) {
        const std::string_view line = take_until(start, '\n');
        if (line.starts_with("<mzSpecLib")) return open_mzspeclib(text);
        if (fields::equal_in_any_case(line.substr(0, 5), "Name:")) return open_msp(text);
    }
    return open_transition_table(text, path);
}

void take_library_peaks(std::vector<EntryDraft::Peak>& peaks, LibraryEntry& entry) {
    if (!std::ranges::is_sorted(peaks, {}, &EntryDraft::Peak::mz))
        std::ranges::sort(peaks, {}, &EntryDraft::Peak::mz);
    entry.mz.clear();
    entry.intensity.clear();
    for (const auto& [mz, intensity] : peaks) add_library_peak(mz, intensity, entry);
}

void read_library_peptide(PeptideNotation& notation, const EntryDraft& draft, std::optional<Mass> mass,
                          LibraryEntry& entry) {
    if (!draft.listed_modifications.empty()) {
        try {
            return notation.read(draft.peptide, draft.listed_modifications, draft.listed_from_one, entry,
                                 mass);
        } catch (const UnusableEntry&) {
            // SpectraST writes masses in the name too, which may be known where its names are not.
            if (!fields::contains(draft.peptide, "[")) throw;
        }
    }
    notation.read(draft.peptide, entry, mass);
}

}  // namespace

class LibraryReader::State {
public:
    explicit State(const std::filesystem::path& path)
        : text_(path, Expected::other_text), source_(open_library_source(text_, path)) {}

    bool next(LibraryEntry& entry) {
        if (!source_) return false;
        while (std::optional<EntryDraft> draft = source_->next()) {
            if (const std::string_view reason = reason_to_skip(*draft); !reason.empty()) {
                report_.skip(reason, text_.place(draft->line));
                continue;
            }
            try {
                complete(*draft, entry);
                any_usable_ = true;
                return true;
            } catch (const UnusableEntry& fault) {
                report_.skip(fault.reason(),
                             fmt::format(R"({}: "{:.60}")", text_.place(draft->line), fault.what()));
            }
        }
        finish();
        return false;
    }

    [[nodiscard]] const ReadReport& report() const noexcept { return report_; }

private:
    static std::string_view reason_to_skip(const EntryDraft& draft) {
        if (draft.decoy || (!draft.proteins.empty() && std::ranges::all_of(draft.proteins, has_decoy_prefix)))
            return "one of the library's own decoys";
        if (draft.fault.empty() && draft.peptide.empty()) return "an entry that names no peptide";
        return draft.fault;
    }

    void complete(EntryDraft& draft, LibraryEntry& entry) {
        read_precursor(draft, entry);
        take_library_peaks(draft.peaks, entry);
        if (entry.mz.empty()) throw UnusableEntry("an entry without peaks", draft.peptide);
        entry.proteins = std::move(draft.proteins);
        std::erase_if(entry.proteins, has_decoy_prefix);
        // The first entry with a time decides which kind the library gives, so that scales are never mixed.
        if (!normalised_ && (draft.normalised_retention || draft.retention))
            normalised_ = draft.normalised_retention.has_value();
        entry.retention = normalised_.value_or(false) ? draft.normalised_retention : draft.retention;
    }

    void read_precursor(const EntryDraft& draft, LibraryEntry& entry) {
        try {
            read_precursor_with(notation_, draft, exact_stated_mass(draft), entry);
        } catch (const UnusableEntry&) {
            if (!fits_with_masses_as_changes(draft, entry)) throw;
        }
    }

    /// Only the m/z tells whether "K[383.2281]" gives the residue's whole mass or the change.
    bool fits_with_masses_as_changes(const EntryDraft& draft, LibraryEntry& entry) {
        try {
            read_precursor_with(notation_of_changes_, draft, std::nullopt, entry);
            return true;
        } catch (const UnusableEntry&) {
            return false;
        }
    }

    void read_precursor_with(PeptideNotation& notation, const EntryDraft& draft, std::optional<Mass> mass,
                             LibraryEntry& entry) {
        read_library_peptide(notation, draft, mass, entry);
        if (settle_precursor(draft, entry))
            report_.warn("a fixed modification that only the precursor m/z shows is added",
                         text_.place(draft.line));
    }

    void finish() {
        source_.reset();
        text_.require_whole();
        text_.warn_of_guessed_code_page(report_);
        for (const std::string& meaning : notation_.spellings().inferred())
            report_.warn("an unknown modification is given the mass that the precursor m/z shows",
                         fmt::format("{}: {}", text_.file().name(), meaning));
        if (any_usable_) return;
        std::string message = fmt::format("{}: holds no usable library spectrum", text_.file().name());
        for (const std::string& cause : report_.messages()) message += "; " + cause;
        throw InputError(message);
    }

    TextStream text_;
    std::unique_ptr<LibrarySource> source_;  ///< Null after the end.
    PeptideNotation notation_;
    PeptideNotation notation_of_changes_{WrittenMasses::rounded_changes};
    ReadReport report_;
    std::optional<bool> normalised_;
    bool any_usable_ = false;
};

LibraryReader::LibraryReader(const std::filesystem::path& path) : state_(std::make_unique<State>(path)) {}
LibraryReader::LibraryReader(LibraryReader&&) noexcept = default;
LibraryReader& LibraryReader::operator=(LibraryReader&&) noexcept = default;
LibraryReader::~LibraryReader() = default;

bool LibraryReader::next(LibraryEntry& entry) {
    return state_->next(entry);
}

const ReadReport& LibraryReader::report() const noexcept {
    return state_->report();
}

}  // namespace ionpilot
