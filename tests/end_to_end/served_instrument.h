#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "chemistry/mass.h"
#include "support/child_process.h"
#include "support/summary.h"
#include "support/synthetic_sample.h"
#include "wire/adapter_client.h"

namespace ionpilot::test {

/// A real daemon, and an instrument that makes a survey scan, always of the same precursor, and then four
/// identifiable MS2 scans. Each survey scan passes for the answer to the oldest request.
class ServedInstrument : public testing::Test {
protected:
    static constexpr Mz precursor_mz = 700.35;

    void start_daemon(const Words& more = {}, const Words& environment = {}) {
        Words words{"serve",   "--listen", endpoint, "--control",    control,
                    "--fasta", fasta,      "--out",  folder / "runs"};
        words.insert(words.end(), more.begin(), more.end());
        daemon.emplace(words, environment).wait_for_log("listening on ");
    }

    void start_run(std::uint64_t run_id = 0) {
        client.reset();
        client.emplace(
            *context,
            ClientSettings{
                .endpoint = link.value_or(endpoint), .patience = std::chrono::minutes(2), .run_id = run_id},
            wire::Hello{.capabilities = {.executes_requests = true, .activations = {Activation::hcd}}});
        ASSERT_TRUE(client->start_run({.name = "sample"}));
        sequence = 0;
        answered = requests.size();
    }

    void send_scan() {
        const bool survey = sequence++ % 5 == 0;
        const SyntheticSpectrum& spectrum = sample.spectra[sequence % sample.spectra.size()];
        const Mz step = isotope_spacing(2);
        const std::vector<Mz> mz =
            survey ? std::vector{precursor_mz, precursor_mz + step, precursor_mz + 2 * step} : spectrum.mz;
        const std::vector<float> intensity =
            survey ? std::vector{1e6F, 7.5e5F, 3e5F} : std::vector<float>(mz.size(), 1e4);
        Scan scan{{.sequence = sequence,
                   .time_s = 0.01 * static_cast<double>(sequence),
                   .analyser = Analyser::orbitrap},
                  "",
                  {mz, intensity}};
        if (!survey) {
            scan.header.level = 2;
            scan.header.precursors = {{spectrum.precursor_mz, 2}};
        }
        for (const Request& request : client->take_requests()) requests.push_back(request);
        if (survey && answered < requests.size()) scan.header.request_id = requests[answered++].id;
        client->send(scan);
    }

    void send_and_wait(int scans) {
        for (; scans > 0; --scans) {
            send_scan();
            ASSERT_TRUE(client->wait_for_answers());
        }
    }

    [[nodiscard]] Finished ctl(Words words) const {
        words.insert(words.begin(), {"ctl", "--control", control});
        return run_ionpilot(words);
    }

    [[nodiscard]] std::uint64_t scans_in_summary(const char* key) const {
        return read_summary(run)["scans"][key];
    }

    ScratchFolder folder;
    SyntheticSample sample{1, 3};
    std::string fasta = folder.write("sample.fasta", sample.fasta);
    std::string endpoint = "ipc://" + (folder / "link").string();
    std::string control = "ipc://" + (folder / "control").string();
    std::string events = control + ".events";
    std::optional<std::string> link;  ///< Where the instrument connects, if not to the daemon itself.
    std::filesystem::path run = folder / "runs/sample";
    std::optional<ChildProcess> daemon;
    std::optional<SocketContext> context{std::in_place};
    std::optional<AdapterClient> client;
    std::uint64_t sequence = 0;
    std::vector<Request> requests;
    std::size_t answered = 0;
};

}  // namespace ionpilot::test
