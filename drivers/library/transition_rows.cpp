#include "library/transition_rows.h"

#include <algorithm>
#include <string>

#include <fmt/core.h>

#include "base/input_error.h"
#include "base/names.h"
#include "formats/fields.h"
#include "library/library_source.h"

namespace ionpilot {
namespace {

/// In the order of Column, the best name of each first. The first three columns are needed.
constexpr std::array<std::string_view, TransitionRows::column_count> transition_column_names{
    "ModifiedPeptide ModifiedPeptideSequence FullUniModPeptideName FullPeptideName ModifiedSequence "
    "IntModifiedPeptide LabeledPeptide LabeledSequence PeptideSequence StrippedPeptide StrippedSequence "
    "Sequence Peptide",
    "ProductMz FragmentMz Q3",
    "LibraryIntensity RelativeIntensity RelativeFragmentIntensity RelativeFragmentIonIntensity Intensity",
    "PrecursorMz Q1",
    "PrecursorCharge Charge prec_z",
    "NormalizedRetentionTime iRT Tr_recalibrated RetentionTime RT RetentionTimeCalculatorScore RT_detected",
    "ProteinId ProteinIds UniprotId UniprotIds ProteinGroup ProteinGroups ProteinName Protein Proteins",
    "Decoy IsDecoy",
    "TransitionGroupId TransitionGroupName PrecursorId",
    "DetectingTransition",
};
constexpr std::size_t needed_transition_columns = 3;

bool is_transition_column(std::string_view name) {
    const std::string key = name_key(name);
    for (std::string_view names : transition_column_names) {
        while (!names.empty())
            if (name_key(fields::take_word(names)) == key) return true;
    }
    return false;
}

}  // namespace

TransitionRows::TransitionRows(TextStream& text, const std::filesystem::path& path) : text_(text) {
    if (open_plain('\t') || open_plain(',')) return;
    cells_.clear();
    const Spreadsheet& sheet = sheet_.emplace(path, is_transition_column);
    const std::vector<std::string_view> header(sheet.header().begin(), sheet.header().end());
    if (header.size() < 2) {
        throw InputError(
            fmt::format("{}: is not a spectral library; give MSP, sptxt, mzSpecLib text, or a DIA-NN, "
                        "Spectronaut or OpenSWATH table",
                        text.file().name()));
    }
    if (const std::optional<Column> missing = find_columns(header)) {
        std::string_view names = transition_column_names[static_cast<std::size_t>(*missing)];
        const std::string_view best = fields::take_word(names);
        sheet.refuse(fmt::format("a spectral library needs a column such as {} or {}", best,
                                 fields::take_word(names)));
    }
}

bool TransitionRows::open_plain(char delimiter) {
    delimiter_ = delimiter;
    std::string_view start = text_.buffered();
    const std::string_view header = start.substr(0, start.find('\n'));
    split(header);
    if (find_columns(cells_)) return false;
    start.remove_prefix(std::min(header.size() + 1, start.size()));
    split(start.substr(0, start.find('\n')));
    return number(Column::fragment_mz) && text_.next_line();
}

std::optional<TransitionRows::Column> TransitionRows::find_columns(std::span<const std::string_view> header) {
    width_ = header.size();
    for (std::size_t column = 0; column < column_count; ++column) {
        auto found = header.end();
        for (std::string_view names = transition_column_names[column];
             found == header.end() && !names.empty();)
            found = std::ranges::find(header, name_key(fields::take_word(names)), name_key);
        if (found == header.end() && column < needed_transition_columns) return static_cast<Column>(column);
        places_[column] =
            found == header.end() ? std::string_view::npos : static_cast<std::size_t>(found - header.begin());
    }
    return std::nullopt;
}

bool TransitionRows::split(std::string_view line) {
    cells_.clear();
    bool quoted = false;  // A delimiter between quotes is part of its cell.
    if (line.ends_with('\r')) line.remove_suffix(1);
    for (std::size_t start = 0, end = 0; start < line.size(); start = end + 1) {
        const bool opens_quote = line[start] == '"';
        for (end = start; end < line.size() && (line[end] != delimiter_ || quoted); ++end)
            quoted = opens_quote && quoted != (line[end] == '"');
        cells_.emplace_back(line.data() + start, end - start);
    }
    while (!cells_.empty() && trim(cells_.back()).empty()) cells_.pop_back();
    return !quoted;
}

bool TransitionRows::next() {
    if (sheet_) return sheet_->next();
    while (const std::optional<std::string_view> line = text_.next_line()) {
        if (!split(*line)) text_.refuse("a quote is not closed on its line; close or remove it");
        if (cells_.empty() || line->starts_with("# ")) continue;
        // Tables that were joined repeat their header.
        const std::string_view mz = text(Column::fragment_mz);
        if (mz.empty() || fields::is_digit(mz.front()) || !is_transition_column(mz)) return true;
    }
    return false;
}

std::uint64_t TransitionRows::line() const {
    if (!sheet_) return text_.line();
    const std::string place = sheet_->place();
    return std::stoull(place.substr(place.rfind(':') + 1));
}

std::string_view TransitionRows::text(Column column) const noexcept {
    const std::size_t place = places_[static_cast<std::size_t>(column)];
    if (sheet_) return sheet_->text(place);
    const std::string_view cell = place < cells_.size() ? trim(cells_[place]) : std::string_view();
    return cell.size() > 1 && cell.front() == '"' && cell.back() == '"'
               ? trim(cell.substr(1, cell.size() - 2))
               : cell;
}

std::optional<double> TransitionRows::number(Column column) {
    if (!sheet_) {
        const std::string_view cell = text(column);
        if (const std::optional<double> plain = fields::number(cell)) return plain;
        // Only before a decimal point is a comma sure to stand between thousands.
        const std::size_t comma = cell.find(',');
        if (comma == std::string_view::npos || cell.find('.') != comma + 4) return std::nullopt;
        return fields::number(std::string(cell).erase(comma, 1));
    }
    try {
        return sheet_->number(places_[static_cast<std::size_t>(column)]);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

}  // namespace ionpilot
