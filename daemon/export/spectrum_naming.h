#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "writers/psi_writer.h"

namespace ionpilot {

/// What every export calls a spectrum.
struct SpectrumName {
    std::string id;            ///< As mzML and mzIdentML need it.
    std::uint64_t number = 0;  ///< As MGF and PIN need it, from 1.
};

/// Keeps a file's native ids and scan numbers if all of them will do, and else counts its spectra.
class SpectrumNaming {
public:
    /// Give every id of the file, and then call `finish`. Until then each takes 12 bytes.
    void add(std::string_view native_id);
    void finish();

    [[nodiscard]] bool ids_are_unique() const noexcept { return unique_; }
    [[nodiscard]] bool keeps_ids() const noexcept { return unique_ && well_formed_; }
    [[nodiscard]] CvTerm id_format() const noexcept;
    /// `index` is the spectrum's place in the file, from 0.
    [[nodiscard]] SpectrumName name(std::string_view native_id, std::uint64_t index) const;

private:
    std::vector<std::size_t> hashes_;
    std::vector<int> numbers_;
    CvTerm format_;
    bool well_formed_ = true;
    bool unique_ = true;
    bool numbered_ = true;
};

}  // namespace ionpilot
