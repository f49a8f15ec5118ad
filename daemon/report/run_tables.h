#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "chemistry/isobaric_tags.h"
#include "report/scan_digest.h"

namespace ionpilot {

/// A match that a page can show as a spectrum.
struct ReportedMatch {
    std::vector<MatchedChain> chains;
    std::string proteins;
    std::string file;
    std::string spectrum_id;
    SpectrumKey key = 0;
    RunTime time_s = 0;
    Mz precursor_mz = 0;
    Charge charge = 0;
    double score = 0;
    double q_value = 0;
};

struct ReportedPeptide : ReportedMatch {
    int group = 0;  ///< 0 for none.
    int psms = 0;   ///< Accepted ones.
    RunTime first_seen_s = 0;
};

struct ReportedProtein {
    int group = 0;
    std::string accessions;
    std::string description;
    double score = 0;
    double q_value = 0;
    int peptides = 0;
    int unique_peptides = 0;
    int psms = 0;
};

struct ReportedPsm {
    SpectrumKey key = 0;
    RunTime time_s = 0;
    Mz precursor_mz = 0;
    Charge charge = 0;
    std::int32_t peptide = -1;       ///< A place among the peptides, unless its own q-value is too high.
    std::optional<float> error_ppm;  ///< Empty if no scan showed the precursor.
    float fragment_error_ppm = 0;
    float search_us = 0;
    int missed_cleavages = 0;
};

struct ReportedRequest {
    RequestId id = 0;
    RunTime time_s = 0;
    Mz mono_mz = 0;
    Charge charge = 0;
    MzRange isolation;
    std::size_t kind = 0;  ///< A place among the kinds.
};

struct RequestKind {
    std::string level;
    std::string reason;
    std::string outcome;
    std::uint64_t count = 0;
};

/// Of every row of psms.tsv that takes part in one competition.
struct CompetingScores {
    std::optional<double> least_accepted;
    std::vector<float> targets;
    std::vector<float> decoys;
};

struct ReporterTotal {
    std::string_view channel;
    double intensity = 0;
    std::uint64_t scans = 0;  ///< That show it.
};

/// The tables of a run's folder, as far as a report shows them. Peptides, proteins, PSMs and cross-links are
/// the targets within the FDR threshold. PSMs are in the order of the scans, and the others best first.
struct RunTables {
    /// A table that is not there is left empty. Throws InputError for one that cannot be read.
    RunTables(const std::filesystem::path& folder, double fdr_threshold, IsobaricTag tag);

    std::vector<ReportedPeptide> peptides;
    std::vector<ReportedProtein> proteins;
    std::vector<ReportedPsm> psms;
    std::vector<ReportedMatch> crosslinks;
    std::map<std::string, std::uint64_t> psms_by_file;

    CompetingScores first_scores;
    CompetingScores further_scores;
    std::vector<float> target_q_values;

    std::vector<ReportedRequest> requests;  ///< Those for MS2 scans.
    std::vector<RequestKind> request_kinds;
    std::vector<ReporterTotal> reporters;
    std::uint64_t reporter_scans = 0;
};

}  // namespace ionpilot
