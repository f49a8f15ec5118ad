#include <algorithm>
#include <limits>
#include <variant>

#include <ionpilot_generated.h>

#include "wire/codec.h"

namespace ionpilot {

using flatbuffers::Offset;

/// Each `write` adds one table. Its parts are named first, as the order in which C++ evaluates arguments
/// would otherwise decide the bytes.
class FrameEncoder::Builder {
public:
    // The builder takes its memory on first use.
    Builder() { finish(wire::Heartbeat{}); }

    template <typename Message>
    Frame finish(const Message& message) {
        out_.Clear();
        fb::FinishFrameBuffer(out_, frame(write(message)));
        return {out_.GetBufferPointer(), out_.GetSize()};
    }

private:
    /// Twice what a frame of the largest requests needs.
    static constexpr std::size_t initial_bytes = max_requests_per_frame * 2048;

    template <typename Table>
    Offset<fb::Frame> frame(Offset<Table> table) {
        return fb::CreateFrame(out_, fb::MessageTraits<Table>::enum_value, table.Union());
    }

    Offset<flatbuffers::String> text(std::string_view value) {
        if (value.empty()) return {};
        return out_.CreateString(value.data(), std::min(value.size(), max_text_bytes));
    }

    template <typename Values>
    auto list(const Values& values)
        -> decltype(flatbuffers::FlatBufferBuilder().CreateVector(values.data(), 0)) {
        if (values.empty()) return {};
        return out_.CreateVector(values.data(), values.size());
    }

    template <typename Enum, std::size_t Capacity>
    auto codes(const StaticVector<Enum, Capacity>& values) {
        StaticVector<std::uint8_t, Capacity> bytes;
        for (const Enum value : values) bytes.push_back(static_cast<std::uint8_t>(value));
        return list(bytes);
    }

    template <typename Table, std::size_t Capacity, typename Values>
    auto tables(const Values& values) {
        StaticVector<Offset<Table>, Capacity> offsets;
        for (const auto& value : values) offsets.push_back(write(value));
        return list(offsets);
    }

    Offset<fb::Range> write(MzRange range) { return fb::CreateRange(out_, range.low, range.high); }

    template <typename Value>
    auto if_stated(const Value& value) {
        return value == Value{} ? decltype(write(value)){} : write(value);
    }

    Offset<fb::Capabilities> write(const Capabilities& c) {
        const auto analysers = codes(c.analysers);
        const auto activations = codes(c.activations);
        const auto polarities = codes(c.polarities);
        const auto resolutions = list(c.resolutions);
        const auto scan_range = if_stated(c.scan_range);
        const auto isolation_range = if_stated(c.isolation_range);
        const VoltageRange faims = c.faims.value_or(VoltageRange{});
        return fb::CreateCapabilities(
            out_, c.executes_requests, c.queue_slots, c.max_level, analysers, activations, polarities,
            resolutions, scan_range, isolation_range, c.min_isolation_width, c.max_isolation_width,
            c.max_notches, c.max_energy_steps, c.max_energy, c.max_agc_target, c.max_fill_ms,
            c.faims.has_value(), faims.low_volts, faims.high_volts, c.forbids_search_steering);
    }

    Offset<fb::Hello> write(const wire::Hello& m) {
        const auto adapter = text(m.adapter);
        const auto instrument = text(m.instrument);
        const auto capabilities = write(m.capabilities);
        return fb::CreateHello(out_, m.version, m.adapter_id, adapter, instrument,
                               m.lockstep ? fb::Pacing_lockstep : fb::Pacing_real_time, capabilities);
    }

    Offset<fb::Welcome> write(const wire::Welcome& m) {
        const auto daemon = text(m.daemon);
        const auto method = text(m.method);
        return fb::CreateWelcome(out_, m.version, daemon, method, m.heartbeat_ms, m.timeout_ms, m.window);
    }

    Offset<fb::RunStart> write(const wire::RunStart& m) {
        const auto name = text(m.name);
        const auto file = text(m.file);
        return fb::CreateRunStart(out_, m.run_id, name, file, m.time_s);
    }

    Offset<fb::Precursor> write(const Precursor& p) {
        return fb::CreatePrecursor(out_, p.mz, p.charge, if_stated(p.isolation), p.stage);
    }

