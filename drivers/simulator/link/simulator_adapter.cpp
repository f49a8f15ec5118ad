#include "simulator/link/simulator_adapter.h"

#include <algorithm>
#include <chrono>
#include <deque>
#include <limits>
#include <utility>

namespace ionpilot::simulator {
namespace {

/// Carries messages both ways between an instrument and a client, and spoils some on purpose.
class FaultyLink {
public:
    FaultyLink(VirtualInstrument& instrument, const AdapterSettings& settings, AdapterClient& client)
        : instrument_(instrument),
          settings_(settings),
          faults_(settings.faults),
          client_(client),
          chance_(settings.seed, 5) {}

    /// False if it was stopped.
    bool run_in_virtual_time() {
        const Seconds latency_s = instrument_.profile().delays.controller_ms / 1000;
        // The first requests are in the queue before the injection.
        if (!exchange_at(-1)) return false;
        while (auto output = instrument_.next(std::numeric_limits<RunTime>::infinity())) {
            const Held held = hold(std::move(*output));
            send(held);
            if (!exchange_at(held.due_s + latency_s)) return false;
        }
        return true;
    }

    bool run_at_speed(double speed) {
        // If the physics cannot keep up, the instrument's clock falls behind, and the daemon is not blamed.
        constexpr Seconds longest_step_s = 0.02;
        constexpr std::chrono::microseconds poll_interval{500};
        const LinkClock::time_point started = LinkClock::now();
        std::deque<Held> waiting;
        pass_requests(-1);
        for (RunTime now_s = 0; !instrument_.finished() || !waiting.empty();) {
            const RunTime due_s = std::chrono::duration<Seconds>(LinkClock::now() - started).count() * speed;
            now_s = std::min(due_s, now_s + longest_step_s);
            while (auto output = instrument_.next(now_s)) waiting.push_back(hold(std::move(*output)));
            pass_requests(now_s);
            for (; !waiting.empty() && waiting.front().due_s <= now_s; waiting.pop_front())
                send(waiting.front());
            if (!client_.wait_until(LinkClock::now() +
                                    (now_s < due_s ? poll_interval.zero() : poll_interval)))
                return false;
        }
        return true;
    }

    SimulatedRun result;

private:
    struct Held {
        Output output;
        RunTime due_s = 0;
        bool after_a_drop = false;
    };

    bool strikes(double probability, std::uint64_t& count) {
        const bool struck = probability > 0 && chance_.happens(probability);
        count += struck ? 1 : 0;
        return struck;
    }

    /// Numbers a scan and decides when it reaches the daemon.
    Held hold(Output output) {
        if (output.refused == 0) {
            output.scan.header.sequence = ++result.scans;
            settings_.on_scan(output);
        }
        const Seconds since_s = output.arrives_s - std::exchange(last_arrival_s_, output.arrives_s);
        const bool drops = output.arrives_s >= clear_s_ &&
                           strikes(faults_.link_drops_per_hour * since_s / 3600, result.faults.link_drops);
        const bool late = strikes(faults_.late, result.faults.late_scans);
        const Seconds delay_s = drops  ? faults_.link_down_s
                                : late ? chance_.uniform(0, faults_.longest_delay_s)
                                       : 0;
        clear_s_ = std::max(clear_s_, output.arrives_s + delay_s);
        return {std::move(output), clear_s_, drops};
    }

    void send(const Held& held) {
        if (held.after_a_drop) client_.reconnect();
        if (held.output.refused != 0)
            return client_.send(wire::Refusal{held.output.refused, "it is beyond the instrument's limits"});
        const Scan scan = held.output.scan.view();
        if (strikes(faults_.lost, result.faults.lost_scans)) return client_.skip(scan.header.sequence);
        if (strikes(faults_.corrupt, result.faults.corrupt_scans)) return client_.send_cut_short(scan);
        client_.send(scan);
        if (strikes(faults_.repeated, result.faults.repeated_scans)) client_.send(scan);
    }

    /// Returns whether any was refused, which the daemon may answer with more.
    bool pass_requests(RunTime sent_s) {
        bool refused = false;
        for (const Request& request : client_.take_requests()) {
            if (strikes(faults_.lost, result.faults.lost_requests)) continue;
            if (strikes(faults_.refused, result.faults.refused_requests)) {
                client_.send(wire::Refusal{request.id, "a simulated fault"});
                refused = true;
                continue;
            }
            const bool late = strikes(faults_.late, result.faults.late_requests);
            instrument_.request(request, sent_s + (late ? chance_.uniform(0, faults_.longest_delay_s) : 0));
            if (strikes(faults_.repeated, result.faults.repeated_requests))
                instrument_.request(request, sent_s);
        }
        return refused;
    }

    bool exchange_at(RunTime sent_s) {
        do {
            if (!client_.wait_for_answers()) return false;
        } while (pass_requests(sent_s));
        return true;
    }

    VirtualInstrument& instrument_;
    const AdapterSettings& settings_;
    const FaultSettings& faults_;
    AdapterClient& client_;
    Chance chance_;
    RunTime last_arrival_s_ = 0;
    RunTime clear_s_ = 0;  ///< No output reaches the daemon before this.
};

}  // namespace

std::optional<SimulatedRun> run_instrument(VirtualInstrument& instrument, const AdapterSettings& settings,
                                           SocketContext& context, const ClientSettings& link) {
    const std::string model = "virtual " + instrument.profile().name;
    AdapterClient client(context, link,
                         {.adapter = "ionpilot simulate",
                          .instrument = model,
                          .lockstep = !settings.speed,
                          .capabilities = instrument.profile().capabilities()});
    if (!client.start_run({.name = settings.run_name, .file = settings.run_name})) return std::nullopt;
    FaultyLink faulty(instrument, settings, client);
    faulty.result.complete =
        settings.speed ? faulty.run_at_speed(*settings.speed) : faulty.run_in_virtual_time();
    faulty.result.receipt = client.end_run(!faulty.result.complete);
    return faulty.result;
}

}  // namespace ionpilot::simulator
