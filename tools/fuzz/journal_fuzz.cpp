#include <array>
#include <tuple>

#include "fuzz/harness.h"
#include "journal/journal_reader.h"
#include "record/verification.h"
#include "wire/socket.h"

// A mutation would hardly ever pass a record's checksum. So an input is read twice: as a journal, and as a
// list of payloads, each behind its kind and its length, that are given sound headers and verified.

namespace ionpilot::fuzz {
namespace {

constexpr std::size_t payload_prefix_bytes = 3;

journal::Opening small_opening(std::string_view method) {
    journal::Opening opening{
        .run = {.capabilities = {.executes_requests = true}},
        .method_toml = std::string(method) + "\n[exclusion]\ncapacity = 100\n[survey]\nmax_peaks = 100\n"};
    opening.targets = {{500.25, 2, 0, 9}};
    opening.dia_windows = {{400, 500}};
    return opening;
}

Seeds journal_seeds() {
    const std::array mz{500.25, 500.7517, 501.2533};
    const std::array intensity{1e6F, 5e5F, 2e5F};
    const Request request{.id = 1, .level = 2, .isolation = {499, 501}};
    const std::initializer_list<journal::Event> events{
        Scan{{.sequence = 1, .analyser = Analyser::orbitrap}, "s", {mz, intensity}},
        RunModel{.retention = {.gradient = {{1, 2}, {3, 4}}}},
        Identification{.match = Match{.peptide = {1, 2}, .charge = 2, .precursor_mz = 500.25},
                       .accepted = true},
        OperatorCommand(AddedTarget{500.25}),
        OperatorCommand(OrderedScan{request}),
        OperatorCommand(Pause{}),
        wire::Tick{1},
        wire::Refusal{1, "r"},
        Settlement{1},
        Alarm{},
        journal::RejectedScan{},
        journal::Restart{5},
        journal::Closing{},
        Decision{1, request, {"top-n"}},
        journal::Gap{1, 1}};
    journal::EventEncoder encoder;
    Seeds seeds;
    journal::Bytes whole;
    std::string payloads;
    const auto add = [&](const journal::Record& record) {
        journal::append_record(whole, record, static_cast<std::uint32_t>(seeds.size() + 1));
        payloads += {static_cast<char>(record.kind), static_cast<char>(record.payload.size() % 256),
                     static_cast<char>(record.payload.size() / 256)};
        payloads += text_of(record.payload);
        seeds.push_back(payloads);
    };
    add(encoder.encode(small_opening(R"(acquisition.strategies = ["targeted", "dda"])")));
    // A paused controller requests nothing, so verification goes on past the first scan.
    add(encoder.encode(OperatorCommand(Pause{})));
    for (const journal::Event& event : events) add(encoder.encode(event));
    seeds.emplace_back(text_of(whole));
    return seeds;
}

void read_every_event(std::string_view bytes) {
    static journal::EventEncoder encoder;
    static journal::EventDecoder decoder;
    journal::JournalReader reader(as_file(bytes, ".journal"));
    while (const std::optional<journal::Event> event = reader.next()) {
        if (std::holds_alternative<journal::Damage>(*event)) continue;
        require(std::holds_alternative<journal::Event>(decoder.decode(encoder.encode(*event))),
                "an event that was read cannot be written");
    }
}

void read_journal(std::string_view input) {
    read_every_event(input);
    journal::Bytes wrapped;
    for (std::uint32_t number = 1; input.size() >= payload_prefix_bytes; ++number) {
        const Frame prefix = frame_of(input);
        const std::string_view payload = input.substr(payload_prefix_bytes, prefix[1] + 256U * prefix[2]);
        journal::append_record(wrapped, {static_cast<journal::Payload>(prefix[0]), frame_of(payload)},
                               number);
        input.remove_prefix(payload_prefix_bytes + payload.size());
    }
    read_every_event(text_of(wrapped));
    std::ignore = verify_journal(as_file(text_of(wrapped), ".journal"));
}

const Target journal_target("journal", journal_seeds, read_journal);

}  // namespace
}  // namespace ionpilot::fuzz
