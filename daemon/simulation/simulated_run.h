#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "method/method.h"
#include "simulation/simulation.h"
#include "simulator/link/simulator_adapter.h"

namespace ionpilot {

/// A sample with the proteins that it was made from.
struct Vial {
    /// From the FASTA files less any decoys in them, or else from a generated proteome. Throws InputError.
    Vial(std::span<const std::filesystem::path> fasta_files, const Simulation& simulation,
         std::uint64_t sample_seed);

    std::uint64_t seed;
    std::vector<Protein> proteins;
    simulator::Sample sample;
};

struct InjectionSettings {
    /// Counts the injections of one vial from 1. Each has its own drift, spray and noise.
    std::uint64_t replicate = 1;
    std::optional<double> speed;                 ///< See AdapterSettings.
    std::optional<std::filesystem::path> truth;  ///< The folder for the truth tables and simulation.toml.
    std::span<const ListedPrecursor> targets;
    bool reports = true;  ///< A daemon in this process writes report.html.
};

struct InjectionResult {
    simulator::SimulatedRun run;
    simulator::TimeSheet time_sheet;
    std::optional<double> mean_companions;  ///< See Coisolation.
    std::vector<bool> eluting_targets;      ///< For each of the settings' targets.
};

/// Runs one injection as the adapter of a daemon. Empty if it was stopped before it began.
std::optional<InjectionResult> inject(const Vial& vial, const Simulation& simulation,
                                      const InjectionSettings& settings, SocketContext& context,
                                      const ClientSettings& link);

/// Throws InputError, naming what is missing, if the instrument cannot run the method.
void check_suitability(const Method& method, const Simulation& simulation);

/// Runs one injection against a daemon in this process, which writes the run into `folder` beside the truth.
/// A method without a FASTA searches the vial's proteins, which are saved there as proteome.fasta. For
/// `stop_fd`, see serve_in_process.
std::optional<InjectionResult> simulate_run(Method method, const Vial& vial, const Simulation& simulation,
                                            InjectionSettings settings, const std::filesystem::path& folder,
                                            bool force, std::optional<int> stop_fd = std::nullopt);

void write_fasta(const std::filesystem::path& path, std::span<const Protein> proteins);

}  // namespace ionpilot
