#include <cmath>
#include <deque>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "library/library_source.h"
#include "library/transition_rows.h"

namespace ionpilot {
namespace {

class TransitionTableSource final : public LibrarySource {
public:
    explicit TransitionTableSource(TransitionRows rows) {
        std::unordered_map<std::string, Variants> by_key;
        auto current = by_key.end();
        for (std::string key; rows.next();) {
            key.clear();
            for (const Column column : {Column::peptide, Column::charge, Column::decoy, Column::group})
                key.append(rows.text(column)).push_back('\n');
            if (current == by_key.end() || current->first != key) current = by_key.try_emplace(key).first;
            add_fragment(rows, draft_for(rows, current->second));
        }
    }

    std::optional<EntryDraft> next() override {
        if (drafts_.empty()) return std::nullopt;
        EntryDraft draft = std::move(drafts_.front());
        drafts_.pop_front();
        return draft;
    }

private:
    using Column = TransitionRows::Column;

    /// Precursors that only their m/z tells apart, as when a label or the charge is not written.
    using Variants = std::vector<EntryDraft*>;

    EntryDraft& draft_for(TransitionRows& rows, Variants& variants) {
        constexpr Mz rounding = 0.01;
        constexpr std::size_t max_variants = 32;
        const std::optional<Mz> mz = rows.number(Column::precursor_mz);
        for (EntryDraft* known : variants) {
            if (!known->calculated_mz) known->calculated_mz = mz;
            if (!mz || std::abs(*mz - known->calculated_mz.value_or(0)) <= rounding) return *known;
        }
        if (variants.size() < max_variants) {
            variants.push_back(&drafts_.emplace_back(precursor_of(rows)));
        } else {
            variants.back()->spoil("a peptide with over 32 precursor m/z", rows.line());
        }
        return *variants.back();
    }

    static EntryDraft precursor_of(TransitionRows& rows) {
        EntryDraft draft{.line = rows.line()};
        const auto stated = [&](Column column) {
            const std::optional<double> value = rows.number(column);
            if (!value && !is_one_of(rows.text(column), {"", "NA", "NaN", "#N/A"}))
                draft.spoil("an entry whose precursor m/z or retention time is not a number", draft.line);
            return value;
        };
        draft.decoy = is_one_of(rows.text(Column::decoy), {"true", "yes"}) ||
                      rows.number(Column::decoy) == 1.0 || has_decoy_prefix(rows.text(Column::group));
        if (rows.text(Column::peptide) != "NA") draft.peptide = rows.text(Column::peptide);
        draft.read_charge(rows.text(Column::charge), draft.line);
        draft.calculated_mz = stated(Column::precursor_mz);
        draft.retention = stated(Column::retention);
        draft.read_proteins(rows.text(Column::proteins));
        return draft;
    }

    static void add_fragment(TransitionRows& rows, EntryDraft& draft) {
        if (rows.overlong()) draft.spoil("an entry with a row of more cells than the header", rows.line());
        // OpenSWATH adds theoretical ions to place modifications with, which are no part of the spectrum.
        if (is_one_of(rows.text(Column::detecting), {"0", "false"})) return;
        draft.add_peak(rows.number(Column::fragment_mz), rows.number(Column::intensity), rows.line());
    }

    std::deque<EntryDraft> drafts_;  ///< In the order of their first rows.
};

}  // namespace

std::unique_ptr<LibrarySource> open_transition_table(TextStream& text, const std::filesystem::path& path) {
    return std::make_unique<TransitionTableSource>(TransitionRows(text, path));
}

}  // namespace ionpilot
