#include "learning/rescoring.h"

#include <algorithm>
#include <memory>
#include <vector>

#include "base/random.h"
#include "chemistry/residue.h"
#include "learning/confident_matches.h"
#include "learning/discriminant_fit.h"
#include "learning/elutions.h"
#include "search/run_model.h"

namespace ionpilot {
namespace {

/// Nothing that it writes is read by the fits for another fold.
class CrossValidation {
public:
    CrossValidation(std::span<PlacedMatch* const> matches, const PeptideIndex& index)
        : matches_(matches),
          index_(index),
          elutions_(std::make_unique<Elutions>(index.alphabet())),
          library_elutions_(std::make_unique<Elutions>(index.alphabet(), Elutions::Basis::library)) {
        for (const PlacedMatch* placed : matches)
            folds_.push_back(fold_of(placed->match.peptide, index.alphabet()));
    }

    void rescore_fold(std::size_t fold, bool replace_scores) {
        training_.clear();
        for (std::size_t begin = 0, end = 0; begin < matches_.size(); begin = end) {
            while (end < matches_.size() && matches_[end]->file == matches_[begin]->file) ++end;
            apply_retention(fit_retention(begin, end, fold), begin, end, fold);
        }
        if (!replace_scores) return;
        const Discriminant discriminant = fit_discriminant(training_, index_.decoys_per_target());
        for (std::size_t i = 0; i < matches_.size(); ++i) {
            Match& match = matches_[i]->match;
            if (folds_[i] == fold) match.score = discriminant.score(match.features);
        }
    }

private:
    [[nodiscard]] RunModel fit_retention(std::size_t begin, std::size_t end, std::size_t fold) {
        elutions_->clear();
        library_elutions_->clear();
        ConfidentMatches confident;
        for (std::size_t i = begin; i < end; ++i) {
            const PlacedMatch& placed = *matches_[i];
            if (folds_[i] == fold) continue;
            const bool is_confident = confident.admit(placed.match);
            elutions_->add(placed.match, placed.time_s, is_confident);
            library_elutions_->add(placed.match, placed.time_s, is_confident);
        }
        return {.retention = elutions_->fit(), .library_retention = library_elutions_->fit()};
    }

    /// To the fold's own matches, and to the copies of the others that its discriminant is fitted to.
    void apply_retention(const RunModel& model, std::size_t begin, std::size_t end, std::size_t fold) {
        // More matches than this would not change two dozen weights.
        constexpr std::size_t most_fitted = 50'000;
        const std::size_t stride = matches_.size() / most_fitted + 1;
        for (std::size_t i = begin; i < end; ++i) {
            const bool held_out = folds_[i] == fold;
            if (!held_out && i % stride != 0) continue;
            auto& [file, time_s, match, predicted_time_s] = *matches_[i];
            Features& features =
                held_out ? match.features
                         : training_.emplace_back(LabelledFeatures{match.features, match.decoy()}).features;
            features[Feature::retention_error] = model.retention_error(match, index_.alphabet(), time_s);
            if (held_out) predicted_time_s = model.retention.time_of(match.peptide, index_.alphabet());
        }
    }

    std::span<PlacedMatch* const> matches_;
    const PeptideIndex& index_;
    std::unique_ptr<Elutions> elutions_;
    std::unique_ptr<Elutions> library_elutions_;
    std::vector<std::size_t> folds_;
    std::vector<LabelledFeatures> training_;
};

}  // namespace

std::size_t fold_of(const Peptide& peptide, const Alphabet& alphabet) noexcept {
    std::uint64_t letters = 0;
    for (const ResidueCode code : peptide)
        letters += mix_bits(static_cast<std::uint64_t>(fold_isoleucine(alphabet[code].letter)));
    return mix_bits(letters) % fold_count;
}

void rescore(std::span<PlacedMatch* const> matches, const PeptideIndex& index, bool replace_scores) {
    CrossValidation validation(matches, index);
    for (std::size_t fold = 0; fold < fold_count; ++fold) validation.rescore_fold(fold, replace_scores);
}

}  // namespace ionpilot
