#include "simulation/simulated_run.h"

#include <fmt/format.h>

#include "acquisition/controller.h"
#include "base/input_error.h"
#include "formats/fasta.h"
#include "index/supplied_decoys.h"
#include "output/atomic_file.h"
#include "output/output_folder.h"
#include "output/progress.h"
#include "service/in_process.h"
#include "simulation/coisolation.h"
#include "simulation/target_score.h"
#include "simulation/truth_log.h"
#include "simulator/sample/proteome.h"

namespace ionpilot {
namespace {

std::vector<Protein> proteins_of(std::span<const std::filesystem::path> fasta_files, int generated_proteins) {
    if (fasta_files.empty())
        return simulator::generate_proteome(static_cast<std::size_t>(generated_proteins));
    const std::vector<Protein> all = read_fasta(fasta_files);
    std::vector<Protein> targets;
    for (const Protein* protein : without_supplied_decoys(all)) targets.push_back(*protein);
    return targets;
}

}  // namespace

Vial::Vial(std::span<const std::filesystem::path> fasta_files, const Simulation& simulation,
           std::uint64_t sample_seed)
    : seed(sample_seed),
      proteins(proteins_of(fasta_files, simulation.generated_proteins)),
      sample(proteins, simulation.sample, seed) {}

std::optional<InjectionResult> inject(const Vial& vial, const Simulation& simulation,
                                      const InjectionSettings& settings, SocketContext& context,
                                      const ClientSettings& link) {
    const std::uint64_t seed = mix_bits(vial.seed) + settings.replicate;
    simulator::VirtualInstrument instrument(simulation.instrument, vial.sample, simulation.conditions, seed);
    simulator::AdapterSettings adapter{
        .run_name = fmt::format("simulated-{}-{}", vial.seed, settings.replicate),
        .speed = settings.speed,
        .faults = simulation.faults,
        .seed = seed};
    std::optional<TruthLog> truth;
    if (settings.truth) truth.emplace(*settings.truth / "truth.tsv", vial.sample, vial.proteins);
    const std::span<const simulator::Ion> ions = instrument.source().ions();
    Coisolation coisolation(ions, vial.sample.analytes);
    Progress progress("simulating");
    adapter.on_scan = [&](const simulator::Output& output) {
        progress.update(output.scan.header.time_s / simulation.conditions.gradient_s);
        if (truth) truth->add(output);
        coisolation.add(output.scan.header);
    };
    const std::optional<simulator::SimulatedRun> run =
        simulator::run_instrument(instrument, adapter, context, link);
    if (!run) return std::nullopt;
    if (settings.truth) {
        truth->commit();
        write_file_atomically(*settings.truth / "simulation.toml", simulation_toml(simulation));
        if (simulation.sample.tag != IsobaricTag::none)
            write_true_channels(*settings.truth / "truth_channels.tsv", vial.sample, vial.proteins);
    }
    return InjectionResult{
        *run, instrument.time_sheet(), coisolation.mean_companions(),
        find_eluting_targets(settings.targets, ions, vial.sample.analytes, simulation.conditions.gradient_s)};
}

void check_suitability(const Method& method, const Simulation& simulation) {
    if (const auto unmet = unmet_needs(method.acquisition, simulation.instrument.capabilities());
        !unmet.empty()) {
        throw InputError(fmt::format("the instrument {} cannot run the method {}: {}",
                                     simulation.instrument.name, method.name, fmt::join(unmet, "; ")));
    }
}

std::optional<InjectionResult> simulate_run(Method method, const Vial& vial, const Simulation& simulation,
                                            InjectionSettings settings, const std::filesystem::path& folder,
                                            bool force, std::optional<int> stop_fd) {
    check_suitability(method, simulation);
    check_output_folder(folder, force);
    if (method.fasta_files.empty()) {
        method.fasta_files = {std::filesystem::absolute(folder / "proteome.fasta")};
        write_fasta(method.fasta_files.front(), vial.proteins);
    }
    settings.truth = folder;
    std::optional<InjectionResult> result;
    serve_in_process(
        std::move(method), folder, force, stop_fd,
        [&](SocketContext& context, const ClientSettings& link) {
            result = inject(vial, simulation, settings, context, link);
        },
        settings.reports);
    return result;
}

void write_fasta(const std::filesystem::path& path, std::span<const Protein> proteins) {
    AtomicFile file(path);
    for (const Protein& protein : proteins)
        file.stream() << '>' << protein.accession << ' ' << protein.description << '\n'
                      << protein.sequence << '\n';
    file.commit();
}

}  // namespace ionpilot
