#include "service/recorder.h"

#include <exception>
#include <utility>
#include <variant>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "method/earlier_runs.h"
#include "output/output_folder.h"
#include "output/printable.h"
#include "record/resumable_run.h"

namespace ionpilot {
namespace {

constexpr std::chrono::milliseconds recorder_round{50};
constexpr std::chrono::seconds progress_interval{10};

}  // namespace

Recorder::Recorder(const std::shared_ptr<const PreparedMethod>& prepared, const ServiceSettings& settings,
                   Publisher* publisher, Monitor* monitor)
    : prepared_(prepared),
      method_(prepared->method),
      settings_(settings),
      queue_(method_.runtime.recorder_queue),
      publisher_(publisher),
      monitor_(monitor) {}

void Recorder::run() {
    while (drain()) queue_.wait(recorder_round);
    reports_.wait();
}

bool Recorder::drain() {
    for (RecorderEvent event; queue_.pop(event);)
        std::visit([this](const auto& kind) { this->on(kind); }, event);
    return !loop_ended_;
}

void Recorder::on(const SurveySeen& survey) {
    run_->requests().add(survey);
    const auto now = std::chrono::steady_clock::now();
    if (now - last_progress_ < progress_interval) return;
    last_progress_ = now;
    run_->log_progress(survey);
}

void Recorder::on(const LogLine& line) {
    spdlog::log(line.warning ? spdlog::level::warn : spdlog::level::info, "{}", printable(line.text.view()));
}

std::filesystem::path Recorder::prepare_folder(const RunDescription& run) const {
    const std::string& name = run.name.empty() ? run.file : run.name;
    if (!settings_.once) return create_run_folder(settings_.folder, name);
    // The daemon may have waited for hours since this was first checked, and a sample is on its way.
    if (settings_.resumes && !settings_.force && holds_a_run(settings_.folder)) {
        spdlog::warn("{} holds another run, so this one gets a folder within",
                     printable(settings_.folder.string()));
        return create_run_folder(settings_.folder, name);
    }
    check_output_folder(settings_.folder, settings_.force);
    remove_run_files(settings_.folder);
    return settings_.folder;
}

void Recorder::open_run(const RunDescription& run) {
    auto earlier = settings_.resumes ? find_resumable_run(settings_.folder, run, *prepared_) : std::nullopt;
    of_run_ = earlier ? earlier->prepared : prepared_;
    const RunContext context{earlier ? of_run_->method : method_, of_run_->index(), queue_,
                             of_run_->databases};
    if (earlier) {
        spdlog::info("taking up the run in {} again", earlier->folder.string());
        set_results_aside(earlier->folder);
        run_ = std::make_unique<Run>(context, run, earlier->folder);
        run_->take_up(*earlier->journal);
        earlier->claim.reset();
        run_->continue_journal(*earlier->journal);
    } else {
        run_ = std::make_unique<Run>(context, run, prepare_folder(run));
        run_->begin_journal();
    }
    lock_memory_if_asked(method_.runtime);
}

void Recorder::on(const OpenRun& open) {
    try {
        if (std::exchange(prepared_, open.prepared) != open.prepared) method_ = prepared_->method;
        open_run(open.run);
    } catch (const std::exception& error) {
        run_.reset();
        failure_ = fmt::format("cannot start the run: {}", error.what());
        spdlog::error("{}", printable(failure_));
        reply({.receipt = {.error = failure_}});
        return;
    }
    last_progress_ = std::chrono::steady_clock::now();
    if (publisher_ != nullptr) {
        publisher_->begin_run(open.run.name, run_->folder(), of_run_->index());
        run_->session().publish_to(*publisher_);
    }
    if (monitor_ != nullptr)
        run_->session().share_status(
            monitor_->begin_run(open.run, of_run_->method, run_->folder(), of_run_->index()));
    reply({.session = &run_->session(), .prepared = of_run_, .receipt = {.folder = run_->folder()}});
    spdlog::info("run \"{}\" started in {}", printable(open.run.name), run_->folder().string());
}

void Recorder::on(const CloseRun& close) {
    const RunSummary summary = run_->finish(close);
    const std::string folder = run_->folder();
    run_.reset();
    if (publisher_ != nullptr) publisher_->end_run();
    if (monitor_ != nullptr) monitor_->end_run(summary);
    log_summary(summary);
    spdlog::info("  results in  {}", folder);

    const std::string error = fmt::format("{}", fmt::join(summary.errors, "; "));
    failure_.clear();
    if (close.ending == RunEnding::adapter_lost)
        failure_ = "the adapter never ended the run; what came is in " + folder;
    if (!error.empty()) failure_ = "the results are incomplete: " + error;
    reply({.receipt = {summary.session.scans(), close.link.malformed_frames, summary.session.lost, folder,
                       error}});
    // Its adapter may be back at any moment, to this daemon or the next, and must not wait for a report.
    const bool may_go_on =
        settings_.resumes && (close.ending == RunEnding::adapter_lost || close.ending == RunEnding::stopped);
    if (settings_.reports && may_go_on)
        spdlog::info("  it may be taken up again; if not, `ionpilot report` writes its report");
    if (settings_.reports && !may_go_on) reports_.add(folder, !settings_.once);
    if (!method_.carry_over || of_run_->index() == nullptr || settings_.once) return;
    try {
        carry_over(folder, method_);
    } catch (const std::exception& failure) {
        spdlog::warn("the next run will not pass over this one's peptides: {}", printable(failure.what()));
    }
}

void Recorder::reply(RecorderReply reply) {
    reply_ = std::move(reply);
    reply_ready_.store(true, std::memory_order_release);
    reply_wakeup_.notify();
}

std::optional<RecorderReply> Recorder::take_reply() {
    reply_wakeup_.clear();
    if (!reply_ready_.exchange(false, std::memory_order_acquire)) return std::nullopt;
    return std::move(reply_);
}

}  // namespace ionpilot
