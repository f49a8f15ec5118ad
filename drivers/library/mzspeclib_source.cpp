#include <algorithm>
#include <map>
#include <utility>

#include "base/names.h"
#include "formats/fields.h"
#include "library/library_source.h"

namespace ionpilot {
namespace {

/// The terms that are read, by their numbers in the PSI-MS vocabulary.
enum class LibraryTerm : std::uint32_t {
    charge = 1000041,
    selected_mz = 1000744,
    protein = 1000885,
    stripped_peptide = 1000888,
    retention = 1000894,
    local_retention = 1000895,
    normalised_retention = 1000896,
    predicted_retention = 1000897,
    decoy_peptide = 1002217,
    theoretical_mz = 1003053,
    peak_count = 1003059,
    origin = 1003072,
    peptidoform = 1003169,
    experimental_mz = 1003208,
    attribute_set = 1003212,
    peptidoform_ion = 1003270,
};

struct LibraryAttribute {
    LibraryTerm term{};
    std::string value;
    std::uint64_t line = 0;
};

using LibraryAttributes = std::vector<LibraryAttribute>;

/// All the values that `stronger` has for a term replace all that `weaker` has.
void override_attributes(LibraryAttributes& weaker, const LibraryAttributes& stronger) {
    std::erase_if(weaker, [&](const LibraryAttribute& old) {
        return std::ranges::find(stronger, old.term, &LibraryAttribute::term) != stronger.end();
    });
    weaker.insert(weaker.end(), stronger.begin(), stronger.end());
}

/// "Decoy spectrum" or one of its four kinds.
bool is_decoy_origin(std::string_view value) {
    const std::string_view accession = take_until(value, '|');
    return accession >= "MS:1003192" && accession <= "MS:1003196";
}

void read_peptidoform_ion(const LibraryAttribute& attribute, EntryDraft& draft) {
    const std::string_view text = attribute.value;
    if (fields::contains(text, "//")) draft.spoil("a cross-linked pair", attribute.line);
    const std::size_t slash = text.rfind('/');
    draft.peptide = text.substr(0, slash);
    if (slash == std::string_view::npos) return;
    // Adducts may follow the charge. Any but protons will fail the check of the m/z.
    const std::string_view charge = text.substr(slash + 1);
    draft.read_charge(charge.substr(0, charge.find('[')), attribute.line);
}

void apply_library_attribute(const LibraryAttribute& attribute, EntryDraft& draft) {
    const std::string& value = attribute.value;
    switch (attribute.term) {
        case LibraryTerm::peptidoform_ion:
        case LibraryTerm::peptidoform:
            read_peptidoform_ion(attribute, draft);
            break;
        case LibraryTerm::stripped_peptide:
            if (draft.peptide.empty()) draft.peptide = value;
            break;
        case LibraryTerm::charge:
            if (draft.charge == 0) draft.read_charge(value, attribute.line);
            break;
        case LibraryTerm::selected_mz:
        case LibraryTerm::experimental_mz:
            draft.measured_mz = fields::number(value);
            break;
        case LibraryTerm::theoretical_mz:
            draft.calculated_mz = fields::number(value);
            break;
        case LibraryTerm::retention:
        case LibraryTerm::local_retention:
        case LibraryTerm::predicted_retention:
            draft.retention = fields::number(value);
            break;
        case LibraryTerm::normalised_retention:
            draft.normalised_retention = fields::number(value);
            break;
        case LibraryTerm::protein:
            draft.read_proteins(value);
            break;
        case LibraryTerm::origin:
            draft.decoy = draft.decoy || is_decoy_origin(value);
            break;
        case LibraryTerm::decoy_peptide:
            draft.decoy = draft.decoy || !is_one_of(value, {"0", "false"});
            break;
        case LibraryTerm::peak_count:
            draft.check_peak_count(value);
            break;
        case LibraryTerm::attribute_set:
            break;
    }
}

class MzSpecLibSource final : public LibrarySource {
public:
    explicit MzSpecLibSource(TextStream& text) : text_(text) {}

