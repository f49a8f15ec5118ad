#include "index/index_writer.h"

#include <limits>

#include "base/input_error.h"

namespace ionpilot {

void IndexWriter::add_form(FixedMass mass, FormTag tag, std::span<const ResidueCode> residues) {
    const std::size_t lane = forms_++ % block_lanes;
    if (lane == 0) blocks_.push_back({mass, columns_});
    head_.tags[lane] = tag;
    head_.first[lane] = residues.front();
    head_.last[lane] = residues.back();
    const std::size_t inner = residues.size() - 2;
    if (inner_.size() < inner) inner_.resize(inner);
    for (std::size_t step = 0; step < inner; ++step) inner_[step][lane] = residues[inner - step];
    if (lane + 1 == block_lanes) end_block();
}

void IndexWriter::end_block() {
    if (__builtin_add_overflow(columns_, head_columns + inner_.size(), &columns_)) {
        throw InputError(
            "the index would pass 64 GB, the most that its format holds; reduce the search space");
    }
    append(Section::columns, std::as_bytes(std::span(&head_, 1)));
    append(Section::columns, std::as_bytes(std::span(inner_)));
    head_ = {};
    inner_.clear();
}

void IndexWriter::end_forms() {
    if (forms_ % block_lanes != 0) end_block();
    pad();
    blocks_.push_back({std::numeric_limits<FixedMass>::max(), columns_});
    add_section<BlockEntry>(Section::blocks, blocks_);
}

void IndexWriter::finish(IndexTrailer trailer) {
    flush();
    trailer.section_bytes = section_bytes_;
    trailer.forms = forms_;
    const auto bytes = std::as_bytes(std::span(&trailer, 1));
    checksum_.add(bytes);
    trailer.checksum = checksum_.value();
    sink_(bytes);
}

void IndexWriter::append(Section section, std::span<const std::byte> bytes) {
    constexpr std::size_t piece_bytes = 1 << 20;
    section_bytes_[static_cast<std::size_t>(section)] += bytes.size();
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
    if (buffer_.size() >= piece_bytes) flush();
}

void IndexWriter::pad() {
    buffer_.resize((buffer_.size() + section_alignment - 1) / section_alignment * section_alignment);
}

void IndexWriter::flush() {
    const std::size_t whole = buffer_.size() / section_alignment * section_alignment;
    checksum_.add({buffer_.data(), whole});
    sink_({buffer_.data(), whole});
    buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(whole));
}

}  // namespace ionpilot
