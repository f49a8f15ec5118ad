#include "simulation/target_score.h"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "acquisition/targeted/precursor_lookup.h"
#include "chemistry/residue.h"
#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

/// Marks the targets that ions belong to, whatever their times.
class TargetMarks {
public:
    explicit TargetMarks(std::span<const ListedPrecursor> targets)
        : targets_(targets), lookup_(targets), marked_(targets.size()) {}

    void mark(Mz mono_mz, Charge charge, std::string_view sequence) {
        constexpr RunTime forever = std::numeric_limits<RunTime>::infinity();
        const MzRange range = MzRange::around(mono_mz, 2 * Tolerance::ppm(10).at(mono_mz));
        lookup_.for_each(range, charge, -forever, forever, [&](std::uint32_t place) {
            const std::string& listed = targets_[place].sequence;
            if (listed.empty() || std::ranges::equal(listed, sequence, {}, fold_isoleucine, fold_isoleucine))
                marked_[place] = true;
        });
    }

    [[nodiscard]] const std::vector<bool>& marked() const noexcept { return marked_; }

private:
    std::span<const ListedPrecursor> targets_;
    PrecursorLookup lookup_;
    std::vector<bool> marked_;
};

}  // namespace

std::vector<bool> find_eluting_targets(std::span<const ListedPrecursor> targets,
                                       std::span<const simulator::Ion> ions,
                                       std::span<const simulator::Analyte> analytes, Seconds gradient_s) {
    if (targets.empty()) return {};
    TargetMarks eluting(targets);
    for (const simulator::Ion& ion : ions) {
        if (ion.peak.apex_s < 0 || ion.peak.apex_s > gradient_s) continue;
        for (const simulator::Chain& chain : analytes[ion.analyte].chains)
            eluting.mark(ion.mono_mz, ion.charge, chain.sequence);
    }
    return eluting.marked();
}

TargetScore score_targets(const std::filesystem::path& truth, std::span<const ListedPrecursor> targets,
                          const std::vector<bool>& eluting) {
    if (targets.empty()) return {};
    TargetMarks fragmented(targets);
    std::string scan;
    double main_share = 0;
    for (TsvReader table(truth); table.next();) {
        if (table.text("spectrum_id") != scan) main_share = table.number("share");
        scan = table.text("spectrum_id");
        if (table.number("share") < main_share / 5) continue;
        fragmented.mark(table.number("mono_mz"), static_cast<Charge>(table.number("charge")),
                        table.text("sequence"));
    }
    TargetScore score{.listed = targets.size()};
    for (std::size_t place = 0; place < targets.size(); ++place) {
        score.fragmented += fragmented.marked()[place] ? 1 : 0;
        score.eluting += eluting[place] ? 1 : 0;
        score.eluting_and_fragmented += eluting[place] && fragmented.marked()[place] ? 1 : 0;
    }
    return score;
}

}  // namespace ionpilot