    std::optional<EntryDraft> next() override {
        while (const std::optional<std::string_view> whole = text_.next_line()) {
            const std::string_view line = trim(*whole);
            if (line.empty() || line.front() == '#') continue;
            if (line.front() == '<') {
                if (std::optional<EntryDraft> finished = open_section(line.substr(1))) return finished;
            } else if (in_peaks_) {
                draft_.read_peaks(line, text_.line());
            } else if (attributes_ != nullptr) {
                read_attribute(line);
            }
        }
        return finish();
    }

private:
    /// Returns the entry that the section ends, if any.
    std::optional<EntryDraft> open_section(std::string_view header) {
        header = take_until(header, '>');
        const std::string_view kind = header.substr(0, header.find_first_of("= "));
        std::optional<EntryDraft> finished;
        if (kind == "Spectrum" || kind == "Cluster" || kind == "mzSpecLib") finished = finish();
        if (kind == "Spectrum") draft_.line = text_.line();
        if (kind == "Analyte" && ++analytes_ > 1)
            draft_.spoil("a spectrum of several peptides", text_.line());
        const bool in_entry = draft_.line != 0;
        section_ = kind;
        in_peaks_ = in_entry && kind == "Peaks";
        attributes_ = in_entry && (kind == "Spectrum" || kind == "Analyte") ? &own_ : nullptr;
        if (kind == "AttributeSet") attributes_ = &sets_[std::string(trim(header.substr(kind.size())))];
        return finished;
    }

    /// As "[1]MS:1000885|protein accession=P02769", where the group is optional.
    void read_attribute(std::string_view line) {
        if (!fields::contains(line, "=") && draft_.line != 0)
            draft_.spoil("an entry with a line that is no attribute", text_.line());
        if (line.starts_with('[')) take_until(line, ']');
        std::string_view subject = take_until(line, '=');
        if (!subject.starts_with("MS:")) return;
        const std::optional<int> number =
            fields::whole_number(take_until(subject, '|').substr(3), 0, 9'999'999);
        if (!number) return;
        const auto term = static_cast<LibraryTerm>(*number);
        if (term != LibraryTerm::attribute_set) {
            attributes_->push_back({term, std::string(trim(line)), text_.line()});
        } else if (attributes_ == &own_) {
            claimed_.push_back(section_ + '=' + std::string(trim(line)));
        }
    }

    std::optional<EntryDraft> finish() {
        if (draft_.line == 0) return std::nullopt;
        LibraryAttributes all = sets_["Spectrum=all"];
        override_attributes(all, sets_["Analyte=all"]);
        for (const std::string& name : claimed_) {
            const auto set = sets_.find(name);
            if (set != sets_.end()) {
                override_attributes(all, set->second);
            } else {
                draft_.spoil("an entry that claims an attribute set that is not defined", draft_.line);
            }
        }
        override_attributes(all, own_);
        for (const LibraryAttribute& attribute : all) apply_library_attribute(attribute, draft_);
        own_.clear();
        claimed_.clear();
        analytes_ = 0;
        return std::exchange(draft_, {});
    }

    TextStream& text_;
    std::map<std::string, LibraryAttributes> sets_;  ///< By kind and name, as "Spectrum=all".
    std::string section_;
    LibraryAttributes* attributes_ = nullptr;  ///< Where the section's go; null if they are of no use.
    bool in_peaks_ = false;

    EntryDraft draft_;  ///< Its line is 0 outside an entry.
    LibraryAttributes own_;
    std::vector<std::string> claimed_;
    int analytes_ = 0;
};

}  // namespace

std::unique_ptr<LibrarySource> open_mzspeclib(TextStream& text) {
    return std::make_unique<MzSpecLibSource>(text);
}

}  // namespace ionpilot
