#include <algorithm>
#include <cmath>
#include <map>
#include <variant>

#include <fmt/format.h>

#include "chemistry/mass.h"
#include "chemistry/residue.h"
#include "fuzz/frames.h"
#include "fuzz/harness.h"
#include "identification/identifier.h"
#include "identification/loaded_index.h"
#include "method/built_in.h"
#include "output/tsv_reader.h"
#include "survey/survey_analyser.h"

namespace ionpilot::fuzz {
namespace {

// An input is frames, whose scans are searched in every way: chimeric, DIA, linked and against a library.

constexpr std::string_view first_peptide = "AVDKGFTEK";
constexpr std::string_view second_peptide = "YQGKEWDHR";

using SeedPeaks = std::map<Mz, float>;

void add_y_ions(std::string_view peptide, float height, SeedPeaks& peaks) {
    for (std::size_t cut = 1; cut < peptide.size(); ++cut)
        peaks[mz_of(peptide_mass(peptide.substr(cut)), 1)] = height;
}

std::string framed_scan(ScanHeader header, const SeedPeaks& peaks) {
    std::vector<Mz> mz;
    std::vector<float> intensity;
    for (const auto& [at, height] : peaks) {
        mz.push_back(at);
        intensity.push_back(height);
    }
    header.sequence = 1;
    header.analyser = Analyser::orbitrap;
    return framed(Scan{header, "scan", {mz, intensity}});
}

/// Both peptides, in a survey scan and then in a scan of each precursor.
std::string framed_cycle(RunTime time_s, float height, const std::vector<Precursor>& precursors) {
    SeedPeaks ions;
    SeedPeaks fragments;
    for (const std::string_view peptide : {first_peptide, second_peptide}) {
        add_y_ions(peptide, height, fragments);
        for (int isotope = 0; isotope < 3; ++isotope)
            ions[mz_of(peptide_mass(peptide) + isotope * isotope_step, 2)] =
                height / static_cast<float>(1 + isotope * isotope);
    }
    std::string frames = framed_scan({.time_s = time_s}, ions);
    for (const Precursor& precursor : precursors)
        frames += framed_scan({.level = 2, .time_s = time_s += 0.1, .precursors = {precursor}}, fragments);
    return frames;
}

Seeds search_seeds() {
    constexpr Mass dsso_mass = 158.003765;
    const Mz linked_mz = mz_of(peptide_mass(first_peptide) + peptide_mass(second_peptide) + dsso_mass, 4);
    const Precursor chimeric{mz_of(peptide_mass(first_peptide), 2), 2, {490, 600}};
    std::string windows;
    for (int cycle = 1; cycle <= 5; ++cycle)
        windows += framed_cycle(3 * cycle, 1e6F / static_cast<float>(1 + std::abs(cycle - 3)),
                                {{.isolation = {480, 600}}});
    return {framed_cycle(1, 1e6F, {chimeric, {linked_mz, 4, MzRange::around(linked_mz, 2)}}), windows};
}

Method method_for_every_search() {
    SeedPeaks peaks;
    add_y_ions(first_peptide, 1, peaks);
    std::string library =
        fmt::format("Name: {}/2\nComment: RT=9\nNum peaks: {}\n", first_peptide, peaks.size());
    for (const auto& [mz, height] : peaks) library += fmt::format("{} {}\n", mz, height);

    Method method = *built_in_method("crosslink-dsso");
    method.fasta_files = {
        as_file(fmt::format(">P1\nMSSCLR{}{}TTNEKDDFLR\n", first_peptide, second_peptide), ".fasta")};
    method.library_files = {as_file(library, ".msp")};
    method.survey.max_peaks = 64;
    method.runtime.search_threads = 1;
    return method;
}

void require_finite_cells(const std::filesystem::path& table) {
    for (TsvReader rows(table); rows.next();) {
        require(std::isfinite(rows.number("score")) && std::isfinite(rows.number("precursor_mz")),
                "a match is not finite");
        require(rows.number("q_value") >= 0 && rows.number("q_value") <= 1, "a q-value is out of range");
    }
}

void search_frames(std::string_view input) {
    static const Method method = method_for_every_search();
    static const LoadedIndex loaded(method);
    SurveyAnalyser survey(method.survey);
    Identifier identifier(loaded.index(),
                          {.search = method.search,
                           .runtime = method.runtime,
                           .pacing = Pacing::lockstep,
                           .pool_bytes = 4 << 20},
                          "run");
    std::uint64_t submitted = 0;
    for_each_message(input, [&](const wire::Message& message) {
        const auto* scan = std::get_if<Scan>(&message);
        if (scan == nullptr || scan->header.level > 2) return;
        if (scan->header.level == 1) {
            survey.analyse(*scan);
            return identifier.note_survey(*scan);
        }
        submitted += identifier.submit(*scan, survey.call_precursors(scan->header)) ? 1 : 0;
        while (identifier.poll(scan->header.time_s)) continue;
    });
    const std::filesystem::path folder = method.fasta_files.front().parent_path();
    require(identifier.finish(folder).searched == submitted, "a scan is not searched exactly once");
    for (const char* table : {"psms.tsv", "crosslinks.tsv", "monolinks.tsv"})
        require_finite_cells(folder / table);
}

const Target search_target("search", search_seeds, search_frames);

}  // namespace
}  // namespace ionpilot::fuzz
