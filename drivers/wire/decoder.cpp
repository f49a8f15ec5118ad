#include <cstring>
#include <limits>
#include <span>

#include <ionpilot_generated.h>

#include "wire/codec.h"

namespace ionpilot {
namespace {

// The enums are passed by value, so they must end where the schema's do.
static_assert(static_cast<int>(Analyser::quadrupole) == fb::Analyser_MAX);
static_assert(static_cast<int>(Activation::ethcd) == fb::Activation_MAX);
static_assert(static_cast<int>(Polarity::negative) == fb::Polarity_MAX);
static_assert(static_cast<int>(wire::RejectionCode::malformed) == fb::RejectionCode_MAX);
static_assert(FLATBUFFERS_LITTLEENDIAN, "peaks are read in place");

// Far beyond any instrument, and small enough that no arithmetic on them overflows.
constexpr Mz max_wire_mz = 1e6;
constexpr RunTime max_wire_time_s = 1e9;
constexpr Charge max_wire_charge = 1000;
constexpr int max_wire_level = 10;
constexpr float max_float = std::numeric_limits<float>::max();

constexpr int max_table_depth = 16;
constexpr int max_tables = 4096;

/// A value added to the schema after this build reads as the first: `unknown` or `other`.
template <typename Enum>
Enum known(int code, int last) {
    return static_cast<Enum>(code <= last ? code : 0);
}

template <typename T>
bool is_aligned(const void* address) {
    return reinterpret_cast<std::uintptr_t>(address) % alignof(T) == 0;
}

/// Reads the tables of a verified frame and checks what they mean, remembering the first fault.
class TableReader {
public:
    explicit TableReader(std::vector<Request>& requests) : requests_(requests) {}

    [[nodiscard]] std::string_view fault() const { return fault_; }

    wire::Message read(const fb::Frame& frame) {
        if (const auto* m = frame.message_as_Scan()) return Scan{header(*m), scan_id(*m), peaks(*m)};
        if (const auto* m = frame.message_as_Ack()) return wire::Ack{m->sequence()};
        if (const auto* m = frame.message_as_Requests()) return requests(*m);
        if (const auto* m = frame.message_as_Refusal())
            return wire::Refusal{m->request_id(), text(m->reason())};
        if (const auto* m = frame.message_as_Tick()) return wire::Tick{time(m->time_s())};
        if (const auto* m = frame.message_as_Hello()) return hello(*m);
        if (const auto* m = frame.message_as_Welcome()) return welcome(*m);
        if (const auto* m = frame.message_as_Rejection()) {
            return wire::Rejection{known<wire::RejectionCode>(m->code(), fb::RejectionCode_MAX),
                                   text(m->reason())};
        }
        if (const auto* m = frame.message_as_RunStart()) {
            return wire::RunStart{m->run_id(), text(m->name()), text(m->file()), time(m->time_s())};
        }
        if (const auto* m = frame.message_as_RunStarted())
            return wire::RunStarted{m->run_id(), m->sequence()};
        if (const auto* m = frame.message_as_RunEnd())
            return wire::RunEnd{m->run_id(), m->last_sequence(), m->aborted()};
        if (const auto* m = frame.message_as_RunEnded()) {
            return wire::RunEnded{m->run_id(), m->scans(),        m->rejected(),
                                  m->lost(),   text(m->folder()), text(m->error())};
        }
        if (const auto* m = frame.message_as_Goodbye()) return wire::Goodbye{text(m->reason())};
        require(frame.message_as_Heartbeat() != nullptr, "it holds no message of a known kind");
        return wire::Heartbeat{};
    }

private:
    bool require(bool holds, std::string_view fault) {
        if (!holds && fault_.empty()) fault_ = fault;
        return holds;
    }

    /// NaN lies within nothing.
    template <typename T>
    T within(T value, T low, T high, std::string_view fault) {
        require(low <= value && value <= high, fault);
        return value;
    }
    Mz mz(Mz value) { return within(value, 0.0, max_wire_mz, "an m/z is not between 0 and 1e6"); }
    RunTime time(RunTime value) {
        return within(value, -max_wire_time_s, max_wire_time_s, "a time is not within 1e9 s");
    }
    Charge charge(Charge value) {
        return within(value, 0, max_wire_charge, "a charge is not between 0 and 1000");
    }
    float amount(float value) {
        return within(value, 0.0F, max_float, "a setting is negative or not finite");
    }
    float volts(float value) { return within(value, -max_float, max_float, "a voltage is not finite"); }
    std::uint8_t level(int value) {
        return static_cast<std::uint8_t>(
            within(value, 1, max_wire_level, "a level or stage is not between 1 and 10"));
    }
    static Analyser analyser(int code) { return known<Analyser>(code, fb::Analyser_MAX); }
    static Activation activation(int code) { return known<Activation>(code, fb::Activation_MAX); }
    static Polarity polarity(int code) { return known<Polarity>(code, fb::Polarity_MAX); }

