#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "acquisition/acquisition_settings.h"
#include "acquisition/decision.h"
#include "acquisition/operator_command.h"
#include "confidence/identification.h"
#include "journal/records.h"
#include "search/run_model.h"
#include "wire/messages.h"
#include "wire/run_description.h"

namespace ionpilot::journal {

struct FileIdentity {
    std::string path;
    std::uint64_t bytes = 0;  ///< As stored. 0 for a pipe, which cannot be identified.
    std::uint32_t crc32 = 0;

    [[nodiscard]] bool has_the_content_of(const FileIdentity& other) const noexcept {
        return bytes == other.bytes && crc32 == other.crc32;
    }
    bool operator==(const FileIdentity&) const = default;
};

/// The first record: all that a controller is made from.
struct Opening {
    std::string program;
    std::int64_t started_unix_s = 0;
    RunDescription run;
    std::string method_toml;
    std::vector<FileIdentity> databases;  ///< The FASTA files, and then the libraries.

    // What the files that the method names held, since they may change.
    std::vector<ListedPrecursor> targets;
    std::vector<ListedPrecursor> exclusions;
    std::vector<KnownPeptide> known_peptides;
    std::vector<Mz> dia_precursors;
    std::vector<MzRange> dia_windows;

    bool operator==(const Opening&) const = default;
};

/// A malformed frame from the adapter.
struct RejectedScan {
    std::uint64_t sequence = 0;  ///< 0 unless it showed one.
};

/// Stands for events that the disk could not take.
struct Gap {
    std::uint64_t events = 0;
    std::uint64_t scans = 0;  ///< Among them.
};

/// The run was taken up again from this journal.
struct Restart {
    RequestId next_request_id = 0;
};

struct Closing {
    RunEnding ending = RunEnding::completed;
    std::uint64_t last_sent = 0;  ///< The adapter's last sequence number, or 0 if that is not known.
};

/// Each input to the controller is followed by the decisions, settlements and alarms that it led to.
/// Plain data that owns neither text nor peaks. A Damage is only ever read.
using Event = std::variant<Scan, wire::Refusal, wire::Tick, Identification, RunModel, OperatorCommand,
                           Restart, Closing, Decision, Settlement, Alarm, RejectedScan, Gap, Damage>;

}  // namespace ionpilot::journal
