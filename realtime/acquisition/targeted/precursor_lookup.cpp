#include "acquisition/targeted/precursor_lookup.h"

namespace ionpilot {

PrecursorLookup::PrecursorLookup(std::span<const ListedPrecursor> list) {
    rows_.reserve(list.size());
    for (const ListedPrecursor& entry : list) {
        rows_.push_back(
            {static_cast<float>(entry.mz), static_cast<float>(entry.start_s), static_cast<float>(entry.end_s),
             static_cast<std::uint32_t>(rows_.size()) & 0xff'ffffU, static_cast<std::uint8_t>(entry.charge)});
    }
    std::ranges::stable_sort(rows_, {}, &Row::mz);
    for (std::uint32_t row = 0; row < rows_.size(); ++row)
        first_row_.resize(bin_of(rows_[row].mz) - bin_of(rows_.front().mz) + 1, row);
}

}  // namespace ionpilot