    std::string_view text(const flatbuffers::String* value) {
        if (value == nullptr) return {};
        require(value->size() <= max_text_bytes, "a text is over 4096 bytes long");
        return {value->data(), value->size()};
    }

    MzRange range(const fb::Range* value) {
        if (value == nullptr) return {};
        require(value->low() <= value->high(), "a range ends below its start");
        return {mz(value->low()), mz(value->high())};
    }

    template <typename Table>
    std::optional<float> faims(const Table& table) {
        return table.has_faims() ? std::optional(volts(table.faims_volts())) : std::nullopt;
    }

    template <typename From, typename To, typename Convert>
    void copy(const flatbuffers::Vector<From>* from, To& to, Convert convert) {
        if (from == nullptr || !require(from->size() <= to.capacity(), "a list is longer than its limit"))
            return;
        for (const auto value : *from) to.push_back(convert(value));
    }

    /// The Verifier checks the alignment of a vector's length, but not of its elements.
    template <typename T>
    std::span<const T> in_place(const flatbuffers::Vector<T>* values) {
        if (values == nullptr || values->size() == 0) return {};
        if (!require(is_aligned<T>(values->Data()), "an array is not aligned to its elements")) return {};
        return {values->data(), values->size()};
    }

    Peaks peaks(const fb::Scan& scan) {
        const Peaks p{in_place(scan.mz()), in_place(scan.intensity())};
        if (!require(p.mz.size() == p.intensity.size(), "mz and intensity differ in length") || p.empty())
            return {};
        if (!require(p.size() <= max_peaks_per_scan, "the scan has over a million peaks")) return {};
        bool ascending = true;
        bool finite = true;
        Mz previous = std::numeric_limits<Mz>::min();
        for (std::size_t i = 0; i < p.size(); previous = p.mz[i++]) {
            ascending &= previous <= p.mz[i];
            finite &= p.intensity[i] >= 0 && p.intensity[i] <= max_float;
        }
        require(ascending && previous <= max_wire_mz,
                "the peaks' m/z do not ascend from above 0 to at most 1e6");
        require(finite, "an intensity is negative or not finite");
        return p;
    }

    std::string_view scan_id(const fb::Scan& scan) {
        const std::string_view id = text(scan.id());
        require(id.size() <= max_scan_id_bytes, "the scan's id is over 512 bytes long");
        return id;
    }

    ScanHeader header(const fb::Scan& s) {
        require(s.sequence() != 0, "the scan's sequence number is 0; they count from 1");
        ScanHeader h{.sequence = s.sequence(),
                     .level = level(s.level()),
                     .time_s = time(s.time_s()),
                     .analyser = analyser(s.analyser()),
                     .activation = activation(s.activation()),
                     .polarity = polarity(s.polarity()),
                     .profile = s.profile(),
                     .energy = amount(s.energy()),
                     .fill_time_ms = amount(s.fill_time_ms()),
                     .resolution = amount(s.resolution()),
                     .faims_volts = faims(s),
                     .range = range(s.mz_range()),
                     .request_id = s.request_id()};
        require(h.request_id <= max_request_id, "a request id is over 2^31 - 1; 0 marks an unrequested scan");
        if (s.request_budget() >= 0) h.request_budget = s.request_budget();
        copy(s.precursors(), h.precursors, [this](const fb::Precursor* p) {
            return Precursor{mz(p->mz()), charge(p->charge()), range(p->isolation()), level(p->stage())};
        });
        copy(s.possible_charges(), h.possible_charges, [this](Charge value) { return charge(value); });
        return h;
    }

    Fragmentation fragmentation(const fb::Fragmentation* f) {
        if (f == nullptr) return {};
        Fragmentation result{.activation = activation(f->activation()),
                             .reaction_time_ms = amount(f->reaction_time_ms())};
        copy(f->energies(), result.energies, [this](float value) { return amount(value); });
        return result;
    }

