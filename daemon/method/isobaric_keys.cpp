#include "method/isobaric_keys.h"

#include <algorithm>
#include <array>
#include <string_view>

#include <fmt/format.h>

#include "acquisition/request_patterns.h"
#include "method/key_binding.h"

namespace ionpilot {
namespace {

bool searches_for_tag(const SearchSpace& space, IsobaricTag tag) {
    const auto is_tag = [&](const Modification& mod) { return is_tag_mass(tag, mod.mass); };
    return std::ranges::any_of(space.fixed_mods, is_tag) || std::ranges::any_of(space.variable_mods, is_tag);
}

void check_sps(const Method& method, std::vector<Contradiction>& found) {
    const AcquisitionSettings& settings = method.acquisition;
    const IsobaricTag tag = settings.reporters.tag;
    if (settings.strategies.size() == 1) {
        found.push_back(
            {{"acquisition.strategies"},
             R"(sps only follows up the MS2 scans of another strategy; add one, as in ["dda", "sps"])"});
    }
    if (const Seconds scan_s = nominal_duration(settings.sps.ms3);
        settings.scheduler.answer_timeout_s <= scan_s) {
        found.push_back(
            {{"acquisition.answer_timeout", "ms3.resolution", "ms3.max_fill"},
             fmt::format("an MS3 scan can take {:.3g} s; raise acquisition.answer_timeout above that",
                         scan_s)});
    }
    if (tag == IsobaricTag::none) {
        found.push_back({{"reporters.tag", "acquisition.strategies"},
                         "sps needs the sample's tag; name it in reporters.tag"});
        return;
    }
    if (settings.sps.trigger != SpsTrigger::match) return;
    if (settings.sps.min_notches > settings.sps.notches) {
        found.push_back({{"sps.min_notches", "sps.notches"},
                         "sps.min_notches is above sps.notches, so no MS3 would be requested; lower it"});
    }
    if (!searches_for_tag(method.search_space, tag)) {
        found.push_back(
            {{"reporters.tag", "search.fixed_mods"},
             fmt::format(
                 R"(no fragment would carry the tag {0}; put "{1}@K" and "{1}@N-term" in search.fixed_mods, in place of any other tag)",
                 spell(tag, isobaric_tag_spellings), tag >= IsobaricTag::tmtpro16 ? "TMTpro" : "TMT6plex")});
    }
}

}  // namespace

std::vector<MethodKey> sps_keys(SpsSettings& to) {
    using namespace forms;
    constexpr auto triggers = std::to_array<Spelling<SpsTrigger>>(
        {{SpsTrigger::match, "match"}, {SpsTrigger::every_scan, "every-scan"}});
    const Form<int> notch_count = integer(1, max_notches_per_request);
    return {
        key("trigger", to.trigger, choice(triggers),
            "An accepted live match, or every MS2 scan. With `every-scan` the last four keys do not apply."),
        key("notches", to.notches, notch_count, "The most fragments isolated together."),
        key("notch_width", to.notch_width, thomson(0.1, 20), "The full width of each."),
        key("notch_range", to.notch_range, mz_range(), "Where a fragment must lie."),
        key("max_age", to.max_age_s, seconds(0.01, 10),
            "An MS3 not requested this long after its MS2 scan is dropped."),
        key("min_notches", to.min_notches, notch_count, "A match with fewer usable fragments gets no MS3."),
        key("min_precursor_purity", to.min_precursor_purity, real(0, 1),
            "The matched precursor's share of the signal in its isolation window."),
        key("min_notch_purity", to.min_notch_purity, real(0, 1),
            "A fragment's share of the signal in its notch."),
        key("close_out", to.close_out, maybe(integer(1, 100), "off"),
            "Each peptide gets one MS3, and a protein gets them for this many peptides."),
    };
}

std::vector<MethodKey> reporter_keys(ReporterSettings& to) {
    using namespace forms;
    return {
        key("tag", to.tag, choice(isobaric_tag_spellings),
            "The sample's label. With one, a run writes reporters.tsv."),
        key("tolerance", to.tolerance, tolerance(1000, 0.5), "On either side of a reporter's m/z."),
    };
}

void check_isobaric(const Method& method, std::vector<Contradiction>& found) {
    if (!separates_channels(method.acquisition.reporters)) {
        found.push_back(
            {{"reporters.tolerance", "reporters.tag"},
             "reporters.tolerance would let one peak count for two channels of this tag; narrow it"});
    }
    if (uses_strategy(method, "sps")) check_sps(method, found);
}

void set_up_tmt_sps(Method& method) {
    AcquisitionSettings& settings = method.acquisition;
    settings.strategies = {"dda", "sps"};
    settings.reporters.tag = IsobaricTag::tmtpro18;
    settings.ms2 = {.analyser = Analyser::ion_trap, .agc_target = 10'000, .max_fill_ms = 35};
    settings.fragmentation = {.activation = Activation::cid, .energies = {35}};
    settings.dda.isolation_width = 0.7;
    // With so few MS3 scans, each can afford to wait for the ions of a scarce peptide.
    settings.sps.ms3.max_fill_ms = 400;
    settings.exclusion.duration_s = 60;
    settings.exclusion.other_charges = true;
    for (const std::string_view mod : {"TMTpro@K", "TMTpro@N-term"})
        method.search_space.fixed_mods.push_back(Modification::parse(mod));
}

}  // namespace ionpilot
