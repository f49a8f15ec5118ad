#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <utility>
#include <variant>
#include <vector>

#include "acquisition/request_limits.h"
#include "conform/judge.h"
#include "wire/codec.h"

namespace ionpilot::conform {

/// A fault in how an adapter behaves. Faults in what it says are made with `Model::spoil`.
enum class Flaw : std::uint8_t {
    none,
    greets_once,
    sets_routing_id,
    beats_before_welcome,
    starts_no_run,
    scans_before_run,
    ignores_window,
    ignores_lockstep,
    beats_at_its_own_pace,
    runs_newest_first,
    runs_anything,
    drops_what_it_cannot_run,
    exits_on_unknown_message,
    crashes_on_unknown_message,
    ignores_hello_needed,
    forgets_unanswered_scans,
    resends_everything,
    ignores_silence,
    keeps_its_socket,
    ends_unanswered,
    leaves_without_ending,
    leaves_without_goodbye
};

inline Capabilities model_instrument() {
    return {.executes_requests = true,
            .queue_slots = 8,
            .max_level = 3,
            .analysers = {Analyser::ion_trap, Analyser::orbitrap},
            .activations = {Activation::cid, Activation::hcd},
            .resolutions = {15'000, 60'000},
            .scan_range = {50, 2000},
            .max_energy = 100,
            .faims = VoltageRange{-100, 0}};
}

struct Model {
    Flaw flaw = Flaw::none;
    /// Alters each message as it leaves. It is told how many times the adapter has been welcomed.
    std::function<void(wire::Message&, int)> spoil = [](wire::Message&, int) {};
    Capabilities capabilities = model_instrument();
    bool lockstep = false;
    std::uint64_t scans = 100;
    std::chrono::milliseconds scan_time{50};
    bool stays = false;  ///< For another run, once this one has ended.
};

/// An adapter and its instrument, written from docs/protocol.md alone, with no socket and no clock.
class ModelAdapter {
public:
    using Instant = Judge::Instant;
    using Millis = std::chrono::milliseconds;

    ModelAdapter(Model model, Judge& judge) : model_(std::move(model)), judge_(judge) {
        if (has(Flaw::sets_routing_id)) connection_ = {'m', 'e'};
        greet();
        if (has(Flaw::beats_before_welcome)) send(wire::Heartbeat{});
    }

    void receive(const Outgoing& outgoing) {
        if (stage_ == Stage::gone || outgoing.to != connection_) return;
        heard_ = now_;
        if (const auto message = decoder_.decode(outgoing.frame).message) {
            std::visit([this](const auto& known) { this->on(known); }, *message);
        } else if (has(Flaw::exits_on_unknown_message)) {
            leave();
        } else if (has(Flaw::crashes_on_unknown_message)) {
            stage_ = Stage::gone;
        }
    }

    void step(Instant now) {
        now_ = now;
        if (stage_ == Stage::gone) return;
        if (acquiring_) acquire();
        if (stage_ == Stage::running) deliver();
        if (stage_ == Stage::greeting) {
            if (now - sent_ >= Millis(1000) && !has(Flaw::greets_once)) greet();
        } else if (now - heard_ >= Millis(welcome_.timeout_ms) && !has(Flaw::ignores_silence)) {
            if (!has(Flaw::keeps_its_socket)) ++connection_.back();
            greet();
        } else if (now - sent_ >= Millis(has(Flaw::beats_at_its_own_pace) ? 900 : welcome_.heartbeat_ms)) {
            send(wire::Heartbeat{});
        }
    }

    std::vector<Request> requests_received;
    std::size_t longest_queue = 0;

private:
    enum class Stage : std::uint8_t { greeting, idle, running, gone };

    [[nodiscard]] bool has(Flaw flaw) const { return model_.flaw == flaw; }

    void send(wire::Message message) {
        if (stage_ == Stage::gone) return;
        model_.spoil(message, welcomes_);
        judge_.on_frame(connection_, encoder_.encode(message), now_);
        sent_ = now_;
    }
    void greet() {
        stage_ = Stage::greeting;
        send(wire::Hello{.adapter_id = 7,
                         .adapter = "model",
                         .lockstep = model_.lockstep,
                         .capabilities = model_.capabilities});
    }
    void leave() {
        if (!has(Flaw::leaves_without_goodbye)) send(wire::Goodbye{});
        stage_ = Stage::gone;
    }