    Request request(const fb::Request& r) {
        Request result{.id = within(r.id(), 1U, max_request_id, "a request id is not between 1 and 2^31 - 1"),
                       .level = level(r.level()),
                       .polarity = polarity(r.polarity()),
                       .faims_volts = faims(r),
                       .detection = {analyser(r.analyser()), range(r.mz_range()), amount(r.resolution()),
                                     amount(r.agc_target()), amount(r.max_fill_ms())},
                       .precursor_mz = mz(r.precursor_mz()),
                       .charge = charge(r.charge()),
                       .isolation = range(r.isolation()),
                       .fragmentation = fragmentation(r.fragmentation()),
                       .notch_fragmentation = fragmentation(r.notch_fragmentation())};
        copy(r.notches(), result.notches, [this](const fb::Range* notch) { return range(notch); });
        return result;
    }

    wire::Requests requests(const fb::Requests& m) {
        requests_.clear();
        copy(m.items(), requests_, [this](const fb::Request* r) { return request(*r); });
        return {requests_};
    }

    Capabilities capabilities(const fb::Capabilities& c) {
        Capabilities result{.executes_requests = c.executes_requests(),
                            .queue_slots = c.queue_slots(),
                            .max_level = c.max_level(),
                            .scan_range = range(c.scan_range()),
                            .isolation_range = range(c.isolation_range()),
                            .min_isolation_width = mz(c.min_isolation_width()),
                            .max_isolation_width = mz(c.max_isolation_width()),
                            .max_notches = c.max_notches(),
                            .max_energy_steps = c.max_energy_steps(),
                            .max_energy = amount(c.max_energy()),
                            .max_agc_target = amount(c.max_agc_target()),
                            .max_fill_ms = amount(c.max_fill_ms())};
        copy(c.analysers(), result.analysers, analyser);
        copy(c.activations(), result.activations, activation);
        copy(c.polarities(), result.polarities, polarity);
        copy(c.resolutions(), result.resolutions, [this](float value) { return amount(value); });
        if (c.has_faims()) result.faims = {volts(c.faims_low_volts()), volts(c.faims_high_volts())};
        result.forbids_search_steering = c.forbids_search_steering();
        return result;
    }

    wire::Hello hello(const fb::Hello& m) {
        // The other fields of another version may mean something else.
        if (m.version() != protocol_version) return {.version = m.version()};
        require(m.pacing() <= fb::Pacing_MAX, "the pacing is of no known kind");
        return {m.version(),
                m.adapter_id(),
                text(m.adapter()),
                text(m.instrument()),
                m.pacing() == fb::Pacing_lockstep,
                m.capabilities() != nullptr ? capabilities(*m.capabilities()) : Capabilities{}};
    }

    wire::Welcome welcome(const fb::Welcome& m) {
        require(m.heartbeat_ms() != 0 && m.timeout_ms() != 0 && m.window() != 0,
                "an interval or the window is 0");
        return {m.version(),      text(m.daemon()), text(m.method()),
                m.heartbeat_ms(), m.timeout_ms(),   m.window()};
    }

    std::vector<Request>& requests_;
    std::string_view fault_;
};

}  // namespace

FrameDecoder::FrameDecoder()
    : aligned_copy_(std::make_unique_for_overwrite<std::uint8_t[]>(max_frame_bytes)) {
    requests_.reserve(max_requests_per_frame);
}

DecodedFrame FrameDecoder::decode(Frame frame) noexcept {
    if (frame.size() > max_frame_bytes) return {.fault = "it is over 16 MiB long"};
    if (frame.size() < 8 || !fb::FrameBufferHasIdentifier(frame.data())) {
        return {.fault = "it lacks the file identifier IONP"};
    }
    if (!is_aligned<double>(frame.data())) {
        std::memcpy(aligned_copy_.get(), frame.data(), frame.size());
        frame = {aligned_copy_.get(), frame.size()};
    }
    flatbuffers::Verifier verifier(frame.data(), frame.size(), max_table_depth, max_tables);
    if (!fb::VerifyFrameBuffer(verifier)) return {.fault = "it fails the FlatBuffers verifier"};

    const fb::Frame& root = *fb::GetFrame(frame.data());
    TableReader reader(requests_);
    DecodedFrame decoded{.message = reader.read(root), .fault = reader.fault()};
    if (!decoded.fault.empty()) {
        decoded.message.reset();
        if (const fb::Scan* scan = root.message_as_Scan()) decoded.scan_sequence = scan->sequence();
    }
    return decoded;
}

}  // namespace ionpilot
