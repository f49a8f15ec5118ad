// A real daemon is killed, restarted or denied its disk in mid-run. IONPILOT_KILLS says how often it is
// killed.

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <thread>

#include <gmock/gmock.h>
#include <sys/resource.h>

#include "base/random.h"
#include "chemistry/mass.h"
#include "support/child_process.h"
#include "support/summary.h"
#include "support/synthetic_sample.h"
#include "support/table.h"
#include "wire/adapter_client.h"

namespace ionpilot::test {
namespace {

using namespace std::chrono_literals;

/// A daemon, and an instrument whose every survey scan shows the same precursor.
class CrashingDaemon : public testing::Test {
protected:
    void start_daemon(const Words& more = {}) {
        Words words{"serve", "--listen", endpoint, "--fasta", fasta, "--out", folder / "runs"};
        words.insert(words.end(), more.begin(), more.end());
        daemon.emplace(words).wait_for_log("listening on ");
    }

    void start_run() {
        client.emplace(context, ClientSettings{endpoint, 120s},
                       wire::Hello{.capabilities = {.executes_requests = true}});
        ASSERT_TRUE(client->start_run({.name = "sample"}));
        sequence = 0;
    }

    void send_scan() {
        const bool survey = sequence++ % 5 == 0;
        const SyntheticSpectrum& spectrum = sample.spectra[sequence % sample.spectra.size()];
        const std::vector<Mz> mz =
            survey ? std::vector{700.35, 700.35 + isotope_spacing(2), 700.35 + 2 * isotope_spacing(2)}
                   : spectrum.mz;
        std::vector<float> intensity =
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

    void kill_daemon() {
        daemon->send_signal(SIGKILL);
        daemon->wait();
    }

    [[nodiscard]] std::uint64_t scans_in_summary(const char* key) const {
        return read_summary(run)["scans"][key];
    }

    ScratchFolder folder;
    SyntheticSample sample{1, 3};
    std::string fasta = folder.write("sample.fasta", sample.fasta);
    std::string endpoint = "ipc://" + (folder / "link").string();
    std::filesystem::path run = folder / "runs/sample";
    std::optional<ChildProcess> daemon;
    SocketContext context;
    std::optional<AdapterClient> client;
    std::uint64_t sequence = 0;
    std::vector<Request> requests;
    std::size_t answered = 0;
};

TEST_F(CrashingDaemon, LeavesEveryScanOlderThanASecondToBeRecovered) {
    const char* wanted = std::getenv("IONPILOT_KILLS");
    Random random(testing::UnitTest::GetInstance()->random_seed());
    LinkClock::duration oldest_lost{};
    for (int kills = wanted != nullptr ? std::stoi(wanted) : 1; kills > 0; --kills) {
        start_daemon();
        start_run();
        std::vector<LinkClock::time_point> acknowledged;
        const auto kill_at = LinkClock::now() + std::chrono::microseconds(1'050'000 + random.below(600'000));
        while (LinkClock::now() < kill_at) {
            send_and_wait(1);
            acknowledged.push_back(LinkClock::now());
            std::this_thread::sleep_for(2ms);
        }
        send_scan();
        const auto killed = LinkClock::now();
        kill_daemon();
        client.reset();

        EXPECT_FALSE(std::filesystem::exists(run / "requests.tsv"));
        const Finished recovered = run_ionpilot({"recover", run});
        ASSERT_EQ(recovered.status, 0) << recovered.err;
        const std::uint64_t kept = scans_in_summary("ms1") + scans_in_summary("ms2");
        EXPECT_EQ(scans_in_summary("lost"), 0);
        EXPECT_EQ(read_table(run / "psms.tsv").size(), scans_in_summary("ms2"));
        if (kept < acknowledged.size()) oldest_lost = std::max(oldest_lost, killed - acknowledged[kept]);
        std::filesystem::remove_all(run);
    }
    EXPECT_LT(oldest_lost, 1s);
    std::cout << "The oldest scan lost was " << oldest_lost / 1ms << " ms old.\n";
}

TEST_F(CrashingDaemon, TakesTheRunUpAgainWithItsExclusionAndItsOwnMethod) {
    start_daemon();
    start_run();
    send_and_wait(40);
    const auto fragmentations = [&] { return std::ranges::count(requests, 2, &Request::level); };
    ASSERT_EQ(fragmentations(), 1);
    while (run_ionpilot({"verify", run}).out.find("from 40 scans") == std::string::npos)
        ASSERT_TRUE(client->wait_until(LinkClock::now()));
    EXPECT_EQ(run_ionpilot({"recover", run}).status, 2);
    kill_daemon();

    start_daemon({"--set", "exclusion.duration=0s"});
    const std::size_t before = requests.size();
    send_and_wait(60);
    const RunReceipt receipt = client->end_run();
    EXPECT_EQ(receipt.folder, run);
    EXPECT_EQ(receipt.scans, 100);
    EXPECT_EQ(receipt.lost, 0);
    EXPECT_GT(requests.size(), before + 5);
    EXPECT_EQ(fragmentations(), 1);
    EXPECT_TRUE(std::ranges::is_sorted(requests, std::less_equal(), &Request::id));
    EXPECT_EQ(read_table(run / "psms.tsv").size(), 80);
    EXPECT_EQ(run_ionpilot({"verify", run}).status, 0);
}

TEST_F(CrashingDaemon, GoesOnAcquiringWhenItsFilesCanGrowNoFurther) {
    start_daemon();
    const rlimit limit{40'000, 40'000};
    ASSERT_EQ(prlimit(daemon->id(), RLIMIT_FSIZE, &limit, nullptr), 0);
    start_run();
    send_and_wait(100);
    while (daemon->log().find("the journal cannot be written") == std::string::npos) send_and_wait(1);
    EXPECT_EQ(client->end_run().scans, sequence);
    const nlohmann::json summary = read_summary(run);
    EXPECT_EQ(summary["alarms"][0]["kind"], "failing_disk");

    ASSERT_EQ(run_ionpilot({"recover", run}).status, 0);
    EXPECT_EQ(scans_in_summary("ms1") + scans_in_summary("ms2") +
                  summary["journal"]["lost_scans"].get<std::uint64_t>(),
              sequence);
}

}  // namespace
}  // namespace ionpilot::test
