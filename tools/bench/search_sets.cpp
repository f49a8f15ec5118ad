#include "bench/search_sets.h"

#include <array>
#include <cstddef>
#include <ostream>

#include <fmt/format.h>

#include "bench/bench.h"
#include "formats/time_ordered_reader.h"
#include "output/atomic_file.h"
#include "scoring/resolution.h"
#include "survey/survey_analyser.h"

namespace ionpilot::bench {

std::span<const SearchSet> search_sets() {
    static const std::vector<SearchSet> sets{
        {"hek293", {"dda/hek293_a.mzML", "dda/hek293_b.mzML"}, "fasta/human.fasta.gz"},
        {"human_low_input", {"dda/human_low_input.mzML"}, "fasta/human.fasta.gz"},
        {"mouse_hcd", {"dda/mouse_hcd.mzML"}, "fasta/mouse.fasta.gz"},
        {"mouse_ion_trap", {"dda/mouse_ion_trap.mzML"}, "fasta/mouse.fasta.gz"},
    };
    return sets;
}

Workload::Workload(const SearchSet& set, std::span<const std::string> overrides)
    : method(load_method(default_method_name, std::array{data_path(set.fasta)}, overrides)),
      proteins(method.fasta_files, method.search_space, method.index_memory_limit_bytes) {
    for (const std::string& run : set.runs) {
        TimeOrderedReader reader(data_path(run));
        SurveyAnalyser analyser(method.survey);
        for (RecordedScan scan; reader.next(scan);) {
            if (scan.header.level == 1) analyser.analyse(scan.view());
            if (scan.header.level == 2) queries.push_back({scan, analyser.call_precursors(scan.header)});
        }
    }
}

Tolerance Workload::fragment_tolerance(const Query& query) const {
    return method.search.fragment_tolerance.value_or(automatic_fragment_tolerance(query.scan.view()));
}

void Workload::write_mgf(const std::filesystem::path& path) const {
    std::filesystem::create_directories(path.parent_path());
    AtomicFile file(path);
    std::ostream& out = file.stream();
    const Tolerance tolerance = fragment_tolerance(queries.front());
    out << fmt::format("DB={}\nITOL={}\nITOLU={}\n", method.fasta_files.front().string(), tolerance.value,
                       tolerance.unit == Tolerance::Unit::ppm ? "ppm" : "Da");
    for (const auto& [scan, calls] : queries) {
        const Precursor& precursor = scan.header.precursors.front();
        out << fmt::format("BEGIN IONS\nTITLE={}\nPEPMASS={}\n", scan.id, precursor.mz);
        if (precursor.charge > 0) out << fmt::format("CHARGE={}+\n", precursor.charge);
        for (std::size_t i = 0; i < scan.mz.size(); ++i)
            out << fmt::format("{} {}\n", scan.mz[i], scan.intensity[i]);
        out << "END IONS\n";
    }
    file.commit();
}

}  // namespace ionpilot::bench
