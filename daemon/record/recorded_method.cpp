#include "record/recorded_method.h"

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iterator>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"
#include "method/contradictions.h"
#include "run/version.h"

namespace ionpilot {
namespace {

journal::FileIdentity identity_of_file(const std::filesystem::path& path) {
    journal::FileIdentity identity{path.string()};
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(path, ignored)) return identity;
    std::ifstream file(path, std::ios::binary);
    for (std::vector<char> piece(1 << 16); file.read(piece.data(), std::ssize(piece)).gcount() > 0;) {
        const auto bytes = std::as_bytes(std::span(piece.data(), static_cast<std::size_t>(file.gcount())));
        identity.crc32 = journal::crc32_of(bytes, identity.crc32);
        identity.bytes += bytes.size();
    }
    return identity;
}

}  // namespace

std::vector<journal::FileIdentity> identify_databases(const Method& method) {
    std::vector<journal::FileIdentity> identities;
    for (const auto* files : {&method.fasta_files, &method.library_files})
        std::ranges::transform(*files, std::back_inserter(identities), identity_of_file);
    return identities;
}

bool index_alike(const Method& a, const Method& b) {
    return a.search_space == b.search_space && a.acquisition.crosslink == b.acquisition.crosslink;
}

journal::Opening opening_of(const Method& method, const RunDescription& run,
                            std::vector<journal::FileIdentity> databases) {
    const AcquisitionSettings& acquisition = method.acquisition;
    return {.program = std::string(program_name_and_version()),
            .started_unix_s = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now()),
            .run = run,
            .method_toml = method_toml(method),
            .databases = std::move(databases),
            .targets = acquisition.targeted.list.entries,
            .exclusions = acquisition.exclusion.list.entries,
            .known_peptides = acquisition.adaptive.known_peptides,
            .dia_precursors = acquisition.dia.precursors,
            .dia_windows = acquisition.dia.listed};
}

Method method_of(const journal::Opening& opening, const std::string& source) {
    Method method = parse_method(opening.method_toml, source);
    AcquisitionSettings& acquisition = method.acquisition;
    acquisition.targeted.list.entries = opening.targets;
    acquisition.exclusion.list.entries = opening.exclusions;
    acquisition.adaptive.known_peptides = opening.known_peptides;
    acquisition.dia.precursors = opening.dia_precursors;
    acquisition.dia.listed = opening.dia_windows;
    if (const std::vector<Contradiction> found = contradictions_in(method); !found.empty())
        throw InputError(fmt::format("{}: {}", source, found.front().message));
    return method;
}

void find_databases(Method& method, const journal::Opening& opening, const std::filesystem::path& folder,
                    const GivenDatabases& given) {
    if (opening.databases.size() != method.fasta_files.size() + method.library_files.size())
        throw InputError(
            fmt::format("{}: the journal's method and its list of databases disagree", folder.string()));
    std::vector<std::filesystem::path> all_given = given.fasta_files;
    all_given.insert(all_given.end(), given.library_files.begin(), given.library_files.end());
    std::size_t next = 0;
    for (auto* files : {&method.fasta_files, &method.library_files}) {
        for (std::filesystem::path& file : *files) {
            const journal::FileIdentity& wanted = opening.databases[next++];
            std::vector<std::filesystem::path> places = all_given;
            places.insert(places.end(), {file, folder / file.filename()});
            // What came through a pipe can only be taken on trust, by its place among those given.
            const auto place =
                wanted.bytes == 0
                    ? (next <= all_given.size() ? places.begin() + static_cast<std::ptrdiff_t>(next - 1)
                                                : places.end())
                    : std::ranges::find_if(places, [&](const auto& path) {
                          return identity_of_file(path).has_the_content_of(wanted);
                      });
            if (place == places.end()) {
                const bool is_fasta = files == &method.fasta_files;
                throw InputError(
                    fmt::format("{} is missing, or is not the run's {} file of {} bytes with the CRC-32 "
                                "{:08x}; give that one with --{}",
                                places.front().string(), is_fasta ? "FASTA" : "library", wanted.bytes,
                                wanted.crc32, is_fasta ? "fasta" : "library"));
            }
            file = std::filesystem::absolute(*place);
        }
    }
}

}  // namespace ionpilot
