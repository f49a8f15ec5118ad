#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "acquisition/decision.h"
#include "output/atomic_file.h"
#include "output/tsv_writer.h"
#include "run/recorder_queue.h"

namespace ionpilot {

/// Writes requests.tsv in the order of the requests, each row once its outcome is known.
/// Recorder thread only.
class RequestLog {
public:
    explicit RequestLog(const std::filesystem::path& path);

    void add(const SurveySeen& survey);
    void add(const Decision& decision);
    void add(const Settlement& settlement);

    /// A request whose settlement was dropped on its way here gets the outcome `unknown`.
    void commit();

    /// Sets the total and the outcomes to those of the rows written. `unknown` counts as `run_ended`.
    void count_into(AcquisitionCounters& counters) const;

private:
    struct OpenRequest {
        Decision decision;
        std::string reason;  ///< That of a decision from a journal does not last.
        std::string survey_id;
        std::optional<Settlement> settlement;
    };

    void write_oldest();

    AtomicFile file_;
    TsvWriter table_;
    std::map<std::uint64_t, std::string> recent_surveys_;
    std::map<RequestId, OpenRequest> open_;
    std::map<Outcome, std::uint64_t> written_;
};

}  // namespace ionpilot
