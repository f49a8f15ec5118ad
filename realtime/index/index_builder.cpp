#include "index/index_builder.h"

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "base/input_error.h"
#include "chemistry/mass.h"
#include "index/index_writer.h"
#include "index/peptide_table.h"
#include "index/supplied_decoys.h"

namespace ionpilot {
namespace {

/// Upper bounds, since a peptide is counted once for each protein that has it.
struct SpaceSize {
    double occurrences = 0;
    double forms = 0;
    double residues = 0;

    [[nodiscard]] double bytes() const {
        constexpr double padding = 1.2;
        return occurrences * PeptideTable::bytes_per_occurrence + forms * sizeof(FormTag) +
               residues * padding;
    }
};

/// Extrapolates from every `stride`-th protein.
SpaceSize measure_space(std::span<const Protein* const> proteins, std::size_t stride, PeptideFinder& finder,
                        int max_mods) {
    SpaceSize size;
    for (std::size_t i = stride / 2; i < proteins.size(); i += stride) {
        finder.for_each(*proteins[i], [&](const PeptideFinder::Found& found) {
            const double forms = static_cast<double>(stride) * found.forms.count(max_mods);
            size.occurrences += static_cast<double>(stride);
            size.forms += forms;
            size.residues += forms * static_cast<double>(found.product.length);
        });
    }
    return size;
}

[[noreturn]] void refuse_space(const SpaceSize& size, const SearchSpace& space, std::size_t limit_bytes) {
    std::string cures;
    if (size.forms > 2 * size.occurrences) {
        cures += fmt::format(
            "search.variable_mods or search.max_variable_mods (they make {:.0f} forms a peptide), ",
            size.forms / size.occurrences);
    }
    if (space.specificity != Specificity::full) cures += "search.specificity (full is the smallest), ";
    if (space.specificity != Specificity::none && space.missed_cleavages > 0)
        cures += "search.missed_cleavages, ";
    throw InputError(
        fmt::format("the search space has about {:.0f} peptide forms and needs {:.3g} GB, over the memory "
                    "limit of {:.3g} GB; "
                    "reduce {}the upper end of search.length or the FASTA, or raise search.memory_limit",
                    size.forms, size.bytes() / 1e9, static_cast<double>(limit_bytes) / 1e9, cures));
}

/// Counting a space that is far too large would itself take long, so a sample is asked first.
SpaceSize size_within_limit(std::span<const Protein* const> proteins, PeptideFinder& finder,
                            const SearchSpace& space, std::size_t limit_bytes) {
    constexpr std::size_t sampled_proteins = 200;
    const auto limit = static_cast<double>(limit_bytes);
    const std::size_t stride = std::max<std::size_t>(1, proteins.size() / sampled_proteins);
    SpaceSize size = measure_space(proteins, stride, finder, space.max_variable_mods);
    if (stride > 1 && size.bytes() < 1.5 * limit)
        size = measure_space(proteins, 1, finder, space.max_variable_mods);
    if (size.bytes() > limit) refuse_space(size, space, limit_bytes);
    return size;
}

/// Peptides arrive in order of their unmodified mass. Their forms wait here, a shelf for each dalton, until
/// no lighter form can come. So the forms are never all in memory at once.
class FormSorter {
public:
    explicit FormSorter(IndexWriter& writer)
        : writer_(writer), shelves_(static_cast<std::size_t>(max_peptide_mass) + 1) {}

    void add(FixedMass mass, FormTag tag, const Peptide& form) {
        Shelf& shelf = shelves_[static_cast<std::size_t>(mass >> fixed_mass_bits)];
        shelf.forms.push_back({mass, tag, shelf.residues.size(), form.size()});
        shelf.residues.insert(shelf.residues.end(), form.begin(), form.end());
    }

