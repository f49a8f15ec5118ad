#include <algorithm>
#include <cmath>
#include <cstring>
#include <exception>
#include <type_traits>

#include <journal_generated.h>

#include "index/search_space.h"
#include "journal/event_codec.h"

namespace ionpilot::journal {
namespace {

struct BrokenContract : std::exception {};

void require(bool holds) {
    if (!holds) throw BrokenContract();
}

template <typename Number>
Number within(Number value, std::type_identity_t<Number> low, std::type_identity_t<Number> high) {
    require(low <= value && value <= high);
    return value;
}

/// Beyond anything measured, and small enough for a float to square.
double sane(double value) {
    return within(value, -1e15, 1e15);
}
float sane_float(double value) {
    return static_cast<float>(sane(value));
}

template <typename Enum>
Enum enum_up_to(Enum last, std::uint8_t value) {
    return static_cast<Enum>(within(value, 0, static_cast<std::uint8_t>(last)));
}

std::string_view note_text(const flatbuffers::String* text) {
    return text == nullptr ? std::string_view() : text->string_view();
}

/// By value, as the verifier does not vouch for the alignment of 8-byte items.
template <typename Item>
std::vector<std::remove_cvref_t<std::remove_pointer_t<Item>>> items_of(
    const flatbuffers::Vector<Item>* list) {
    std::vector<std::remove_cvref_t<std::remove_pointer_t<Item>>> items(list == nullptr ? 0 : list->size());
    if (!items.empty()) std::memcpy(items.data(), list->Data(), items.size() * sizeof items.front());
    return items;
}

template <typename Table>
auto read_all(const flatbuffers::Vector<flatbuffers::Offset<Table>>* list, const auto& read) {
    std::vector<decltype(read(*list->Get(0)))> items;
    for (flatbuffers::uoffset_t i = 0; list != nullptr && i < list->size(); ++i)
        items.push_back(read(*list->Get(i)));
    return items;
}

const fb::Pair& stated(const fb::Pair* pair) {
    require(pair != nullptr);
    return *pair;
}

/// A later release may know more of them, and an earlier one fewer.
template <std::size_t Count>
void copy_numbers(const flatbuffers::Vector<float>* list, std::array<float, Count>& numbers) {
    const std::vector<float> items = items_of(list);
    for (std::size_t i = 0; i < std::min(items.size(), Count); ++i) numbers[i] = sane_float(items[i]);
}

class NoteReader {
public:
    explicit NoteReader(FrameDecoder& frames) : frames_(frames) {}

    EventDecoder::Decoded read(const fb::Note& note) {
        if (const auto* opening = note.content_as_Opening()) return read(*opening);
        if (const auto* found = note.content_as_Identification()) return Event(read(*found));
        if (const auto* model = note.content_as_RunModel()) return Event(read(*model));
        if (const auto* decision = note.content_as_Decision()) return Event(read(*decision));
        if (const auto* settled = note.content_as_Settlement())
            return Event(Settlement{settled->id(), enum_up_to(Outcome::run_ended, settled->outcome()),
                                    settled->scan_sequence()});
        if (const auto* alarm = note.content_as_Alarm())
            return Event(Alarm{enum_up_to(AlarmKind::failing_disk, alarm->kind()), alarm->time_s(),
                               alarm->value(), alarm->usual()});
        if (const auto* scan = note.content_as_RejectedScan()) return Event(RejectedScan{scan->sequence()});
        if (const auto* gap = note.content_as_Gap()) return Event(Gap{gap->events(), gap->scans()});
        if (const auto* restart = note.content_as_Restart())
            return Event(Restart{within(restart->next_request_id(), 1, max_request_id)});
        if (const auto* closing = note.content_as_Closing())
            return Event(
                Closing{enum_up_to(RunEnding::adapter_lost, closing->ending()), closing->last_sent()});
        if (const auto* pause = note.content_as_Pause())
            return Event(OperatorCommand(Pause{pause->paused()}));
        if (const auto* target = note.content_as_ListedPrecursor())
            return Event(OperatorCommand(read_timed(*target)));
        if (const auto* order = note.content_as_OrderedScan())
            return Event(OperatorCommand(OrderedScan{read_request(order->request())}));
        require(note.content_type() > fb::Content_MAX);
        return EventDecoder::OfALaterRelease{};
    }

private:
    template <typename Message>
    Message nested(const flatbuffers::Vector<std::uint8_t>* bytes) {
        require(bytes != nullptr);
        const DecodedFrame decoded = frames_.decode({bytes->data(), bytes->size()});
        const Message* message = decoded.message ? std::get_if<Message>(&*decoded.message) : nullptr;
        require(message != nullptr);
        return *message;
    }

