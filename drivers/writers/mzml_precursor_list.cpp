#include "writers/mzml_precursor_list.h"

#include <algorithm>

namespace ionpilot {
namespace {

void write_isolation_window(PsiWriter& xml, const Precursor& precursor, int level) {
    const MzRange window = precursor.isolation;
    if (window.empty() && level == 2) return;
    const Mz target = window.empty() ? precursor.mz : window.centre();
    xml.open("isolationWindow");
    xml.term({"MS:1000827", "isolation window target m/z"}, target, cv::mz);
    if (!window.empty()) {
        xml.term({"MS:1000828", "isolation window lower offset"}, target - window.low, cv::mz);
        xml.term({"MS:1000829", "isolation window upper offset"}, window.high - target, cv::mz);
    }
    if (level > 2) xml.user_param("ms level", precursor.stage);
    xml.close();
}

void write_selected_ion(PsiWriter& xml, const Precursor& precursor, std::span<const Charge> possible_charges,
                        const std::optional<Precursor>& recorded) {
    xml.open("selectedIonList", {{"count", 1}});
    xml.open("selectedIon");
    xml.term({"MS:1000744", "selected ion m/z"},
             precursor.mz > 0 ? precursor.mz : precursor.isolation.centre(), cv::mz);
    if (precursor.charge > 0) xml.term({"MS:1000041", "charge state"}, precursor.charge);
    for (const Charge charge : possible_charges) xml.term({"MS:1000633", "possible charge state"}, charge);
    if (recorded && recorded->mz > 0) xml.user_param("recorded m/z", recorded->mz);
    if (recorded && recorded->charge > 0) xml.user_param("recorded charge state", recorded->charge);
    xml.close();
    xml.close();
}

CvTerm dissociation_term(Activation activation) noexcept {
    switch (activation) {
        case Activation::cid:
            return {"MS:1000133", "collision-induced dissociation"};
        case Activation::hcd:
            return {"MS:1000422", "beam-type collision-induced dissociation"};
        case Activation::etd:
        case Activation::ethcd:
            return {"MS:1000598", "electron transfer dissociation"};
        case Activation::ecd:
            return {"MS:1000250", "electron capture dissociation"};
        case Activation::unknown:
            break;
    }
    return {"MS:1000044", "dissociation method"};
}

/// A normalised energy goes under the terms for electronvolts, where converters put it and readers look.
void write_activation(PsiWriter& xml, Activation activation, float energy) {
    xml.open("activation");
    xml.term(dissociation_term(activation));
    if (activation == Activation::ethcd)
        xml.term({"MS:1002678", "supplemental beam-type collision-induced dissociation"});
    if (energy > 0) {
        const bool supplemental = activation == Activation::etd || activation == Activation::ethcd;
        xml.term(supplemental ? CvTerm{"MS:1002680", "supplemental collision energy"}
                              : CvTerm{"MS:1000045", "collision energy"},
                 energy, {"UO:0000266", "electronvolt"});
    }
    xml.close();
}

void write_stage(PsiWriter& xml, int stage, bool is_last, const ScanHeader& header,
                 const ScanOrigin& origin) {
    const std::string_view source = stage == 1   ? origin.survey_id
                                    : stage == 2 ? origin.parent_id
                                                 : std::string_view();
    for (const Precursor& precursor : header.precursors) {
        if (precursor.stage != stage) continue;
        xml.open("precursor", {{"spectrumRef", source}});
        write_isolation_window(xml, precursor, header.level);
        if (&precursor == &header.precursors.front()) {
            write_selected_ion(xml, precursor, header.possible_charges, origin.recorded);
        } else {
            write_selected_ion(xml, precursor, {}, std::nullopt);
        }
        if (is_last) {
            write_activation(xml, header.activation, header.energy);
        } else if (stage == 1) {
            write_activation(xml, origin.parent_activation, origin.parent_energy);
        } else {
            write_activation(xml, Activation::unknown, 0);
        }
        xml.close();
    }
}

}  // namespace

void write_precursor_list(PsiWriter& xml, const ScanHeader& header, const ScanOrigin& origin) {
    if (header.level == 1 || header.precursors.empty()) return;
    const int last = std::ranges::max(header.precursors, {}, &Precursor::stage).stage;
    xml.element("precursorList", {{"count", header.precursors.size()}}, [&] {
        for (int stage = last; stage > 0; --stage) write_stage(xml, stage, stage == last, header, origin);
    });
}

}  // namespace ionpilot
