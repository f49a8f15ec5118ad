#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "chemistry/protein.h"
#include "index/peptide_index.h"

namespace ionpilot::test {

/// An index together with its bytes.
class IndexInMemory {
public:
    explicit IndexInMemory(std::span<const Protein> proteins, const SearchSpace& space = {});

    const PeptideIndex& operator*() const noexcept { return *index_; }
    const PeptideIndex* operator->() const noexcept { return &*index_; }
    [[nodiscard]] PeptideIndex& changeable() noexcept { return *index_; }
    [[nodiscard]] std::span<std::byte> bytes() noexcept { return std::as_writable_bytes(std::span(lines_)); }

private:
    struct alignas(64) Line {
        std::byte bytes[64];
    };

    std::vector<Line> lines_;
    std::optional<PeptideIndex> index_;
};

/// Proteins P1, P2... of 300 residues, drawn with about natural frequencies.
[[nodiscard]] std::vector<Protein> random_proteins(std::uint64_t seed, std::size_t count);

}  // namespace ionpilot::test
