#include "simulation/simulation_keys.h"

#include "method/key_binding.h"

namespace ionpilot::forms {
namespace {

using namespace simulator;

std::vector<MethodKey> instrument_keys(InstrumentProfile& to) {
    return {
        key("queue_slots", to.queue_slots, integer(1, 10'000),
            "A request that finds them full overwrites the oldest."),
        key("max_level", to.max_level, integer(1, 3), "3 allows MS3."),
        key("max_notches", to.max_notches, integer(1, max_notches_per_request), "Of an MS3 scan."),
        key("activations", to.activations,
            list(choice(std::to_array<Spelling<Activation>>({{Activation::hcd, "hcd"},
                                                             {Activation::cid, "cid"},
                                                             {Activation::etd, "etd"},
                                                             {Activation::ecd, "ecd"},
                                                             {Activation::ethcd, "ethcd"}})),
                 1, 5),
            "The first is used when a request names none."),
        key("resolutions", to.resolutions, list(as<float>(whole(1000, 1e6)), 1, 16),
            "That a request may choose."),
        key("ion_trap", to.has_ion_trap, flag(), "A second analyser, which takes MS2 scans that name none."),
        key("faims", to.has_faims, flag(),
            "A FAIMS device, which filters only when a request gives a voltage."),
        key("faims_switch", to.faims_switch_ms, milliseconds(0, 1000), "Lost on each change of voltage."),
        key("scan_range", to.scan_range, mz_range(), "Of every scan and window."),
        key("min_isolation_width", to.min_isolation_width, thomson(0.1, 50), "Of the quadrupole."),
    };
}

std::vector<MethodKey> analyser_keys(AnalyserProfile& to) {
    constexpr auto kinds = std::to_array<Spelling<Analyser>>(
        {{Analyser::orbitrap, "orbitrap"}, {Analyser::tof, "tof"}, {Analyser::ion_trap, "ion-trap"}});
    DetectorModel& detector = to.detector;
    return {
        key("kind", detector.analyser, choice(kinds), "An Orbitrap resolves less at higher m/z."),
        key("resolution", to.fixed_resolution, or_word(as<float>(whole(100, 1e6)), "requested"),
            "At m/z 200."),
        key("peak_width", detector.peak_width, thomson(0, 5),
            "If above 0, takes the place of the resolution."),
        key("measuring", to.measuring_ms, milliseconds(0, 10'000), "The fixed part of a measurement."),
        key("transient", to.transient_ms, milliseconds(0, 10'000),
            "Added at a resolution of 60,000, and in proportion at others."),
        key("sweep", to.sweep_ms, milliseconds(0, 10'000), "Added for each 1,000 Th of range."),
        key("overhead", to.overhead_ms, milliseconds(0.1, 10'000), "Between two scans."),
        key("longest_fill", to.longest_fill_ms, milliseconds(0.1, 8000),
            "A request that allows more gets this."),
        key("pipelined", to.pipelined, flag(), "Ions are collected while the last scan is measured."),
        key("transmission", detector.transmission, real(0.001, 100),
            "Of the source's ions, relative to the usual."),
        key("fragment_transmission", detector.fragment_transmission, real(0.001, 1),
            "Of the isolated ions' fragments."),
        key("least_charges", detector.least_charges, real(0.5, 1000),
            "That make a peak; for an Orbitrap, at a resolution of 60,000."),
        key("dynamic_range", detector.dynamic_range, real(10, 1e9), "Within a scan."),
        key("mass_error", detector.mass_error_ppm, ppm(0, 1000), "Of an intense peak."),
        key("noise_peaks", detector.noise_peaks, real(0, 10'000), "In a scan, on average."),
    };
}

std::vector<MethodKey> delay_keys(Delays& to) {
    const Form<double> delay = milliseconds(0, 10'000);
    return {
        key("delivery", to.delivery_ms, delay, "From the end of a scan until the controller has it."),
        key("controller", to.controller_ms, delay, "Until its requests leave. Only in virtual time."),
        key("command", to.command_ms, delay, "Until they are in the instrument's queue."),
        key("commit_ahead", to.commit_ahead_ms, delay,
            "The instrument settles on each scan this long before it starts."),
    };
}

std::vector<MethodKey> sample_keys(SampleSettings& to, int& generated_proteins) {
    constexpr auto linkers = std::to_array<Spelling<CrossLinker>>({{CrossLinker::none, "none"},
                                                                   {CrossLinker::dss, "dss"},
                                                                   {CrossLinker::dsso, "dsso"},
                                                                   {CrossLinker::dsbu, "dsbu"}});
    const Form<double> share = real(0, 1);
    return {
        key("generated_proteins", generated_proteins, integer(1, 50'000),
            "The size of the proteome when no FASTA is given."),
        key("most_proteins", to.most_proteins, integer(1, 1'000'000),
            "Of a larger proteome, this many are present, chosen at random."),
        key("load", to.load, real(1e-6, 100), "1 is a full load for a nanoflow column."),
        key("abundance_spread", to.abundance_spread, real(0, 3),
            "The proteins' standard deviation, in powers of ten."),
        key("foreign_peptides", to.foreign_peptides, real(0, 10),
            "Not in the database, for each one that is."),
        key("missed_cleavages", to.missed_cleavages, share, "The share of sites left partly uncut."),
        key("oxidation", to.oxidation, share, "The share of methionine peptides partly oxidised."),
        key("phosphopeptides", to.phosphopeptides, share,
            "The share of peptides phosphorylated, of those that can be."),
        key("tag", to.tag, choice(isobaric_tag_spellings), "On every N-terminus and lysine."),
        key("regulated_proteins", to.regulated_proteins, share,
            "The share that differ 2- to 8-fold in the later half of the channels."),
        key("linker", to.linker, choice(linkers), "Joins pairs of lysines."),
        key("cross_links", to.cross_links, share, "The share of lysines that are linked."),
    };
}

std::vector<MethodKey> condition_keys(Conditions& to) {
    return {
        key("gradient", to.gradient_s, seconds(1, 86'400), "The length of the run."),
        key("retention_drift", to.retention_drift_s, seconds(0, 1200),
            "The most by which retention differs from the usual, up to a tenth of the gradient."),
        key("spray_flicker", to.spray_flicker, real(0, 1), "The spray's relative standard deviation."),
        key("drop_outs_per_hour", to.drop_outs_per_hour, real(0, 600), "Of the spray, for 1 to 3 s each."),
        key("mass_offset", to.mass_offset_ppm, ppm(0, 50),
            "The calibration's standard deviation between runs."),
        key("mass_drift", to.mass_drift_ppm, ppm(0, 50), "How far it moves during a run."),
    };
}

std::vector<MethodKey> fault_keys(FaultSettings& to) {
    const Form<double> chance = real(0, 1);
    return {
        key("lost", to.lost, chance, "The chance for each scan and each request."),
        key("late", to.late, chance, "Likewise. A late scan holds up those behind it."),
        key("longest_delay", to.longest_delay_s, seconds(0, 60), "Of a late message."),
        key("repeated", to.repeated, chance, "The chance for each scan and each request."),
        key("corrupt", to.corrupt, chance, "The chance that a scan arrives cut short."),
        key("refused", to.refused, chance, "The chance for each request."),
        key("link_drops_per_hour", to.link_drops_per_hour, real(0, 3600),
            "Scans wait, and are sent on a new connection."),
        key("link_down", to.link_down_s, seconds(0, 600), "How long each drop lasts."),
    };
}

}  // namespace
}  // namespace ionpilot::forms

namespace ionpilot {

std::vector<MethodTable> tables_of(Simulation& simulation) {
    using namespace forms;
    simulator::InstrumentProfile& instrument = simulation.instrument;
    return {
        {"", "", {key("name", instrument.name, text(), "A file that gives none is named after itself.")}},
        {"instrument", "What it can do.", instrument_keys(instrument)},
        {"analyser", "The main mass analyser.", analyser_keys(instrument.analyser)},
        {"ion_trap", "The second one, if instrument.ion_trap is true.", analyser_keys(instrument.ion_trap)},
        {"delays", "From one scan to a request that it leads to.", delay_keys(instrument.delays)},
        {"sample", "What is in the vial.", sample_keys(simulation.sample, simulation.generated_proteins)},
        {"injection", "Chromatography, spray and calibration.", condition_keys(simulation.conditions)},
        {"faults", "What goes wrong on the link.", fault_keys(simulation.faults)},
    };
}

}  // namespace ionpilot
