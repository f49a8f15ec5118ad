#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

#include "index/peptide_index.h"
#include "index/search_space.h"
#include "method/method.h"

namespace ionpilot {

/// A peptide index together with the memory that it reads. Every page is resident once it is loaded, so no
/// search waits on the disk. Read-only: any number of runs and threads may share one.
class LoadedIndex {
public:
    enum class Origin : std::uint8_t { cached, built, built_in_memory };

    /// Maps the index of these FASTA files from the cache, building it first if it is missing or damaged.
    /// If the cache cannot be written, warns and keeps the index in memory. Throws InputError.
    LoadedIndex(std::span<const std::filesystem::path> fasta_files, const SearchSpace& space,
                std::size_t memory_limit_bytes);
    /// With the method's libraries and linkable peptides attached. The method identifies.
    explicit LoadedIndex(const Method& method);
    ~LoadedIndex();

    [[nodiscard]] const PeptideIndex& index() const noexcept;
    [[nodiscard]] Origin origin() const noexcept;
    [[nodiscard]] std::size_t size_bytes() const noexcept;
    /// Empty for an index in memory.
    [[nodiscard]] const std::filesystem::path& file() const noexcept;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace ionpilot
