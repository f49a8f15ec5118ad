#include "conform/request_trial.h"

#include <algorithm>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "conform/trial_requests.h"

namespace ionpilot::conform {
namespace {

/// As after a daemon's restart. An adapter that counts the requests itself cannot hit on these ids.
constexpr RequestId first_trial_id = 100'001;
constexpr RequestId trial_id_step = 3;
constexpr std::size_t deepest_trial_queue = 4;
/// More than an instrument has under way when its first request arrives.
constexpr std::size_t scans_before_any_answer = 20;

}  // namespace

RequestTrial::RequestTrial(Report& report, const Capabilities& instrument)
    : report_(report),
      executes_(instrument.executes_requests),
      queue_depth_(instrument.queue_slots == 0
                       ? deepest_trial_queue
                       : std::min<std::size_t>(instrument.queue_slots, deepest_trial_queue)) {
    if (!executes_) return;
    for (const Request& request : ordinary_requests(instrument)) trials_.push_back({request});
    if (const auto request = excessive_request(instrument)) {
        trials_.push_back({*request, true});
    } else {
        report_.skip(Point::refusal, "it declares no limit to exceed");
    }
    if (queue_depth_ == 1) report_.skip(Point::request_order, "its queue holds one request");
    RequestId id = first_trial_id;
    for (Trial& trial : trials_) trial.request.id = std::exchange(id, id + trial_id_step);
}

std::vector<Request> RequestTrial::take_due() {
    std::vector<Request> due;
    while (placed_ < std::min(trials_.size(), answered_ + queue_depth_))
        due.push_back(trials_[placed_++].request);
    return due;
}

RequestTrial::Trial* RequestTrial::close(RequestId id, std::string_view answer) {
    for (Trial& trial : std::span(trials_).first(placed_)) {
        if (trial.request.id != id) continue;
        if (trial.answered) return nullptr;
        trial.answered = progressed_ = true;
        ++answered_;
        report_.pass(Point::request_ids);
        return &trial;
    }
    report_.fail(Point::request_ids, fmt::format("{} names request {}, which was never sent", answer, id));
    return nullptr;
}

void RequestTrial::on_scan(const ScanHeader& scan) {
    ++scans_;
    if (scan.request_id == 0) return;
    Trial* trial = close(scan.request_id, fmt::format("scan {}", scan.sequence));
    if (trial == nullptr) {
        return report_.fail(Point::request_ids, fmt::format("scan {} answers request {} a second time",
                                                            scan.sequence, scan.request_id));
    }
    if (trial->excessive) {
        return report_.fail(
            Point::refusal,
            fmt::format("scan {} answers a request beyond its declared limits", scan.sequence));
    }
    trial->ran = true;
    trial->ran_s = scan.time_s;
    check_order(*trial);
    if (const auto difference = departure(trial->request, scan)) {
        report_.fail(Point::request_settings,
                     fmt::format("the scan of request {} has {}", scan.request_id, *difference));
    }
    report_.pass(Point::request_settings);
}

/// By the instrument's clock, since analysers that work side by side deliver out of order.
void RequestTrial::check_order(const Trial& trial) {
    if (queue_depth_ == 1) return;
    for (const Trial& other : trials_) {
        if (!other.ran || &other == &trial) continue;
        const auto [first, second] = std::minmax({&other, &trial});
        if (second->ran_s < first->ran_s) {
            report_.fail(Point::request_order, fmt::format("request {} ran before request {}",
                                                           second->request.id, first->request.id));
        }
        report_.pass(Point::request_order);
    }
}

/// A second Refusal is no fault: having no number, one may be sent again after a reconnection.
void RequestTrial::on_refusal(const wire::Refusal& refusal) {
    const Trial* trial = close(refusal.request_id, "a Refusal");
    if (trial == nullptr) return;
    if (trial->excessive) return report_.pass(Point::refusal);
    report_.fail(Point::request_settings, fmt::format("it refused an MS{} within its declared limits: {}",
                                                      trial->request.level, refusal.reason));
}

void RequestTrial::give_up() {
    for (const Trial& trial : std::span(trials_).first(placed_)) {
        if (trial.answered) continue;
        report_.fail(trial.excessive ? Point::refusal : Point::request_ids,
                     fmt::format("neither a scan nor a Refusal answered request {}", trial.request.id));
    }
}

void RequestTrial::conclude() {
    if (answered_ == 0 && scans_ >= scans_before_any_answer) give_up();
    for (const Point point :
         {Point::request_ids, Point::request_order, Point::request_settings, Point::refusal})
        report_.skip(point, executes_ ? "too few requests were answered" : "it does not execute requests");
}

}  // namespace ionpilot::conform