    Offset<fb::Scan> write(const Scan& scan) {
        const ScanHeader& h = scan.header;
        const auto mz = list(scan.peaks.mz);
        const auto intensity = list(scan.peaks.intensity);
        const auto id = text(scan.id);
        const auto range = if_stated(h.range);
        const auto precursors = tables<fb::Precursor, max_precursors_per_scan>(h.precursors);
        const auto charges = list(h.possible_charges);
        constexpr std::uint32_t max_budget = std::numeric_limits<std::int32_t>::max();
        const int budget = h.request_budget ? static_cast<int>(std::min(*h.request_budget, max_budget)) : -1;
        return fb::CreateScan(
            out_, h.sequence, id, h.level, h.time_s, mz, intensity, h.profile,
            static_cast<fb::Analyser>(h.analyser), static_cast<fb::Activation>(h.activation),
            static_cast<fb::Polarity>(h.polarity), h.energy, h.fill_time_ms, h.resolution, range,
            h.faims_volts.has_value(), h.faims_volts.value_or(0), precursors, charges, h.request_id, budget);
    }

    Offset<fb::Fragmentation> write(const Fragmentation& f) {
        return fb::CreateFragmentation(out_, static_cast<fb::Activation>(f.activation), list(f.energies),
                                       f.reaction_time_ms);
    }

    Offset<fb::Request> write(const Request& r) {
        const Detection& d = r.detection;
        const auto range = if_stated(d.range);
        const auto isolation = if_stated(r.isolation);
        const auto fragmentation = if_stated(r.fragmentation);
        const auto notches = tables<fb::Range, max_notches_per_request>(r.notches);
        const auto notch_fragmentation = if_stated(r.notch_fragmentation);
        return fb::CreateRequest(out_, r.id, r.level, static_cast<fb::Polarity>(r.polarity),
                                 r.faims_volts.has_value(), r.faims_volts.value_or(0),
                                 static_cast<fb::Analyser>(d.analyser), range, d.resolution, d.agc_target,
                                 d.max_fill_ms, r.precursor_mz, r.charge, isolation, fragmentation, notches,
                                 notch_fragmentation);
    }

    Offset<fb::Requests> write(const wire::Requests& m) {
        return fb::CreateRequests(out_, tables<fb::Request, max_requests_per_frame>(m.requests));
    }

    Offset<fb::RunEnded> write(const wire::RunEnded& m) {
        const auto folder = text(m.folder);
        const auto error = text(m.error);
        return fb::CreateRunEnded(out_, m.run_id, m.scans, m.rejected, m.lost, folder, error);
    }

    Offset<fb::Rejection> write(const wire::Rejection& m) {
        return fb::CreateRejection(out_, static_cast<fb::RejectionCode>(m.code), text(m.reason));
    }
    Offset<fb::RunStarted> write(const wire::RunStarted& m) {
        return fb::CreateRunStarted(out_, m.run_id, m.sequence);
    }
    Offset<fb::Refusal> write(const wire::Refusal& m) {
        return fb::CreateRefusal(out_, m.request_id, text(m.reason));
    }
    Offset<fb::Tick> write(const wire::Tick& m) { return fb::CreateTick(out_, m.time_s); }
    Offset<fb::Ack> write(const wire::Ack& m) { return fb::CreateAck(out_, m.sequence); }
    Offset<fb::RunEnd> write(const wire::RunEnd& m) {
        return fb::CreateRunEnd(out_, m.run_id, m.last_sequence, m.aborted);
    }
    Offset<fb::Heartbeat> write(const wire::Heartbeat&) { return fb::CreateHeartbeat(out_); }
    Offset<fb::Goodbye> write(const wire::Goodbye& m) { return fb::CreateGoodbye(out_, text(m.reason)); }

    flatbuffers::FlatBufferBuilder out_{initial_bytes};
};

FrameEncoder::FrameEncoder() : builder_(std::make_unique<Builder>()) {}
FrameEncoder::~FrameEncoder() = default;

Frame FrameEncoder::encode(const wire::Message& message) {
    return std::visit([this](const auto& alternative) { return builder_->finish(alternative); }, message);
}

}  // namespace ionpilot
