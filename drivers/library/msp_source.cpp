#include <algorithm>
#include <utility>

#include "base/names.h"
#include "formats/fields.h"
#include "library/library_source.h"

namespace ionpilot {
namespace {

/// SpectraST gives the extremes and the middle of its replicates' times, with commas between them.
std::optional<double> middle_retention(std::string_view text) {
    std::vector<double> times;
    while (const std::optional<double> time = fields::take_number(text)) {
        times.push_back(*time);
        if (!text.starts_with(',')) break;
        text.remove_prefix(1);
    }
    if (times.empty()) return std::nullopt;
    std::ranges::sort(times);
    return times[times.size() / 2];
}

/// Removes the next word of a comment, in which blanks between quotes do not count.
std::string_view take_comment_word(std::string_view& text) noexcept {
    text = trim(text);
    std::size_t length = 0;
    for (bool quoted = false; length < text.size() && (quoted || !is_blank(text[length])); ++length)
        quoted = quoted != (text[length] == '"');
    const std::string_view word = text.substr(0, length);
    text.remove_prefix(length);
    return word;
}

/// Drops the neighbours that NIST appends, as in "P1(pre=R,post=G)", and puts semicolons for commas.
std::string as_plain_protein_list(std::string_view written) {
    std::string list(written);
    for (std::size_t at = 0; (at = list.find("(pre=", at)) != std::string::npos;)
        list.erase(at, std::min(list.find(')', at), list.size()) - at + 1);
    std::ranges::replace(list, ',', ';');
    return list;
}

class MspSource final : public LibrarySource {
public:
    explicit MspSource(TextStream& text) : text_(text) {}

    std::optional<EntryDraft> next() override {
        while (const std::optional<std::string_view> whole = text_.next_line()) {
            std::string_view line = trim(with_plain_blanks(*whole));
            if (line.empty() || line.front() == '#') continue;
            if (fields::equal_in_any_case(line.substr(0, 5), "Name:")) {
                std::optional<EntryDraft> finished = finish();
                draft_.line = text_.line();
                read_name(trim(line.substr(5)));
                if (finished) return finished;
            } else if (stated_peaks_) {
                draft_.read_peaks(line, text_.line());
            } else if (draft_.line != 0) {
                const std::string_view key = take_until(line, ':');
                read_header(key, trim(line));
            }
        }
        return finish();
    }

private:
    /// Valid until the next call.
    std::string_view with_plain_blanks(std::string_view line) {
        constexpr std::string_view hard_blank = "\u00a0";
        if (!fields::contains(line, hard_blank)) return line;
        tidied_ = line;
        for (std::size_t at = 0; (at = tidied_.find(hard_blank, at)) != std::string::npos;)
            tidied_.replace(at, hard_blank.size(), " ");
        return tidied_;
    }

    std::optional<EntryDraft> finish() {
        if (draft_.line == 0) return std::nullopt;
        if (!stated_peaks_) draft_.spoil(R"(an entry without a "Num peaks:" line)", draft_.line);
        draft_.check_peak_count(std::exchange(stated_peaks_, std::nullopt).value_or(""));
        EntryDraft finished = std::exchange(draft_, {});
        draft_.peaks.reserve(finished.peaks.size());
        return finished;
    }

    /// As "PEPTIDE/2", which NIST follows with the modifications and the energy: "_1(0,P,Acetyl)_30eV".
    void read_name(std::string_view name) {
        draft_.decoy = has_decoy_prefix(name);
        const bool has_charge = fields::contains(name, "/");
        const std::string_view peptide = take_until(name, '/');
        const std::string_view start = peptide.substr(0, peptide.find_first_of("[("));
        const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
        if (has_charge ? !fields::contains(start, " ") : std::ranges::all_of(start, is_capital))
            draft_.peptide = peptide;

        const std::string_view charge = name.substr(0, name.find_first_of("_ (\t"));
        draft_.read_charge(charge, text_.line());
        name.remove_prefix(charge.size());
        const std::size_t end = name.rfind(')');
        if (name.starts_with('_') && fields::contains(name, ",") && end != std::string_view::npos)
            draft_.listed_modifications = name.substr(1, end);
    }

    void read_header(std::string_view key, std::string_view value) {
        if (is_one_of(key, {"Num peaks", "NumPeaks", "Num_peaks"})) {
            stated_peaks_ = value;
        } else if (is_one_of(key, {"Comment", "Comments"})) {
            while (!value.empty()) {
                std::string_view word = take_comment_word(value);
                const std::string_view name = take_until(word, '=');
                if (word.size() > 1 && word.front() == '"') word = word.substr(1, word.size() - 2);
                read_field(name, word);
            }
        } else {
            read_field(key, value);
        }
    }

    void read_field(std::string_view key, std::string_view value) {
        if (is_one_of(key, {"Mods"})) {
            draft_.listed_modifications = value;
        } else if (is_one_of(key, {"Parent", "PrecursorMZ"})) {
            draft_.measured_mz = fields::number(value);
        } else if (is_one_of(key, {"Mz_exact"})) {
            draft_.calculated_mz = fields::number(value);
        } else if (is_one_of(key, {"Charge"})) {
            if (draft_.charge == 0) draft_.read_charge(value, text_.line());
        } else if (is_one_of(key, {"RetentionTime", "RT", "RTInSeconds"})) {
            draft_.retention = middle_retention(value);
        } else if (is_one_of(key, {"iRT"})) {
            draft_.normalised_retention = middle_retention(value);
        } else if (is_one_of(key, {"Protein", "Proteins", "Protein_ids"})) {
            // NIST follows one accession with its description.
            draft_.read_proteins(as_plain_protein_list(fields::take_word(value)));
        } else if (is_one_of(key, {"Remark", "Spec", "Status"})) {
            draft_.decoy = draft_.decoy || has_decoy_prefix(value);
        } else if (is_one_of(key, {"Decoy"})) {
            draft_.decoy = draft_.decoy || !is_one_of(value, {"0", "false", "no"});
        } else if (key == "MS2PIP_ID") {
            // Its older versions write this last, after proteins with slashes between them.
            for (std::string& list : std::exchange(draft_.proteins, {})) {
                std::ranges::replace(list, '/', ';');
                draft_.read_proteins(list);
            }
        } else if (key == "SpectrumIdentifier") {
            draft_.listed_from_one = true;  // Only MS2PIP writes this, since it began to count from 1.
        }
    }

    TextStream& text_;
    std::string tidied_;
    EntryDraft draft_;                         ///< Its line is 0 before the first name.
    std::optional<std::string> stated_peaks_;  ///< Set once the peaks have begun.
};

}  // namespace

std::unique_ptr<LibrarySource> open_msp(TextStream& text) {
    return std::make_unique<MspSource>(text);
}

}  // namespace ionpilot
