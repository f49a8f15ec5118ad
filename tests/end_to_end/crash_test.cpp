// A real daemon is killed, restarted or denied its disk in mid-run. IONPILOT_KILLS says how often it is
// killed.

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <thread>

#include <gmock/gmock.h>
#include <sys/resource.h>

#include "base/random.h"
#include "served_instrument.h"
#include "support/table.h"

namespace ionpilot::test {
namespace {

using namespace std::chrono_literals;

class CrashingDaemon : public ServedInstrument {
protected:
    void kill_daemon() {
        daemon->send_signal(SIGKILL);
        daemon->wait();
    }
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

    start_daemon({"--set", "exclusion.duration=0s", "--set", "search.missed_cleavages=0"});
    const std::size_t before = requests.size();
    send_and_wait(60);
    EXPECT_EQ(ctl({"show-method"}).out, read_whole_file(run / "method.toml"));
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

TEST_F(CrashingDaemon, ThatServesOnceTakesAnotherRunWithoutHarmToTheOneThatWasCutOff) {
    start_daemon({"--once"});
    start_run(1);
    send_and_wait(5);
    kill_daemon();
    const std::string journal = read_whole_file(folder / "runs/run.journal");

    start_daemon({"--once"});
    start_run(2);
    send_and_wait(5);
    EXPECT_EQ(client->end_run().folder, run);
    EXPECT_EQ(read_whole_file(folder / "runs/run.journal"), journal);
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

TEST_F(CrashingDaemon, TakesEachScanOnceFromAnAdapterThatIsKilledAndStartedAgain) {
    start_daemon();
    const auto replay_at = [&, file = folder.write("sample.mgf", to_mgf(sample.spectra))](const char* speed) {
        return Words{"replay", file, "--connect", endpoint, "--run-id", "7", "--speed", speed};
    };
    ChildProcess first(replay_at("0.1"));
    daemon->wait_for_log("started in");
    while (ctl({"status"}).out.find(", 0 MS2") != std::string::npos) continue;
    first.send_signal(SIGKILL);
    first.wait();

    const Finished second = run_ionpilot(replay_at("1000"));
    ASSERT_EQ(second.status, 0) << second.err;
    EXPECT_EQ(scans_in_summary("ms2"), sample.spectra.size());
    EXPECT_EQ(scans_in_summary("lost"), 0);
    EXPECT_EQ(read_summary(run)["link"]["resumptions"], 1);
}

/// Carries frames both ways unless it is cut, when it swallows them without hanging up, as a pulled cable
/// does.
void relay_unless_cut(const std::stop_token& stop, Socket front, Socket back, const std::atomic<bool>& cut) {
    for (Connection adapter; !stop.stop_requested(); front.wait(LinkClock::now() + 1ms)) {
        while (const auto received = back.receive()) {
            if (!cut) front.send(received->frame, adapter);
        }
        while (const auto received = front.receive()) {
            adapter = received->from;
            if (!cut) back.send(received->frame);
        }
    }
}

using LongOutage = ServedInstrument;

TEST_F(LongOutage, OfTenSecondsCostsNoScanAndAcquisitionResumes) {
    start_daemon();
    Socket front = Socket::listen(*context, "tcp://127.0.0.1:0");
    link = front.endpoint();
    std::atomic<bool> cut = false;
    const std::jthread relay(relay_unless_cut, std::move(front), Socket::connect(*context, endpoint),
                             std::cref(cut));
    start_run();
    send_and_wait(20);

    cut = true;
    for (const auto mended = LinkClock::now() + 10s; LinkClock::now() < mended;
         std::this_thread::sleep_for(20ms))
        send_scan();
    cut = false;
    send_and_wait(1);
    const std::size_t before = requests.size();
    send_and_wait(30);
    EXPECT_GT(requests.size(), before);
    EXPECT_EQ(client->end_run().scans, sequence);
    EXPECT_EQ(scans_in_summary("lost"), 0);
    EXPECT_GT(read_summary(run)["link"]["resumptions"], 0);
    EXPECT_EQ(read_table(run / "psms.tsv").size(), scans_in_summary("ms2"));
}

}  // namespace
}  // namespace ionpilot::test
