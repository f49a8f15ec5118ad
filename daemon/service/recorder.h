#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "control/prepared_method.h"
#include "control/publisher.h"
#include "monitor/monitor.h"
#include "report/report.h"
#include "run/recorder_queue.h"
#include "run/run.h"
#include "run/wakeup.h"
#include "service/service_settings.h"
#include "wire/adapter_client.h"

namespace ionpilot {

/// The answer to an OpenRun or a CloseRun.
struct RecorderReply {
    RunSession* session = nullptr;  ///< Of the run that was opened, whose folder is below; null if that
                                    ///< failed, with the cause there.
    std::shared_ptr<const PreparedMethod> prepared;  ///< Likewise. A run that is taken up again has its own.
    RunReceipt receipt;
};

/// Does for the loop whatever allocates, logs or touches the disk: it opens runs, writes their files and
/// closes them. Recorder thread only, unless a call says otherwise.
class Recorder {
public:
    /// The settings outlive it, as do the others unless they are null. A monitor watches the publisher.
    Recorder(const std::shared_ptr<const PreparedMethod>& prepared, const ServiceSettings& settings,
             Publisher* publisher = nullptr, Monitor* monitor = nullptr);

    /// Handles events until LoopEnded, and waits for the last report.
    void run();
    /// Handles the events that wait. False once LoopEnded was among them.
    bool drain();

    /// Why the latest run is not whole, or empty.
    [[nodiscard]] const std::string& failure() const noexcept { return failure_; }

    // For the loop thread.

    [[nodiscard]] RecorderQueue& queue() noexcept { return queue_; }
    [[nodiscard]] int reply_fd() const noexcept { return reply_wakeup_.fd(); }
    /// The loop takes each reply before it asks for another.
    [[nodiscard]] std::optional<RecorderReply> take_reply();

private:
    void on(const Decision& decision) { run_->requests().add(decision); }
    void on(const Settlement& settlement) { run_->requests().add(settlement); }
    void on(const SurveySeen& survey);
    void on(const ReporterScan& scan) { run_->add_reporters(scan); }
    void on(const ScanTiming& timing) { run_->add_timing(timing); }
    static void on(const LogLine& line);
    void on(const OpenRun& open);
    void on(const CloseRun& close);
    void on(const LoopEnded&) { loop_ended_ = true; }

    void open_run(const RunDescription& run);
    [[nodiscard]] std::filesystem::path prepare_folder(const RunDescription& run) const;
    void reply(RecorderReply reply);

    std::shared_ptr<const PreparedMethod> prepared_;
    Method method_;  ///< That of the prepared method, with what earlier runs have carried over.
    std::shared_ptr<const PreparedMethod> of_run_;  ///< The latest run's.
    const ServiceSettings& settings_;
    RecorderQueue queue_;
    Publisher* publisher_;
    Monitor* monitor_;
    ReportQueue reports_;
    std::unique_ptr<Run> run_;
    std::chrono::steady_clock::time_point last_progress_;
    std::string failure_;
    bool loop_ended_ = false;

    RecorderReply reply_;
    std::atomic<bool> reply_ready_ = false;
    Wakeup reply_wakeup_;
};

}  // namespace ionpilot
