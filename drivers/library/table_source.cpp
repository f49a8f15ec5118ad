#include <deque>
#include <string>
#include <unordered_map>
#include <utility>

#include "library/library_source.h"
#include "library/transition_rows.h"

namespace ionpilot {
namespace {

class TransitionTableSource final : public LibrarySource {
public:
    explicit TransitionTableSource(TransitionRows rows) {
        std::unordered_map<std::string, EntryDraft*> by_key;
        auto current = by_key.end();
        for (std::string key; rows.next();) {
            key.clear();
            for (const Column column :
                 {Column::peptide, Column::charge, Column::precursor_mz, Column::decoy, Column::group})
                key.append(rows.text(column)).push_back('\n');
            if (current == by_key.end() || current->first != key) current = by_key.try_emplace(key).first;
            if (current->second == nullptr) current->second = &drafts_.emplace_back(precursor_of(rows));
            add_fragment(rows, *current->second);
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
