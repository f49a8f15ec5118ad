#pragma once

#include <filesystem>

#include "output/atomic_file.h"
#include "output/tsv_writer.h"
#include "simulator/instrument/virtual_instrument.h"

namespace ionpilot {

/// Writes truth.tsv: a row for each peptide fragmented in each MS2 scan. The controller never sees it.
class TruthLog {
public:
    /// The sample and its proteins outlive this object.
    TruthLog(const std::filesystem::path& path, const simulator::Sample& sample,
             std::span<const Protein> proteins);

    void add(const simulator::Output& output);
    void commit() { file_.commit(); }

private:
    const simulator::Sample& sample_;
    std::span<const Protein> proteins_;
    AtomicFile file_;
    TsvWriter table_;
};

/// Writes truth_channels.tsv: each protein's true share in each reporter channel.
void write_true_channels(const std::filesystem::path& path, const simulator::Sample& sample,
                         std::span<const Protein> proteins);

}  // namespace ionpilot
