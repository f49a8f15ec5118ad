#include "formats/fasta.h"

#include <algorithm>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"
#include "base/names.h"
#include "formats/fields.h"
#include "formats/text_stream.h"

namespace ionpilot {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";
constexpr char dos_end_of_file = '\x1A';

/// Text copied from a web page has no-break spaces.
std::string with_plain_spaces(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; (at = text.find(no_break_space)) != std::string_view::npos;) {
        plain.append(text.substr(0, at)).push_back(' ');
        text.remove_prefix(at + no_break_space.size());
    }
    return plain.append(text);
}

/// The proteins of all the files so far.
class ProteinDatabase {
public:
    explicit ProteinDatabase(ReadReport& report) : report_(report) {}

    /// False when the entry has no sequence.
    bool add(Protein protein, const TextStream& text, std::uint64_t line) {
        while (protein.sequence.ends_with('*')) protein.sequence.pop_back();
        if (protein.sequence.empty()) {
            report_.skip("an entry with no sequence", text.place(line));
            return false;
        }
        if (protein.accession.empty()) {
            protein.accession = fmt::format("unnamed_{}", proteins_.size() + 1);
            report_.warn("an entry has no name, so it is called unnamed_ and its number", text.place(line));
        }
        const auto [first, last] = by_content_.equal_range(content_hash(protein));
        if (std::any_of(first, last,
                        [&](const auto& known) { return same(proteins_[known.second], protein); })) {
            report_.skip("a repeat of an earlier entry", text.place(line));
            return true;
        }
        if (!accessions_.insert(protein.accession).second) {
            report_.warn("an accession is used again for another sequence; both are kept", text.place(line));
        }
        residues_ += protein.sequence.size();
        if (residues_ > max_database_residues) {
            text.refuse(fmt::format("the database exceeds the limit of {} residues", max_database_residues));
        }
        protein.sequence.shrink_to_fit();
        by_content_.emplace(content_hash(protein), proteins_.size());
        proteins_.push_back(std::move(protein));
        return true;
    }

    [[nodiscard]] std::vector<Protein> release() { return std::move(proteins_); }

private:
    static std::size_t content_hash(const Protein& protein) {
        const std::hash<std::string> hash;
        return hash(protein.accession) * 31 + hash(protein.sequence);
    }
    static bool same(const Protein& a, const Protein& b) {
        return a.accession == b.accession && a.sequence == b.sequence;
    }

    ReadReport& report_;
    std::vector<Protein> proteins_;
    std::unordered_multimap<std::size_t, std::size_t> by_content_;
    std::unordered_set<std::string> accessions_;
    std::size_t residues_ = 0;
};

class FastaParser {
public:
    FastaParser(const std::filesystem::path& path, ProteinDatabase& database, ReadReport& report)
        : text_(path, Expected::other_text), database_(database), report_(report) {}

    void read() {
        while (const auto line = text_.next_line()) read_line(trim(*line));
        text_.require_whole();
        text_.warn_of_guessed_code_page(report_);
        close_entry();
        const std::string& name = text_.file().name();
        if (!any_sequence_) throw InputError(fmt::format("{}: holds no protein sequences", name));
        if (only_bases_) report_.warn("the sequences look like DNA or RNA; translate them first", name);
    }

private:
    void read_line(std::string_view line) {
        if (line.empty() || line.front() == ';' || line.front() == '#') return;
        const std::size_t header = line.find('>');
        if (header != 0) {
            if (header_line_ == 0) {
                text_.refuse("not FASTA: expected a header, which is \">\" and a protein's name");
            }
            read_residues(line.substr(0, header));
        }
        if (header == std::string_view::npos) return;
        if (header != 0) report_.warn("a header is glued to the line before it", text_.place(text_.line()));
        close_entry();
        open_entry(line.substr(header + 1));
    }

    void open_entry(std::string_view header) {
        const std::string spaced = with_plain_spaces(header);
        header = spaced;
        entry_.accession = fields::take_word(header);
        entry_.description = trim(header);
        header_line_ = text_.line();
    }

    void close_entry() {
        if (header_line_ == 0) return;
        only_bases_ = only_bases_ && entry_.sequence.find_first_not_of("ACGTUN") == std::string::npos;
        any_sequence_ = database_.add(std::exchange(entry_, {}), text_, header_line_) || any_sequence_;
    }

    void read_residues(std::string_view line) {
        for (std::size_t i = 0; i < line.size(); ++i) {
            const char c = fields::capital(line[i]);
            if ((c >= 'A' && c <= 'Z') || c == '*') {
                entry_.sequence += c;
            } else if (c == '-' || c == '.') {
                report_.warn("alignment gaps are left out of a sequence", text_.place(text_.line()));
            } else if (line.substr(i).starts_with(no_break_space)) {
                ++i;
            } else if (!is_blank(c) && !fields::is_digit(c) && c != dos_end_of_file) {
                const bool printable = c > ' ' && c <= '~';
                text_.refuse(fmt::format(
                    "{} in the sequence of {:.60} is not a residue; remove it, or start the "
                    "line with \">\" if it is a header",
                    printable ? fmt::format("\"{}\"", c) : "a special character", entry_.accession));
            }
        }
        if (entry_.sequence.size() > max_protein_residues) {
            text_.refuse(fmt::format("the sequence of {:.60} exceeds the limit of {} residues",
                                     entry_.accession, max_protein_residues));
        }
    }

    TextStream text_;
    ProteinDatabase& database_;
    ReadReport& report_;
    Protein entry_;
    std::uint64_t header_line_ = 0;  ///< 0 before the first header.
    bool any_sequence_ = false;
    bool only_bases_ = true;
};

}  // namespace

std::vector<Protein> read_fasta(std::span<const std::filesystem::path> paths, ReadReport& report) {
    ProteinDatabase database(report);
    for (const std::filesystem::path& path : paths) FastaParser(path, database, report).read();
    return database.release();
}

std::vector<Protein> read_fasta(std::span<const std::filesystem::path> paths) {
    ReadReport ignored;
    return read_fasta(paths, ignored);
}

std::vector<Protein> read_fasta(const std::filesystem::path& path) {
    return read_fasta(std::span(&path, 1));
}

}  // namespace ionpilot