    RunDescription read_run(const fb::Opening& in) {
        const auto hello = nested<wire::Hello>(in.hello());
        RunDescription run{std::string(hello.adapter), std::string(hello.instrument), hello.lockstep,
                           hello.capabilities};
        const auto start = nested<wire::RunStart>(in.run_start());
        run.run_id = start.run_id;
        run.name = start.name;
        run.file = start.file;
        run.start_s = start.time_s;
        return run;
    }

    static TimedPrecursor read_timed(const fb::ListedPrecursor& in) {
        require(in.start_s() <= in.end_s());
        return {within(in.mz(), listable_mz.low, listable_mz.high),
                within(in.charge(), 0, max_charge),
                in.start_s(),
                in.end_s(),
                sane_float(in.priority()),
                sane_float(in.energy())};
    }

    static ListedPrecursor read_listed(const fb::ListedPrecursor& in) {
        return {read_timed(in), std::string(note_text(in.sequence()))};
    }

    Opening read(const fb::Opening& in) {
        const auto read_identity = [](const fb::FileIdentity& file) {
            return FileIdentity{std::string(note_text(file.path())), file.bytes(), file.crc32()};
        };
        Opening opening{std::string(note_text(in.program())),
                        in.started_unix_s(),
                        read_run(in),
                        std::string(note_text(in.method_toml())),
                        read_all(in.databases(), read_identity),
                        read_all(in.targets(), read_listed),
                        read_all(in.exclusions(), read_listed)};
        for (const fb::Pair& known : items_of(in.known_peptides()))
            opening.known_peptides.push_back({within(known.first(), 0, max_peptide_mass), known.second()});
        for (const Mz mz : items_of(in.dia_precursors())) opening.dia_precursors.push_back(sane(mz));
        for (const fb::Pair& window : items_of(in.dia_windows()))
            opening.dia_windows.push_back(
                {within(window.first(), 0, window.second()), sane(window.second())});
        require(opening.dia_windows.size() <= max_dia_windows);
        return opening;
    }

    static Match read(const fb::Match& in) {
        Match match{.sequence_key = in.sequence_key(),
                    .protein_set = in.protein_set(),
                    .decoy_number = in.decoy_number(),
                    .charge = within(in.charge(), 1, max_charge),
                    .precursor_mz = sane(in.precursor_mz()),
                    .peptide_mass = sane(in.peptide_mass()),
                    .precursor_error_ppm = sane_float(in.precursor_error_ppm()),
                    .fragment_error_ppm = sane_float(in.fragment_error_ppm()),
                    .low_resolution = in.low_resolution(),
                    .candidates = in.candidates(),
                    .p_value = in.p_value(),
                    .e_value = in.e_value(),
                    .score = in.score()};
        for (const ResidueCode code : items_of(in.peptide())) {
            require(!match.peptide.full());
            match.peptide.push_back(code);
        }
        for (const fb::Pair& site : items_of(in.phosphosites())) {
            require(!match.phosphosites.full());
            match.phosphosites.push_back(
                {static_cast<std::uint8_t>(within(site.first(), 0, max_peptide_length - 1)),
                 sane_float(site.second())});
        }
        copy_numbers(in.features(), match.features.values);
        return match;
    }

