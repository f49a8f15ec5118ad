#pragma once

#include <cstdint>
#include <vector>

#include "base/request.h"
#include "simulator/sample/sample.h"

namespace ionpilot::simulator {

/// A product of one precursor, at its monoisotope.
struct Fragment {
    Mz mz = 0;
    float share = 0;  ///< Of the precursor's charges.
    Charge charge = 1;
    int tags = 0;  ///< The isobaric tags that it still holds.
};

/// Replaces `fragments` with what an activation makes of an analyte at a charge, the surviving precursor and
/// any reporter ions included. The same arguments always give the same products.
///
/// It follows rules of thumb, and gives each peptide quirks of its own that no rule could predict. It shares
/// nothing with the search engine's predictor.
void fragment(const Sample& sample, const Analyte& analyte, Charge charge, const Fragmentation& activation,
              std::vector<Fragment>& fragments);

/// The share of a tagged ion's charges that end as reporter ions in a beam of this energy.
[[nodiscard]] double reporter_yield(double energy);

}  // namespace ionpilot::simulator
