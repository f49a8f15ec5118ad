#include "record/recorded_method.h"

#include <algorithm>
#include <chrono>
#include <fstream>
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

std::vector<journal::FileIdentity> identify_files(std::span<const std::filesystem::path> paths) {
    std::vector<journal::FileIdentity> identities(paths.size());
    std::ranges::transform(paths, identities.begin(), identity_of_file);
    return identities;
}

bool have_equal_content(std::span<const journal::FileIdentity> a, std::span<const journal::FileIdentity> b) {
    return std::ranges::equal(a, b, &journal::FileIdentity::has_the_content_of);
}

journal::Opening opening_of(const Method& method, const RunDescription& run,
                            std::vector<journal::FileIdentity> fasta_files) {
    const AcquisitionSettings& acquisition = method.acquisition;
    return {.program = std::string(program_name_and_version()),
            .started_unix_s = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now()),
            .run = run,
            .method_toml = method_toml(method),
            .fasta_files = std::move(fasta_files),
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

std::vector<std::filesystem::path> find_fasta_files(const journal::Opening& opening,
                                                    const std::filesystem::path& folder,
                                                    std::span<const std::filesystem::path> given) {
    if (!given.empty() && given.size() != opening.fasta_files.size()) {
        throw InputError(
            fmt::format("the run had {} FASTA files; give as many with --fasta, in the same order",
                        opening.fasta_files.size()));
    }
    std::vector<std::filesystem::path> found;
    for (const journal::FileIdentity& wanted : opening.fasta_files) {
        const std::filesystem::path then = wanted.path;
        const std::vector<std::filesystem::path> places =
            given.empty() ? std::vector{then, folder / then.filename()} : std::vector{given[found.size()]};
        const auto place = std::ranges::find_if(places, [&](const std::filesystem::path& path) {
            // What came through a pipe can only be taken on trust.
            return wanted.bytes == 0 ? !given.empty() : identity_of_file(path).has_the_content_of(wanted);
        });
        if (place == places.end()) {
            throw InputError(
                fmt::format("{} is missing, or is not the run's FASTA file of {} bytes with the CRC-32 "
                            "{:08x}; give that one with --fasta",
                            places.front().string(), wanted.bytes, wanted.crc32));
        }
        found.push_back(std::filesystem::absolute(*place));
    }
    return found;
}

}  // namespace ionpilot
