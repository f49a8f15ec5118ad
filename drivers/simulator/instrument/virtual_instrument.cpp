#include "simulator/instrument/virtual_instrument.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "acquisition/request_limits.h"

namespace ionpilot::simulator {
namespace {

constexpr Seconds millisecond = 1e-3;

/// Time that the source spends on the ions after collecting them.
double activation_ms(const Fragmentation& fragmentation, Charge charge) {
    constexpr double resonant_excitation_ms = 10;
    constexpr double reaction_at_two_plus_ms = 105;
    if (fragmentation.activation == Activation::cid) return resonant_excitation_ms;
    if (!uses_electrons(fragmentation.activation)) return 0;
    const double z = std::max(charge, 2);
    return fragmentation.reaction_time_ms > 0 ? fragmentation.reaction_time_ms
                                              : reaction_at_two_plus_ms * 4 / (z * z);
}

/// Like a real one, it reports the window and the charge that it was given, and calls nothing itself.
ScanHeader header_for(const Request& request, RunTime time_s, float fill_ms) {
    const Fragmentation& last = request.level == 3 ? request.notch_fragmentation : request.fragmentation;
    ScanHeader header{.level = request.level,
                      .time_s = time_s,
                      .analyser = request.detection.analyser,
                      .polarity = request.polarity,
                      .fill_time_ms = fill_ms,
                      .resolution = request.detection.resolution,
                      .faims_volts = request.faims_volts,
                      .range = request.detection.range,
                      .request_id = request.id};
    if (request.level == 1) return header;
    header.activation = last.activation;
    header.energy = last.energies.empty() ? 0 : last.energies[last.energies.size() / 2];
    header.precursors.push_back({request.precursor_mz, request.charge, request.isolation});
    for (const MzRange notch : request.notches) header.precursors.push_back({notch.centre(), 0, notch, 2});
    return header;
}

}  // namespace

VirtualInstrument::VirtualInstrument(InstrumentProfile profile, const Sample& sample,
                                     const Conditions& conditions, std::uint64_t seed)
    : profile_(std::move(profile)),
      capabilities_(profile_.capabilities()),
      spectrometer_(sample, conditions, seed),
      end_s_(conditions.gradient_s) {}

void VirtualInstrument::request(const Request& request, RunTime sent_s) {
    on_the_way_.emplace(sent_s + profile_.delays.command_ms * millisecond, request);
}

RunTime VirtualInstrument::settles_s() const noexcept {
    return source_free_s_ - profile_.delays.commit_ahead_ms * millisecond;
}

std::optional<Output> VirtualInstrument::next(RunTime until_s) {
    const auto earliest_s = [&] {
        return outputs_.empty() ? until_s : std::min(until_s, outputs_.begin()->first);
    };
    // What is settled before the next output arrives cannot be changed by the answer to it.
    while (source_free_s_ < end_s_ && settles_s() <= earliest_s()) {
        take_arrivals(settles_s());
        if (queue_.empty()) {
            run(with_defaults({.faims_volts = faims_volts_}));
        } else {
            run(with_defaults(queue_.front()));
            queue_.pop_front();
        }
    }
    if (outputs_.empty() || outputs_.begin()->first > until_s) return std::nullopt;
    return std::move(outputs_.extract(outputs_.begin()).mapped());
}

void VirtualInstrument::take_arrivals(RunTime until_s) {
    while (!on_the_way_.empty() && on_the_way_.begin()->first <= until_s) {
        const Request request = on_the_way_.extract(on_the_way_.begin()).mapped();
        if (!can_run(capabilities_, request)) {
            ++time_sheet_.refused_requests;
            const RunTime arrives_s = source_free_s_ + profile_.delays.delivery_ms * millisecond;
            outputs_.emplace(arrives_s, Output{arrives_s, request.id});
            continue;
        }
        queue_.push_back(request);
        time_sheet_.longest_queue = std::max(time_sheet_.longest_queue, queue_.size());
        if (queue_.size() > static_cast<std::size_t>(profile_.queue_slots)) {
            queue_.pop_front();
            ++time_sheet_.overwritten_requests;
        }
    }
}

bool VirtualInstrument::uses_ion_trap(const Request& request) const noexcept {
    const Analyser asked = request.detection.analyser;
    return profile_.has_ion_trap &&
           (asked == Analyser::ion_trap || (asked == Analyser::unknown && request.level == 2));
}

Request VirtualInstrument::with_defaults(Request request) const {
    const AnalyserProfile& analyser = uses_ion_trap(request) ? profile_.ion_trap : profile_.analyser;
    const bool survey = request.level == 1;
    Detection& detection = request.detection;
    detection.analyser = analyser.detector.analyser;
    if (analyser.fixed_resolution > 0) detection.resolution = analyser.fixed_resolution;
    if (detection.resolution == 0) detection.resolution = survey || request.level == 3 ? 60'000 : 15'000;
    if (detection.agc_target == 0) detection.agc_target = survey ? 400'000 : 50'000;
    if (detection.max_fill_ms == 0) detection.max_fill_ms = survey ? 50 : 22;
    detection.max_fill_ms = std::min(detection.max_fill_ms, static_cast<float>(analyser.longest_fill_ms));
    if (detection.range.empty()) {
        const Mz singly_charged = request.isolation.high * (request.charge > 0 ? request.charge : 2) + 10;
        const MzRange wanted =
            survey ? MzRange{350, 1500} : MzRange{100, request.level == 3 ? 500 : singly_charged};
        detection.range = {std::max(wanted.low, profile_.scan_range.low),
                           std::min(wanted.high, profile_.scan_range.high)};
    }
    if (!survey && request.fragmentation.activation == Activation::unknown)
        request.fragmentation.activation = profile_.activations.front();
    return request;
}

/// The source collects and activates the ions, and holds them until their analyser is free.
void VirtualInstrument::run(const Request& request) {
    const bool in_trap = request.detection.analyser == Analyser::ion_trap && profile_.has_ion_trap;
    const AnalyserProfile& analyser = in_trap ? profile_.ion_trap : profile_.analyser;
    const RunTime began_s = source_free_s_;
    const bool switches = std::exchange(faims_volts_, request.faims_volts) != request.faims_volts;
    const RunTime start_s = began_s + (switches ? profile_.faims_switch_ms * millisecond : 0);
    const Acquired& acquired = spectrometer_.acquire(request, analyser.detector, start_s);

    double source_ms = acquired.fill_ms;
    if (request.level > 1) source_ms += activation_ms(request.fragmentation, request.charge);
    const double measuring_ms = analyser.measuring_ms +
                                analyser.transient_ms * request.detection.resolution / 60'000 +
                                analyser.sweep_ms * request.detection.range.width() / 1000;
    RunTime& analyser_free_s = analyser_free_s_[in_trap ? 1 : 0];
    const RunTime measured_from_s = std::max(start_s + source_ms * millisecond, analyser_free_s);
    const RunTime done_s = measured_from_s + measuring_ms * millisecond;
    analyser_free_s = done_s + analyser.overhead_ms * millisecond;
    source_free_s_ =
        analyser.pipelined ? measured_from_s + analyser.overhead_ms * millisecond : analyser_free_s;

    (request.id == 0 ? time_sheet_.filler_s : time_sheet_.requested_s[request.level - 1]) +=
        source_free_s_ - began_s;
    ++(request.id == 0 ? time_sheet_.filler_scans : time_sheet_.requested_scans[request.level - 1]);
    const RunTime arrives_s = done_s + profile_.delays.delivery_ms * millisecond;
    outputs_.emplace(arrives_s,
                     Output{.arrives_s = arrives_s,
                            .scan = {header_for(request, start_s, acquired.fill_ms),
                                     fmt::format("scan={}", ++scans_), acquired.mz, acquired.intensity},
                            .truth = acquired.isolated});
}

}  // namespace ionpilot::simulator
