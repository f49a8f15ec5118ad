#pragma once

#include <cstdint>
#include <ostream>

#include "base/scan.h"

namespace ionpilot {

/// Writes a centroided scan that has a precursor, with every digit. Its id, which is one line, is the title.
void write_mgf_spectrum(std::ostream& stream, const Scan& scan, std::uint64_t number, bool time_stated);

}  // namespace ionpilot
