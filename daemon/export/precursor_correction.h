#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "coelution/dia_recogniser.h"
#include "export/scan_walk.h"
#include "survey/survey_analyser.h"
#include "writers/mzml_precursor_list.h"

namespace ionpilot {

/// Replaces the m/z and charge that an instrument recorded with the monoisotope's: that of the scan's match,
/// if it has one, and else that of the envelope which was aimed at. Windows stay as they are, as do DIA
/// scans.
class PrecursorCorrector {
public:
    explicit PrecursorCorrector(const SurveySettings& settings) : analyser_(settings) {}

    /// Takes each scan of a file in turn.
    ScanOrigin correct(WalkedScan& scan);

    /// The MS2 scans that got another ion or charge, and not just another measurement of theirs.
    [[nodiscard]] std::uint64_t changed() const noexcept { return changed_; }
    [[nodiscard]] std::uint64_t dia_scans() const noexcept { return dia_scans_; }

private:
    struct EarlierScan {
        std::string id;
        ScanHeader recorded;
        std::optional<PrecursorCall> call;
        std::string survey_id;
    };

    [[nodiscard]] std::optional<PrecursorCall> call_for(const WalkedScan& ms2);
    [[nodiscard]] std::string survey_before(const ScanHeader& scan) const;
    [[nodiscard]] const EarlierScan* parent_of(const ScanHeader& scan) const noexcept;

    SurveyAnalyser analyser_;
    DiaRecogniser recogniser_;
    // The latest first. The oldest are forgotten.
    std::deque<EarlierScan> surveys_;
    std::deque<EarlierScan> parents_;
    std::uint64_t changed_ = 0;
    std::uint64_t dia_scans_ = 0;
};

/// The matches whose precursors are trusted: the first of each spectrum, linked or not, within the FDR
/// threshold. Decoys count like targets, so that a later search of the export is not tilted. Empty without a
/// psms.tsv.
[[nodiscard]] std::vector<MatchedSpectrum> trusted_matches(const std::filesystem::path& folder,
                                                           const Method& method);

}  // namespace ionpilot
