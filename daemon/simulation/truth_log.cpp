#include "simulation/truth_log.h"

#include <array>
#include <optional>
#include <string_view>

namespace ionpilot {
namespace {

constexpr std::array<std::string_view, 3> analyte_kind_names{"peptide", "foreign", "cross-link"};

/// From 1, as in the other tables.
std::optional<int> site_of(int position) {
    return position == simulator::Chain::nowhere ? std::nullopt : std::optional(position + 1);
}

}  // namespace

TruthLog::TruthLog(const std::filesystem::path& path, const simulator::Sample& sample,
                   std::span<const Protein> proteins)
    : sample_(sample),
      proteins_(proteins),
      file_(path),
      table_(file_.stream(), {"spectrum_id", "sequence", "share", "kind", "protein", "charge", "mono_mz",
                              "oxidised", "phosphorylated", "linked"}) {}

void TruthLog::add(const simulator::Output& output) {
    if (output.scan.header.level != 2) return;
    for (const auto& [ion, share] : output.truth) {
        const simulator::Analyte& analyte = sample_.analytes[ion->analyte];
        for (const simulator::Chain& chain : analyte.chains) {
            const bool foreign = analyte.kind == simulator::AnalyteKind::foreign;
            table_.row(std::string_view(output.scan.id), std::string_view(chain.sequence),
                       Significant{share, 3}, analyte_kind_names.at(static_cast<std::size_t>(analyte.kind)),
                       foreign ? std::string_view() : proteins_[chain.protein].accession, ion->charge,
                       Fixed{ion->mono_mz, 4}, site_of(chain.oxidised), site_of(chain.phosphorylated),
                       site_of(chain.linked));
        }
    }
}

void write_true_channels(const std::filesystem::path& path, const simulator::Sample& sample,
                         std::span<const Protein> proteins) {
    AtomicFile file(path);
    TsvWriter table(file.stream(), {"protein", "channel", "share"});
    const auto channels = reporter_channels(sample.settings.tag);
    for (std::size_t protein = 0; protein < proteins.size(); ++protein) {
        for (std::size_t i = 0; i < channels.size(); ++i) {
            table.row(std::string_view(proteins[protein].accession), channels[i].name,
                      Fixed{sample.channels[protein][i], 5});
        }
    }
    file.commit();
}

}  // namespace ionpilot
