#pragma once

#include <cstdint>

#include "formats/text_stream.h"

namespace ionpilot {

enum class SpectrumFormat : std::uint8_t { mzml, mzxml, mgf, ms2 };

/// Judges by the start of a stream that has just been opened. Throws InputError for any other content.
[[nodiscard]] SpectrumFormat spectrum_format(const TextStream& text);

}  // namespace ionpilot
