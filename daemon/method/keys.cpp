#include "method/keys.h"

#include "acquisition/strategy.h"
#include "chemistry/peptide.h"
#include "method/crosslink_keys.h"
#include "method/dia_keys.h"
#include "method/earlier_runs.h"
#include "method/isobaric_keys.h"
#include "method/key_binding.h"
#include "method/rule_keys.h"
#include "method/targeted_keys.h"

namespace ionpilot::forms {
namespace {

Form<std::vector<Charge>> charge_list() {
    return list(integer(1, max_envelope_charge), 1, max_envelope_charge);
}

Form<std::vector<std::string>> strategy_list() {
    std::vector<std::string_view> names;
    for (const StrategyKind& kind : strategy_kinds()) names.push_back(kind.name);
    return list(one_of(names), 1, names.size());
}

std::vector<MethodKey> acquisition_keys(AcquisitionSettings& to) {
    return {
        key("strategies", to.strategies, strategy_list(),
            "What proposes scans. Each reads the table of its name."),
        key("cycle_time", to.scheduler.cycle_time_s, maybe(seconds(0.01, 600), "off"),
            "The longest time from one survey scan to the next."),
        key("peak_width", to.peak_width_s, seconds(0.1, 600),
            "Of a typical chromatographic peak, at its base."),
        key("polarity", to.polarity, choice(polarity_spellings), "Of every scan."),
        key("faims_voltage", to.faims_volts,
            or_word(list_as<decltype(to.faims_volts)>(as<float>(volts(-300, 300)), 1, max_faims_voltages),
                    "off"),
            "The compensation voltage. Several are taken in turn, a cycle each."),
        key("queue_depth", to.scheduler.queue_depth, integer(1, max_queue_depth),
            "Requests kept at the instrument, unless it has fewer slots."),
        key("answer_timeout", to.scheduler.answer_timeout_s, seconds(0.05, 600),
            "A request that has waited this long for its scan is given up."),
    };
}

std::vector<MethodKey> detection_keys(Detection& to) {
    return {
        key("analyser", to.analyser, choice(analyser_spellings), "The mass analyser."),
        key("range", to.range, or_word(mz_range(), "auto"), "The m/z range that is measured."),
        key("resolution", to.resolution, or_word(whole(100, 2e6), "auto"),
            "At m/z 200. Not sent for an ion trap."),
        key("agc_target", to.agc_target, or_word(real(100, 1e8), "auto"), "Charges to collect."),
        key("max_fill", to.max_fill_ms, or_word(milliseconds(0.001, 8000), "auto"),
            "The longest time spent collecting them."),
    };
}

std::vector<MethodKey> fragment_scan_keys(Detection& detection, Fragmentation& to) {
    std::vector<MethodKey> keys{
        key("activation", to.activation, choice(activation_spellings), "How precursors are fragmented."),
        key("energy", to.energies,
            list_as<decltype(to.energies)>(as<float>(real(0, 200)), 1, max_energy_steps),
            "Normalised collision energy; several are stepped within a scan. Not sent for ETD or ECD."),
        key("reaction_time", to.reaction_time_ms, or_word(milliseconds(0.01, 2000), "auto"),
            "How long the activation lasts."),
    };
    for (MethodKey& each : detection_keys(detection)) keys.push_back(std::move(each));
    return keys;
}

std::vector<MethodKey> survey_keys(SurveySettings& to) {
    return {
        key("tolerance", to.tolerance_ppm, ppm(1, 50),
            "How far an isotope peak may lie from its expected m/z."),
        key("max_peaks", to.max_peaks, whole(100, 65'000),
            "Of more peaks than this, the most intense are analysed."),
    };
}

std::vector<MethodKey> dda_keys(DdaSettings& to) {
    constexpr auto targets = std::to_array<Spelling<IsolationTarget>>(
        {{IsolationTarget::monoisotope, "monoisotope"}, {IsolationTarget::apex, "most-intense"}});
    return {
        key("top_n", to.top_n, integer(1, max_top_n), "The most precursors taken from one survey scan."),
        key("charges", to.charges, charge_list(), "Other charges are passed over."),
        key("range", to.range, maybe(mz_range(), "any"), "Where a precursor's monoisotope must lie."),
        key("min_intensity", to.min_intensity, real(0, 1e15), "Summed over a precursor's isotopes."),
        key("min_purity", to.min_purity, real(0, 1),
            "A precursor's share of the signal in its isolation window."),
        key("isolate", to.isolate, choice(targets), "The isotope on which the window is centred."),
        key("isolation_width", to.isolation_width, thomson(0.1, 100), "The full width of the window."),
        key("isolation_offset", to.isolation_offset, thomson(-50, 50), "Moves the window's centre."),
        key("max_age", to.max_age_s, seconds(0.01, 600),
            "A precursor not requested this long after its survey scan is dropped."),
        key("activation_rules", to.activation_rules,
            list(parsed<ActivationRule>("a rule such as \"etd charge 3-4 below 650\""), 0,
                 max_activation_rules),
            "The first that covers a precursor takes the place of `ms2.activation`."),
    };
}

std::vector<MethodKey> exclusion_keys(ExclusionSettings& to) {
    const Form<Tolerance> width = tolerance(1000, 10);
    return {
        key("duration", to.duration_s, seconds(0, 86'400), "Zero turns exclusion off."),
        key("tolerance", to.tolerance, width, "On either side of an excluded m/z."),
        key("tolerance_low", to.tolerance_low, maybe(width, "same"),
            "Takes the place of `tolerance` below it."),
        key("tolerance_high", to.tolerance_high, maybe(width, "same"),
            "Takes the place of `tolerance` above it."),
        key("repeat_count", to.repeat_count, integer(1, 100), "Requests for an m/z before it is excluded."),
        key("repeat_window", to.repeat_window_s, seconds(0.01, 86'400),
            "The time within which those are counted."),
        key("isotopes", to.isotopes, integer(0, 6), "Isotope steps on either side that are excluded too."),
        key("other_charges", to.other_charges, flag(), "Exclude the same mass at every charge."),
        key("capacity", to.capacity, integer(1, 1'000'000),
            "Entries. When full, the one nearest expiry gives way."),
    };
}

constexpr auto score_spellings = std::to_array<Spelling<RankingScore>>({
    {RankingScore::learned, "learned"},
    {RankingScore::likelihood, "likelihood"},
    {RankingScore::shared_peaks, "shared-peaks"},
    {RankingScore::matched_intensity, "matched-intensity"},
    {RankingScore::log_y, "log-y"},
    {RankingScore::cosine, "cosine"},
    {RankingScore::hyperscore, "hyperscore"},
    {RankingScore::xcorr, "xcorr"},
    {RankingScore::best_lag, "best-lag"},
});

std::vector<MethodKey> search_keys(Method& method) {
    constexpr auto specificities = std::to_array<Spelling<Specificity>>(
        {{Specificity::full, "full"}, {Specificity::semi, "semi"}, {Specificity::none, "none"}});
    constexpr auto decoy_kinds = std::to_array<Spelling<DecoyKind>>(
        {{DecoyKind::reversed, "reversed"}, {DecoyKind::shuffled, "shuffled"}});
    const auto mods =
        list(parsed<Modification>("a modification such as \"Phospho@STY\" or \"+42.0106@N-term\""), 0, 32);
    SearchSpace& space = method.search_space;
    SearchSettings& search = method.search;
    return {
        key("fasta", method.fasta_files, list(file_path(), 0, 64),
            "Proteins to search, relative to the method file. `--fasta` takes their place."),
        key("library", method.library_files, list(file_path(), 0, 64),
            "Spectral libraries, likewise. `--library` takes their place."),
        key("enzyme", space.enzyme, parsed<Enzyme>("an enzyme's name, or a rule such as \"[KR]|{P}\""),
            "Where proteins are cut."),
        key("specificity", space.specificity, choice(specificities),
            "Whether both ends of a peptide, one or neither must be a cleavage site."),
        key("missed_cleavages", space.missed_cleavages, integer(0, 10), "The most in one peptide."),
        key("length", space.min_length, space.max_length, integer(min_peptide_length, max_peptide_length),
            "Of a peptide, in residues."),
        key("mass", space.min_mass, space.max_mass, dalton(100, max_peptide_mass),
            "Of a peptide with its modifications."),
        key("clip_methionine", space.clip_methionine, flag(),
            "Also digest each protein without its first methionine."),
        key("fixed_mods", space.fixed_mods, mods, "On every site that fits."),
        key("variable_mods", space.variable_mods, mods, "Each site is tried with and without."),
        key("max_variable_mods", space.max_variable_mods, integer(0, max_mods_per_peptide),
            "The most on one peptide."),
        key("decoys", space.decoys, choice(decoy_kinds),
            "How a target's first decoy is made; further ones are shuffled."),
        key("decoys_per_target", space.decoys_per_target, integer(1, max_decoys_per_target),
            "More give finer error rates and a slower search."),
        key("precursor_tolerance", search.precursor_tolerance, tolerance(1000, 5),
            "On either side of a peptide's mass."),
        key("fragment_tolerance", search.fragment_tolerance, maybe(tolerance(1000, 2), "auto"),
            "`auto` goes by the analyser, else by the peaks."),
        key("isotope_errors", search.isotope_errors, list(integer(-2, 4), 1, 7),
            "Isotope steps by which a precursor may have been misread."),
        key("unknown_charges", search.unknown_charges, charge_list(),
            "Tried when nothing gives a precursor's charge."),
        key("peptides_per_spectrum", search.peptides_per_spectrum, integer(1, max_peptides_per_spectrum),
            "Above 1, the peaks that a match leaves are searched for the other ions in the window."),
        key("coelution", search.coelution, flag(),
            "DIA scans are searched for the fragments that elute together. If false, one by one, as others "
            "are."),
        key("score", search.score, choice(score_spellings),
            "What picks a spectrum's best peptide and orders matches for the FDR."),
        key("memory_limit", method.index_memory_limit_bytes, bytes(1e6, 1e12),
            "A peptide index that would be larger is refused before it is built."),
    };
}

std::vector<MethodKey> adaptive_keys(Method& method) {
    AdaptiveSettings& to = method.acquisition.adaptive;
    return {
        key("cycle", to.cycle_s, seconds(0.05, 30),
            "The MS2 time planned, on average, before a part of the range is surveyed again."),
        key("survey_segments", to.survey_segments, integer(1, 16),
            "Above 1, each survey of `ms1.range` is followed by this many between its strongest ions."),
        key("longest_fill", to.longest_fill_ms, milliseconds(0.001, 2000),
            "Weak precursors get `ms2.max_fill` and the resolution doubled, up to this."),
        key("quick_scans", to.quick_scans, flag(),
            "Strong ones get both halved, if the instrument offers that resolution."),
        key("retries", to.retries, integer(0, 10), "The most on one elution peak."),
        key("wait_for_apex", to.wait_for_apex, flag(), "Hold back a rising precursor that is still weak."),
        key("fit_windows", to.fit_windows, flag(),
            "Centre each window on the envelope, and narrow it if that makes it much purer."),
        key("exclude_identified", to.exclude_identified, flag(),
            "Pass over an identified peptide's other charges."),
        key("learn", to.learn, flag(), "Fit the chance of an identification to the run's results."),
        key("expect_peptides", to.expect_peptides, flag(),
            "Favour a precursor that fits another peptide of an identified protein."),
        key("close_out", to.close_out_peptides, or_word(integer(1, 16), "off"),
            "Pass over the other peptides of a protein that has this many."),
        key("earlier_runs", method.earlier_runs, list(file_path(), 0, max_earlier_runs),
            "Run folders whose identified peptides are passed over."),
        key("carry_over", method.carry_over, flag(), "`serve` adds each of its runs to those."),
        key("earlier_reach", to.known_reach_s, seconds(0, 86'400),
            "How far from its earlier time such a peptide is passed over."),
    };
}

std::vector<MethodKey> fdr_keys(FdrSettings& to) {
    constexpr auto estimators = std::to_array<Spelling<FdrEstimator>>(
        {{FdrEstimator::plain, "plain"}, {FdrEstimator::plus_one, "plus-one"}});
    return {
        key("threshold", to.threshold, real(0, 1), "The highest q-value accepted: 0.01 is 1%."),
        key("estimator", to.estimator, choice(estimators),
            "D / (m T) or (D + 1) / (m T), for D decoys, T targets and m decoys a target."),
    };
}

std::vector<MethodKey> runtime_keys(RuntimeSettings& to) {
    const Form<int> cpu = integer(0, 1023);
    return {
        key("search_threads", to.search_threads,
            or_word(as<unsigned>(whole(1, 256)), "auto", default_search_threads()),
            "`auto` is one fewer than the CPUs."),
        key("search_queue", to.search_queue, whole(1, 1 << 16), "Spectra that may wait for a search thread."),
        key("recorder_queue", to.recorder_queue, whole(1, 1 << 20), "Events that may wait to be written."),
        key("journal", to.journal, flag(),
            "Write run.journal, without which nothing can be verified or recovered."),
        key("journal_buffer", to.journal_buffer_bytes, bytes(1e5, 1e11), "Holds what waits for a slow disk."),
        key("spin", to.spin, flag(), "The loop polls without sleeping, which keeps a CPU busy."),
        key("loop_cpu", to.loop_cpu, maybe(cpu, "any"),
            "Pins the loop and its socket's thread there, and keeps the other threads off it."),
        key("search_cpus", to.search_cpus, list(cpu, 0, 256),
            "Pins the search threads, taking these in turn."),
        key("realtime_priority", to.realtime_priority, maybe(integer(1, 99), "off"),
            "Runs those two under SCHED_FIFO."),
        key("lock_memory", to.lock_memory, flag(), "Keeps the process in RAM."),
        key("timings", to.timings, flag(), "Write timings.tsv: when each scan passed each stage."),
    };
}

std::vector<MethodKey> title_keys(Method& to) {
    return {
        key("name", to.name, text(), "A file that gives none is named after itself."),
        key("description", to.description, text(), "For people."),
    };
}

}  // namespace
}  // namespace ionpilot::forms

namespace ionpilot {

std::vector<MethodTable> tables_of(Method& method) {
    using namespace forms;
    AcquisitionSettings& acquisition = method.acquisition;
    return {
        {"", "", title_keys(method)},
        {"acquisition", "How the instrument's time is shared.", acquisition_keys(acquisition)},
        {"ms1", "Survey scans. `auto` leaves a choice to the instrument.", detection_keys(acquisition.ms1)},
        {"ms2", "Fragment scans, for DDA and DIA alike.",
         fragment_scan_keys(acquisition.ms2, acquisition.fragmentation)},
        {"survey", "Finding isotope envelopes in survey scans.", survey_keys(method.survey)},
        {"dda", "Which precursors are fragmented.", dda_keys(acquisition.dda)},
        {"followup", "A second scan of a precursor that shows a neutral loss or a diagnostic ion.",
         follow_up_keys(acquisition.follow_up)},
        {"watchdog", "When an alarm is raised.", watchdog_keys(acquisition.watchdog)},
        {"exclusion", "How long a requested precursor is left alone.",
         with_list_keys(exclusion_keys(acquisition.exclusion), acquisition.exclusion.list)},
        {"targeted", "The inclusion list, and how its targets are taken.",
         targeted_keys(acquisition.targeted)},
        {"dia", "Isolation windows that are run in turn.", dia_keys(method)},
        {"sps", "Which MS2 scans are followed by an MS3 scan, and of which fragments.",
         sps_keys(acquisition.sps)},
        {"ms3", "The second fragmentation of the `sps` and `doublets` strategies.",
         fragment_scan_keys(acquisition.sps.ms3, acquisition.sps.fragmentation)},
        {"reporters", "Reading the reporter ions of isobaric tags.", reporter_keys(acquisition.reporters)},
        {"adaptive",
         "Precursors chosen for their chance of a new identification. It also obeys the filters and the "
         "width in [dda].",
         adaptive_keys(method)},
        {"search", "Identifying peptides.", search_keys(method)},
        {"crosslink", "Searching for cross-linked peptides.", crosslink_keys(acquisition.crosslink)},
        {"fdr", "False-discovery rates.", fdr_keys(method.fdr)},
        {"runtime", "How the process uses the machine.", runtime_keys(method.runtime)},
    };
}

}  // namespace ionpilot