    void write_lighter_than(Mass mass) {
        for (; next_shelf_ < shelves_.size() && static_cast<Mass>(next_shelf_ + 1) <= mass; ++next_shelf_) {
            Shelf shelf = std::move(shelves_[next_shelf_]);
            std::ranges::stable_sort(shelf.forms, {}, &Waiting::mass);
            for (const Waiting& form : shelf.forms) {
                writer_.add_form(form.mass, form.tag, {&shelf.residues[form.start], form.length});
            }
        }
    }

private:
    struct Waiting {
        FixedMass mass;
        FormTag tag;
        std::size_t start : 56;
        std::size_t length : 8;
    };
    struct Shelf {
        std::vector<Waiting> forms;
        std::vector<ResidueCode> residues;
    };

    IndexWriter& writer_;
    std::vector<Shelf> shelves_;
    std::size_t next_shelf_ = 0;
};

/// Returns the number of peptides that have a form in range.
std::uint64_t write_forms(PeptideTable& peptides, const SearchSpace& space, const Alphabet& alphabet,
                          Mass greatest_loss, IndexWriter& writer, const ProgressCallback& on_progress) {
    constexpr std::uint64_t peptides_a_report = 4096;
    const CodeMasses masses = code_masses(alphabet);
    const FixedMass lightest = to_fixed(space.min_mass - water_mass);
    const FixedMass heaviest = to_fixed(std::min(space.max_mass, max_peptide_mass) - water_mass);
    FormSorter sorter(writer);
    std::uint64_t count = 0;
    peptides.for_each(
        DecoyOrders(space.decoys, space.decoys_per_target), [&](const PeptideTable::Entry& peptide) {
            sorter.write_lighter_than((peptide.plain_mass >> fixed_mass_bits) - greatest_loss - 1);
            bool in_range = false;
            Forms forms(alphabet, peptide.sequence, peptide.starts_protein, peptide.ends_protein);
            forms.for_each(space.max_variable_mods, [&](const Peptide& form) {
                std::int64_t mass = 0;
                for (const ResidueCode code : form) mass += masses[code];
                if (mass < lightest || mass > heaviest) return;
                sorter.add(static_cast<FixedMass>(mass), peptide.tag, form);
                in_range = true;
            });
            if (in_range && ++count % peptides_a_report == 0) on_progress(peptide.share_visited);
        });
    sorter.write_lighter_than(max_peptide_mass + 1);
    writer.end_forms();
    return count;
}

void write_protein_names(std::span<const Protein* const> proteins, IndexWriter& writer) {
    std::vector<std::uint64_t> starts{0};
    std::string text;
    for (const Protein* protein : proteins) {
        starts.push_back((text += protein->accession).size());
        starts.push_back((text += protein->description).size());
    }
    writer.add_section<std::uint64_t>(Section::text_starts, starts);
    writer.add_section<char>(Section::text, text);
}

}  // namespace

void build_index(std::span<const Protein> proteins, const SearchSpace& space, std::size_t memory_limit_bytes,
                 const ByteSink& sink, const ProgressCallback& on_progress) {
    const Alphabet alphabet(space.fixed_mods, space.variable_mods);
    const std::vector<const Protein*> targets = without_supplied_decoys(proteins);
    PeptideFinder finder(space, alphabet);
    const SpaceSize size = size_within_limit(targets, finder, space, memory_limit_bytes);

    PeptideTable peptides(targets, finder, static_cast<std::size_t>(size.occurrences));
    IndexWriter writer(sink);
    const std::uint64_t peptide_count =
        write_forms(peptides, space, alphabet, finder.greatest_loss(), writer, on_progress);
    if (peptide_count == 0) {
        throw InputError(
            fmt::format("the {} proteins give no peptide of {} to {} residues and {} to {} Da with {}; check "
                        "that the FASTA "
                        "holds protein sequences, or widen the search space",
                        targets.size(), space.min_length, space.max_length, space.min_mass, space.max_mass,
                        space.enzyme.text()));
    }
    writer.add_section(Section::set_starts, peptides.set_starts());
    writer.add_section(Section::set_members, peptides.set_members());
    write_protein_names(targets, writer);
    writer.finish({.peptides = peptide_count,
                   .supplied_decoys = proteins.size() - targets.size(),
                   .identity = index_identity(space)});
}

}  // namespace ionpilot
