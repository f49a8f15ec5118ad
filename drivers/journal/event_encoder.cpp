#include <stdexcept>

#include <journal_generated.h>

#include "journal/event_codec.h"

namespace ionpilot::journal {

class EventEncoder::Builder {
public:
    Record record_of(const Scan& scan) { return {Payload::frame, frames_.encode(scan)}; }
    Record record_of(const wire::Refusal& refusal) { return {Payload::frame, frames_.encode(refusal)}; }
    Record record_of(const wire::Tick& tick) { return {Payload::frame, frames_.encode(tick)}; }
    static Record record_of(const Damage& /*damage*/) { throw std::logic_error("damage is never written"); }

    Record record_of(const OperatorCommand& command) {
        return std::visit([this](const auto& kind) { return this->record_of(kind); }, command);
    }

    template <typename Content>
    Record record_of(const Content& content) {
        out_.Clear();
        return finish(write(content));
    }

private:
    template <typename Table>
    using Offset = flatbuffers::Offset<Table>;

    template <typename Table>
    Record finish(Offset<Table> content) {
        out_.Finish(fb::CreateNote(out_, fb::ContentTraits<Table>::enum_value, content.Union()));
        return {Payload::note, {out_.GetBufferPointer(), out_.GetSize()}};
    }

    auto nested(const wire::Message& message) {
        const Frame frame = frames_.encode(message);
        return out_.CreateVector(frame.data(), frame.size());
    }

    template <typename Values>
    auto numbers(const Values& values) {
        return out_.CreateVector(values.data(), values.size());
    }

    template <typename Items, typename First, typename Second>
    auto pairs(const Items& items, First first, Second second) {
        std::vector<fb::Pair> written;
        written.reserve(items.size());
        for (const auto& item : items) written.emplace_back(item.*first, item.*second);
        return out_.CreateVectorOfStructs(written);
    }

    template <typename Item>
    auto tables(const std::vector<Item>& items) {
        std::vector<decltype(write(items.front()))> written;
        written.reserve(items.size());
        for (const Item& item : items) written.push_back(write(item));
        return out_.CreateVector(written);
    }

    Offset<fb::FileIdentity> write(const FileIdentity& file) {
        return fb::CreateFileIdentity(out_, out_.CreateString(file.path), file.bytes, file.crc32);
    }

    Offset<fb::ListedPrecursor> write(const ListedPrecursor& entry) {
        return fb::CreateListedPrecursor(out_, entry.mz, entry.charge, entry.start_s, entry.end_s,
                                         entry.priority, entry.energy, out_.CreateString(entry.sequence));
    }

    Offset<fb::Opening> write(const Opening& opening) {
        const RunDescription& run = opening.run;
        return fb::CreateOpening(out_, out_.CreateString(opening.program), opening.started_unix_s,
                                 nested(wire::Hello{.adapter = run.adapter,
                                                    .instrument = run.instrument,
                                                    .lockstep = run.lockstep,
                                                    .capabilities = run.capabilities}),
                                 nested(wire::RunStart{run.run_id, run.name, run.file, run.start_s}),
                                 out_.CreateString(opening.method_toml), tables(opening.databases),
                                 tables(opening.targets), tables(opening.exclusions),
                                 pairs(opening.known_peptides, &KnownPeptide::mass, &KnownPeptide::time_s),
                                 numbers(opening.dia_precursors),
                                 pairs(opening.dia_windows, &MzRange::low, &MzRange::high));
    }

    Offset<fb::Match> write(const Match& match) {
        return fb::CreateMatch(
            out_, numbers(match.peptide), match.sequence_key, match.protein_set, match.decoy_number,
            match.charge, match.precursor_mz, match.peptide_mass,
            pairs(match.phosphosites, &SiteProbability::position, &SiteProbability::probability),
            match.precursor_error_ppm, match.fragment_error_ppm, match.low_resolution, match.candidates,
            match.p_value, match.e_value, numbers(match.features.values), match.score);
    }

