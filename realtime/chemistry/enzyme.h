#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace ionpilot {

/// Which peptide bonds a protease cuts.
class Enzyme {
public:
    /// Takes a name such as "trypsin" or "Lys-C", or a rule. A rule gives the residues before and after
    /// the cut, as "[KR]|{P}": brackets list those that allow it, braces those that forbid it, and [X] is any
    /// residue. Commas join several rules. Throws InputError.
    [[nodiscard]] static Enzyme parse(std::string_view text);

    /// Both are capital letters.
    [[nodiscard]] bool cuts_between(char before, char after) const noexcept {
        return (cuts_[before - 'A'] >> (after - 'A') & 1) != 0;
    }

    /// What `parse` turns into this enzyme.
    [[nodiscard]] const std::string& text() const noexcept { return text_; }

    bool operator==(const Enzyme&) const = default;

private:
    std::string text_;
    std::array<std::uint32_t, 26> cuts_{};  ///< For each residue before a bond, a bit for each one after.
};

}  // namespace ionpilot