    void acquire() {
        const bool waits = model_.capabilities.executes_requests && !has(Flaw::ignores_lockstep);
        const bool due =
            model_.lockstep ? events_.size() < (waits ? 1 : welcome_.window) : now_ >= next_scan_;
        if (!due || sequence_ == model_.scans) return;
        next_scan_ = now_ + model_.scan_time;
        Request request;
        if (!queue_.empty()) {
            if (has(Flaw::runs_newest_first)) std::ranges::reverse(queue_);
            request = queue_.front();
            queue_.pop_front();
        }
        if (can_run(model_.capabilities, request) || has(Flaw::runs_anything)) {
            events_.emplace_back(scan_for(request, ++sequence_));
        } else if (!has(Flaw::drops_what_it_cannot_run)) {
            events_.emplace_back(wire::Refusal{request.id, "beyond its limits"});
        }
    }
    static Scan scan_for(const Request& request, std::uint64_t sequence) {
        const Fragmentation& last = request.level == 3 ? request.notch_fragmentation : request.fragmentation;
        Scan scan{{.sequence = sequence,
                   .level = request.level,
                   .time_s = 100 + 0.05 * static_cast<double>(sequence),
                   .analyser = request.detection.analyser,
                   .activation = last.activation,
                   .polarity = request.polarity,
                   .energy = last.energies.empty() ? 0 : last.energies.front(),
                   .faims_volts = request.faims_volts,
                   .range = request.detection.range,
                   .request_id = request.id}};
        if (request.level > 1) scan.header.precursors.push_back({request.precursor_mz, 2, request.isolation});
        for (const MzRange notch : request.notches) scan.header.precursors.push_back({0, 0, notch, 2});
        return scan;
    }
    void deliver() {
        const std::size_t window = has(Flaw::ignores_window) ? events_.size() : welcome_.window;
        while (in_flight_ < std::min(window, events_.size())) send(events_[in_flight_++]);
        if (sequence_ < model_.scans || (has(Flaw::ends_unanswered) ? in_flight_ : 0) < events_.size())
            return;
        if (has(Flaw::leaves_without_ending)) return leave();
        send(wire::RunEnd{.run_id = 9, .last_sequence = sequence_});
        stage_ = Stage::idle;
    }

    void on(const wire::Welcome& welcome) {
        if (stage_ != Stage::greeting) return;
        ++welcomes_;
        welcome_ = welcome;
        stage_ = Stage::idle;
        if (!has(Flaw::starts_no_run)) send(wire::RunStart{.run_id = 9, .name = "run"});
        if (has(Flaw::scans_before_run) && welcomes_ == 1) send(scan_for({}, 1));
    }
    void on(const wire::RunStarted& started) {
        if (has(Flaw::forgets_unanswered_scans)) {
            for (; in_flight_ > 0; --in_flight_) events_.pop_front();
        }
        std::erase_if(events_, [&](const wire::Message& event) {
            const Scan* scan = std::get_if<Scan>(&event);
            return scan != nullptr && scan->header.sequence <= started.sequence &&
                   !has(Flaw::resends_everything);
        });
        in_flight_ = 0;
        acquiring_ = true;
        stage_ = Stage::running;
    }
    void on(const wire::Requests& batch) {
        queue_.insert(queue_.end(), batch.requests.begin(), batch.requests.end());
        requests_received.insert(requests_received.end(), batch.requests.begin(), batch.requests.end());
        longest_queue = std::max(longest_queue, queue_.size());
    }
    void on(const wire::Ack&) {
        if (in_flight_ == 0) return;
        --in_flight_;
        events_.pop_front();
    }
    void on(const wire::Rejection& rejection) {
        if (rejection.code == wire::RejectionCode::malformed) return on(wire::Ack{});
        if (rejection.code != wire::RejectionCode::hello_needed) return leave();
        if (stage_ != Stage::greeting && !has(Flaw::ignores_hello_needed)) greet();
    }
    void on(const wire::RunEnded&) {
        if (!model_.stays) leave();
    }
    void on(const wire::Goodbye&) { leave(); }
    void on(const auto&) {}

    Model model_;
    Judge& judge_;
    FrameEncoder encoder_;
    FrameDecoder decoder_;
    Connection connection_{0, 1};
    Stage stage_ = Stage::greeting;
    wire::Welcome welcome_;
    int welcomes_ = 0;
    Instant now_;
    Instant heard_;
    Instant sent_;

    bool acquiring_ = false;
    Instant next_scan_;
    std::uint64_t sequence_ = 0;
    std::deque<Request> queue_;
    std::deque<wire::Message> events_;
    std::size_t in_flight_ = 0;
};

}  // namespace ionpilot::conform
