#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "index/index_builder.h"
#include "index/index_layout.h"

namespace ionpilot {

/// Turns forms and tables into the bytes that index_layout.h describes.
class IndexWriter {
public:
    explicit IndexWriter(const ByteSink& sink) : sink_(sink) {}

    /// Forms come in order of mass.
    void add_form(FixedMass mass, FormTag tag, std::span<const ResidueCode> residues);
    /// Writes the first two sections.
    void end_forms();

    /// The remaining sections follow in their order.
    template <typename T>
    void add_section(Section section, std::span<const T> values) {
        append(section, std::as_bytes(values));
        pad();
    }

    /// Fills in the trailer's sizes, form count and checksum, and writes it.
    void finish(IndexTrailer trailer);

private:
    void end_block();
    void append(Section section, std::span<const std::byte> bytes);
    void pad();
    void flush();

    const ByteSink& sink_;
    std::vector<std::byte> buffer_;
    IndexChecksum checksum_;
    std::array<std::uint64_t, section_count> section_bytes_{};

    std::vector<BlockEntry> blocks_;
    std::uint64_t forms_ = 0;
    BlockHead head_{};
    std::vector<Column> inner_;
    std::uint32_t columns_ = 0;
};

}  // namespace ionpilot