    static Identification read(const fb::Identification& in) {
        require(in.match() != nullptr || !in.accepted());
        const fb::Pair& isolation = stated(in.isolation());
        return {.sequence = in.sequence(),
                .request_id = in.request_id(),
                .time_s = sane(in.time_s()),
                .match = in.match() != nullptr ? std::optional(read(*in.match())) : std::nullopt,
                .q_values = {in.psm_q_value(), in.peptide_q_value(), in.protein_q_value()},
                .accepted = in.accepted(),
                .precursor = {sane(in.precursor_mz()),
                              within(in.precursor_charge(), 0, max_charge),
                              {sane(isolation.first()), sane(isolation.second())}},
                .faims_volts = in.has_faims() ? std::optional(sane_float(in.faims_volts())) : std::nullopt,
                .rank = in.rank()};
    }

    static RunModel read(const fb::RunModel& in) {
        const auto as = []<typename Two>(Two& two, const fb::Pair& pair) {
            two = {sane_float(pair.first()), sane_float(pair.second())};
        };
        RunModel model;
        const std::vector<fb::Pair> calibrations = items_of(in.calibrations());
        require(calibrations.size() >= 3);
        as(model.precursor, calibrations[0]);
        as(model.high_resolution_fragments, calibrations[1]);
        as(model.low_resolution_fragments, calibrations[2]);

        RetentionModel& retention = model.retention;
        copy_numbers(in.retention_coefficients(), retention.coefficients);
        for (const fb::Pair& knot : items_of(in.gradient())) {
            require(!retention.gradient.full());
            retention.gradient.push_back({});
            as(retention.gradient.back(), knot);
        }
        as(retention.right, stated(in.right_scatter()));
        as(retention.wrong, stated(in.wrong_scatter()));
        retention.trust = sane_float(in.retention_trust());
        copy_numbers(in.weights(), model.discriminant.weights.values);
        model.discriminant.bias = in.bias();
        return model;
    }

    Request read_request(const flatbuffers::Vector<std::uint8_t>* frame) {
        const auto requests = nested<wire::Requests>(frame).requests;
        require(requests.size() == 1);
        return requests.front();
    }

    Decision read(const fb::Decision& in) {
        return {in.time_s(),
                read_request(in.request()),
                {note_text(in.reason()), in.survey_sequence(), in.mono_mz(), in.charge(), in.intensity(),
                 in.purity()}};
    }

    static constexpr Charge max_charge = 1000;  ///< As on the wire.

    FrameDecoder& frames_;
};

EventDecoder::Decoded event_in(const DecodedFrame& frame) {
    if (!frame.message) return EventDecoder::Malformed{};
    if (const auto* scan = std::get_if<Scan>(&*frame.message)) return Event(*scan);
    if (const auto* refusal = std::get_if<wire::Refusal>(&*frame.message)) return Event(*refusal);
    if (const auto* tick = std::get_if<wire::Tick>(&*frame.message)) return Event(*tick);
    return EventDecoder::OfALaterRelease{};
}

}  // namespace

EventDecoder::Decoded EventDecoder::decode(const Record& record) {
    if (record.kind == Payload::frame) return event_in(frames_.decode(record.payload));
    if (record.kind != Payload::note) return OfALaterRelease{};
    // After damage a record may lie at any offset.
    aligned_.assign(record.payload.begin(), record.payload.end());
    flatbuffers::Verifier verifier(aligned_.data(), aligned_.size());
    if (!fb::VerifyNoteBuffer(verifier)) return Malformed{};
    try {
        return NoteReader(frames_).read(*fb::GetNote(aligned_.data()));
    } catch (const BrokenContract&) {
        return Malformed{};
    }
}

}  // namespace ionpilot::journal
