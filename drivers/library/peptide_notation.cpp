#include "library/peptide_notation.h"

#include <algorithm>
#include <optional>

#include "base/names.h"
#include "chemistry/residue.h"
#include "formats/fields.h"
#include "library/library_source.h"

namespace ionpilot {
namespace {

constexpr std::string_view unreadable_peptide = "an entry whose peptide cannot be read";
constexpr std::string_view unreadable_mods = "an entry whose Mods= is malformed or does not fit its sequence";
constexpr std::size_t max_library_residues = 1000;

/// Without the underscores of "_PEPTIDE_" or the neighbours of "K.PEPTIDE.R".
std::string_view without_flanks(std::string_view text) {
    if (text.starts_with('_')) text.remove_prefix(1);
    if (text.ends_with('_')) text.remove_suffix(1);
    if (text.size() > 4 && text[1] == '.' && text[text.size() - 2] == '.')
        return text.substr(2, text.size() - 4);
    return text;
}

/// Removes the bracket that opens `text`, with any that are nested in it, and returns what it holds.
std::optional<std::string_view> take_nested(std::string_view& text) {
    if (!text.starts_with('[') && !text.starts_with('(')) return std::nullopt;
    const char open = text.front();
    const char close = open == '[' ? ']' : ')';
    int depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == open) ++depth;
        if (text[i] != close || --depth > 0) continue;
        const std::string_view inside = text.substr(1, i - 1);
        text.remove_prefix(i + 1);
        return inside;
    }
    return std::nullopt;
}

/// Removes a modification in brackets, or a bare mass as in "C+57.021".
std::optional<std::string_view> take_written_tag(std::string_view& text) {
    if (text.size() < 2 || (text[0] != '+' && text[0] != '-') || !fields::is_digit(text[1]))
        return take_nested(text);
    const std::string_view mass = text.substr(0, text.find_first_not_of("0123456789.", 1));
    text.remove_prefix(mass.size());
    return mass;
}

/// One of ProForma's modifications of every residue of a kind, as in "<[Carbamidomethyl]@C>".
struct GlobalTag {
    std::string_view spelling;
    std::string_view letters;
};

std::vector<GlobalTag> take_global_tags(std::string_view& text) {
    std::vector<GlobalTag> tags;
    while (text.starts_with("<[")) {
        const std::string_view whole = text;
        text.remove_prefix(1);
        const std::optional<std::string_view> spelling = take_nested(text);
        const std::string_view letters = take_until(text, '>');
        if (!spelling || fields::contains(letters, "-")) throw UnusableEntry(unreadable_peptide, whole);
        tags.push_back({*spelling, letters});
    }
    return tags;
}

struct ListedModification {
    int number = 0;
    char letter = 0;
    std::string_view spelling;

    /// Empty unless the sequence has its letter there.
    [[nodiscard]] std::optional<int> position(std::string_view sequence, bool from_one) const {
        const int length = static_cast<int>(sequence.size());
        // Counting from 0, SpectraST has -1 and -2 for the termini. Counting from 1, MS2PIP has 0 and -1.
        const int shifted = from_one ? number - 1 : number;
        if (shifted < -2 || shifted >= length) return std::nullopt;
        const int at = shifted == -2 ? length : shifted;
        const bool fits = sequence[static_cast<std::size_t>(std::clamp(at, 0, length - 1))] == letter;
        return fits ? std::optional(at) : std::nullopt;
    }
};

std::vector<ListedModification> listed_modifications(const std::string_view whole) {
    std::string_view text = whole;
    const std::optional<double> count = fields::take_number(text);
    if (text.starts_with('/')) text.remove_prefix(1);
    std::vector<ListedModification> list;
    while (!text.empty()) {
        const std::optional<std::string_view> bracketed = take_nested(text);
        std::string_view item = bracketed ? *bracketed : take_until(text, '/');
        const std::optional<int> number =
            fields::whole_number(take_until(item, ','), -2, max_library_residues);
        const std::string_view letter = take_until(item, ',');
        if (!number || letter.size() != 1) throw UnusableEntry(unreadable_mods, whole);
        list.push_back({*number, letter.front(), item});
    }
    if (count != static_cast<double>(list.size())) throw UnusableEntry(unreadable_mods, whole);
    return list;
}

}  // namespace

void PeptideNotation::take_apart(std::string_view peptide, LibraryEntry& entry) {
    std::string& sequence = entry.sequence;
    sequence.clear();
    tags_.clear();
    std::string_view text = without_flanks(trim(peptide));
    const std::vector<GlobalTag> global_tags = take_global_tags(text);
    bool at_c_terminus = false;
    while (!text.empty()) {
        const int length = static_cast<int>(sequence.size());
        const char c = text.front();
        if (const std::optional<std::string_view> tag = take_written_tag(text)) {
            // Prosit writes a bare terminus as "[]".
            if (!tag->empty()) tags_.push_back({at_c_terminus ? length : length - 1, *tag});
            continue;
        }
        text.remove_prefix(1);
        if (c == '.' || c == '-' || c == '_' || c == (sequence.empty() ? 'n' : 'c')) {
            at_c_terminus = !sequence.empty();
            continue;
        }
        if (c < 'A' || c > 'Z' || at_c_terminus) throw UnusableEntry(unreadable_peptide, peptide);
        if (residue_mass(c) == 0) throw UnusableEntry("a peptide with a letter that has no mass", peptide);
        if (sequence.size() == max_library_residues)
            throw UnusableEntry("a peptide of over 1000 residues", peptide);
        sequence += c;
        const auto global = std::ranges::find_if(
            global_tags, [&](const GlobalTag& tag) { return tag.letters.find(c) != std::string_view::npos; });
        if (global != global_tags.end()) tags_.push_back({length, global->spelling});
    }
    if (sequence.empty()) throw UnusableEntry(unreadable_peptide, peptide);
}

void PeptideNotation::add_tags(LibraryEntry& entry, std::optional<Mass> stated_mass) {
    spellings_.place(tags_, stated_mass, entry);
    arrange_modifications(entry);
}

void PeptideNotation::read(std::string_view peptide, LibraryEntry& entry, std::optional<Mass> stated_mass) {
    take_apart(peptide, entry);
    add_tags(entry, stated_mass);
}

void PeptideNotation::read(std::string_view peptide, std::string_view listed, bool from_one,
                           LibraryEntry& entry, std::optional<Mass> stated_mass) {
    take_apart(peptide, entry);
    const std::vector<ListedModification> list = listed_modifications(listed);
    if (list.empty()) return add_tags(entry, stated_mass);
    for (const bool counting_from_one : {from_one, !from_one}) {
        tags_.clear();
        for (const ListedModification& each : list) {
            if (const std::optional<int> position = each.position(entry.sequence, counting_from_one))
                tags_.push_back({*position, each.spelling});
        }
        if (tags_.size() == list.size()) return add_tags(entry, stated_mass);
    }
    throw UnusableEntry(unreadable_mods, listed);
}

}  // namespace ionpilot
