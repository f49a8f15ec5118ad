#include "identification/loaded_index.h"

#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "crosslink/linkable_peptides.h"
#include "formats/fasta.h"
#include "identification/index_cache.h"
#include "identification/mapped_bytes.h"
#include "index/index_builder.h"
#include "index/supplied_decoys.h"
#include "library/library_builder.h"
#include "library/library_reader.h"
#include "output/atomic_file.h"
#include "output/printable.h"
#include "output/progress.h"

namespace ionpilot {

struct LoadedIndex::State {
    State(std::span<const std::filesystem::path> fasta_files, SearchSpace search_space,
          std::size_t limit_bytes)
        : space(std::move(search_space)), memory_limit_bytes(limit_bytes) {
        if (fasta_files.empty()) {
            index.emplace(space);
            return;
        }
        const std::optional<std::string> name = index_file_name(fasta_files, space);
        if (name && load_cached(*name)) return;

        ReadReport report;
        std::vector<Protein> proteins = read_fasta(fasta_files, report);
        for (const std::string& message : report.messages()) spdlog::warn("{}", printable(message));
        spdlog::info("indexing {} proteins", proteins.size());
        // A pipe gives no name, and a file that changed while it was read no longer gives this one.
        if (name && name == index_file_name(fasta_files, space) && build_cached(*name, proteins)) return;
        build_in_memory(proteins);
        if (!name) piped_proteins = std::move(proteins);
    }

    bool load_cached(const std::string& name) {
        try {
            const std::filesystem::path path = index_cache_folder() / name;
            // One over the limit is left for the builder to refuse, as it would without a cache.
            if (std::filesystem::file_size(path) > memory_limit_bytes) return false;
            map(path, Origin::cached);
            return true;
        } catch (const InputError& error) {
            spdlog::warn("{}: {}; building it again", name, error.what());
        } catch (const std::system_error& error) {
            spdlog::debug("no cached index: {}", error.what());
        }
        return false;
    }

    void build(std::span<const Protein> proteins, const ByteSink& sink) const {
        build_index(proteins, space, memory_limit_bytes, sink, Progress("indexing").callback());
    }

    bool build_cached(const std::string& name, std::span<const Protein> proteins) {
        try {
            const std::filesystem::path path = index_cache_folder() / name;
            std::filesystem::create_directories(path.parent_path());
            AtomicFile output(path);
            build(proteins, [&](std::span<const std::byte> bytes) {
                output.stream().write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
            });
            output.commit();
            map(path, Origin::built);
            return true;
        } catch (const std::system_error& error) {
            spdlog::warn(
                "the index cannot be cached and is kept in memory ({}); point XDG_CACHE_HOME at a folder "
                "that can be written",
                error.what());
            return false;
        }
    }

    void build_in_memory(std::span<const Protein> proteins) {
        build(proteins, [&](std::span<const std::byte> bytes) { memory.append(bytes); });
        index.emplace(memory.bytes(), space);
    }

    void map(const std::filesystem::path& path, Origin how) {
        MappedBytes mapping(path);
        index.emplace(mapping.bytes(), space);
        memory = std::move(mapping);
        origin = how;
        file = path;
        keep_in_cache(path);
    }

    void attach_libraries(std::span<const std::filesystem::path> files) {
        LibraryBuilder builder(*index);
        for (const std::filesystem::path& path : files) {
            LibraryReader reader(path);
            ReadReport unusable;
            for (LibraryEntry entry; reader.next(entry);) {
                if (const std::string_view reason = builder.add(entry); !reason.empty())
                    unusable.skip(reason,
                                  fmt::format("{}, {}/{}", path.string(), entry.sequence, entry.charge));
            }
            builder.end_file();
            for (const ReadReport* report : {&reader.report(), &std::as_const(unusable)}) {
                for (const std::string& message : report->messages()) spdlog::warn("{}", printable(message));
            }
        }
        index->attach(library.emplace(std::move(builder).finish()));
        if (library->spectra().empty())
            throw InputError(
                fmt::format("{}: no spectrum of the libraries can be searched", files.front().string()));
        spdlog::info("loaded {} library spectra", library->spectra().size());
    }

    void attach_linkable_peptides(const Method& method) {
        if (method.fasta_files.empty())
            throw InputError("cross-links are searched among proteins; give --fasta FILE too");
        const std::vector<Protein> proteins =
            piped_proteins.empty() ? read_fasta(method.fasta_files) : std::move(piped_proteins);
        if (without_supplied_decoys(proteins).size() != index->protein_count())
            throw InputError("a FASTA file changed while it was read; try again");
        index->attach(linkable.emplace(proteins, method.acquisition.crosslink, *index));
    }

    SearchSpace space;
    std::size_t memory_limit_bytes;
    MappedBytes memory;
    std::optional<PeptideIndex> index;
    Origin origin = Origin::built_in_memory;
    std::filesystem::path file;
    std::vector<Protein> piped_proteins;  ///< Kept, since a pipe cannot be read again.
    std::optional<SpectralLibrary> library;
    std::optional<LinkablePeptides> linkable;
};

LoadedIndex::LoadedIndex(std::span<const std::filesystem::path> fasta_files, const SearchSpace& space,
                         std::size_t memory_limit_bytes)
    : state_(std::make_unique<State>(fasta_files, space, memory_limit_bytes)) {}

LoadedIndex::LoadedIndex(const Method& method)
    : LoadedIndex(method.fasta_files, method.search_space, method.index_memory_limit_bytes) {
    if (method.acquisition.crosslink.kind != LinkerKind::none) state_->attach_linkable_peptides(method);
    if (!method.library_files.empty()) state_->attach_libraries(method.library_files);
    state_->piped_proteins = {};
}

LoadedIndex::~LoadedIndex() = default;

const PeptideIndex& LoadedIndex::index() const noexcept {
    return *state_->index;
}

LoadedIndex::Origin LoadedIndex::origin() const noexcept {
    return state_->origin;
}

std::size_t LoadedIndex::size_bytes() const noexcept {
    return state_->memory.bytes().size();
}

const std::filesystem::path& LoadedIndex::file() const noexcept {
    return state_->file;
}

}  // namespace ionpilot