    Offset<fb::Identification> write(const Identification& found) {
        const fb::Pair isolation(found.precursor.isolation.low, found.precursor.isolation.high);
        return fb::CreateIdentification(out_, found.sequence, found.request_id, found.time_s,
                                        found.match ? write(*found.match) : Offset<fb::Match>(),
                                        found.q_values.psm, found.q_values.peptide, found.q_values.protein,
                                        found.accepted, found.precursor.mz, found.precursor.charge,
                                        &isolation, found.faims_volts.has_value(),
                                        found.faims_volts.value_or(0), static_cast<std::uint8_t>(found.rank));
    }

    Offset<fb::RunModel> write(const RunModel& model) {
        const RetentionModel& retention = model.retention;
        const std::array calibrations{model.precursor, model.high_resolution_fragments,
                                      model.low_resolution_fragments};
        const fb::Pair right(retention.right.centre, retention.right.scale);
        const fb::Pair wrong(retention.wrong.centre, retention.wrong.scale);
        return fb::CreateRunModel(
            out_, pairs(calibrations, &MassCalibration::offset_ppm, &MassCalibration::spread),
            numbers(retention.coefficients),
            pairs(retention.gradient, &RetentionModel::Knot::time_s, &RetentionModel::Knot::hydrophobicity),
            &right, &wrong, retention.trust, numbers(model.discriminant.weights.values),
            model.discriminant.bias);
    }

    Offset<fb::Decision> write(const Decision& decision) {
        const Motive& motive = decision.motive;
        return fb::CreateDecision(out_, decision.time_s, nested(wire::Requests{{&decision.request, 1}}),
                                  out_.CreateString(std::string(motive.reason)), motive.survey_sequence,
                                  motive.mono_mz, motive.charge, motive.intensity, motive.purity);
    }

    Offset<fb::Settlement> write(const Settlement& settlement) {
        return fb::CreateSettlement(out_, settlement.id, static_cast<std::uint8_t>(settlement.outcome),
                                    settlement.scan_sequence);
    }
    Offset<fb::Alarm> write(const Alarm& alarm) {
        return fb::CreateAlarm(out_, static_cast<std::uint8_t>(alarm.kind), alarm.time_s, alarm.value,
                               alarm.usual);
    }
    Offset<fb::RejectedScan> write(const RejectedScan& scan) {
        return fb::CreateRejectedScan(out_, scan.sequence);
    }
    Offset<fb::Gap> write(const Gap& gap) { return fb::CreateGap(out_, gap.events, gap.scans); }
    Offset<fb::Restart> write(const Restart& restart) {
        return fb::CreateRestart(out_, restart.next_request_id);
    }
    Offset<fb::Closing> write(const Closing& closing) {
        return fb::CreateClosing(out_, static_cast<std::uint8_t>(closing.ending), closing.last_sent);
    }

    Offset<fb::Pause> write(const Pause& pause) { return fb::CreatePause(out_, pause.paused); }
    Offset<fb::ListedPrecursor> write(const AddedTarget& target) { return write(ListedPrecursor{target}); }
    Offset<fb::OrderedScan> write(OrderedScan order) {
        order.request.id = 1;  // The wire wants one.
        return fb::CreateOrderedScan(out_, nested(wire::Requests{{&order.request, 1}}));
    }

    FrameEncoder frames_;
    flatbuffers::FlatBufferBuilder out_;
};

EventEncoder::EventEncoder() : builder_(std::make_unique<Builder>()) {}
EventEncoder::~EventEncoder() = default;

Record EventEncoder::encode(const Opening& opening) {
    return builder_->record_of(opening);
}

Record EventEncoder::encode(const Event& event) {
    return std::visit([this](const auto& kind) { return builder_->record_of(kind); }, event);
}

}  // namespace ionpilot::journal
