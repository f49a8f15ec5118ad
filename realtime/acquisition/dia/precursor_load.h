#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/units.h"

namespace ionpilot {

struct WidthLimits {
    Mz narrowest = 0;
    Mz widest = 0;
};

/// How precursors are spread over an m/z range, and where to cut it into windows that hold as many each.
/// Only the constructor allocates.
class PrecursorLoad {
public:
    /// Starts from a background of one precursor a window, which decides where little else is known. It is
    /// spread as `expected` is, or as a tryptic digest is where those are few.
    PrecursorLoad(MzRange range, std::size_t windows, std::span<const Mz> expected);

    /// One outside the range is ignored.
    void add(Mz precursor) noexcept;
    /// Scales all that was added, and leaves the background.
    void fade(double factor) noexcept;

    /// Writes the windows' edges, one more than there are windows, from one end of the range to the other.
    /// A limit that leaves no way to tile the range gives way.
    void divide(WidthLimits limits, std::span<Mz> edges) noexcept;

private:
    void smooth() noexcept;

    MzRange range_;
    std::size_t windows_;
    std::vector<double> background_;  ///< Precursors in each bin, like the next two.
    std::vector<double> added_;
    std::vector<double> smoothed_;
    Mz bin_width_;
};

}  // namespace ionpilot
