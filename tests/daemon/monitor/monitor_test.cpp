#include "monitor/monitor.h"

#include <array>
#include <future>
#include <string>

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include "daemon/service/scans.h"
#include "monitor/run_picture.h"
#include "service/service.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

TEST(HttpAddress, IsOnLoopbackUnlessAHostIsGiven) {
    EXPECT_EQ(HttpAddress::parse("").url(), "http://127.0.0.1:8470/");
    EXPECT_EQ(HttpAddress::parse("9000").url(), "http://127.0.0.1:9000/");
    EXPECT_EQ(HttpAddress::parse(":0").url(), "http://127.0.0.1:0/");
    EXPECT_EQ(HttpAddress::parse("localhost").url(), "http://localhost:8470/");
    EXPECT_EQ(HttpAddress::parse("*:80").url(), "http://0.0.0.0:80/");
    EXPECT_EQ(HttpAddress::parse("http://[::1]:81/"), (HttpAddress{"::1", 81}));
    for (const char* wrong : {"65536", "host:-1", "host:http", "host:", "::1", "tcp://host:80", "[::1:80"})
        EXPECT_THAT([&] { std::ignore = HttpAddress::parse(wrong); }, test::refuses_with(wrong));
}

TEST(HttpAddress, OnlyNamesThatCannotBeReboundCountAsLoopback) {
    for (const char* host : {"localhost", "LOCALHOST:80", "127.0.0.1:8470", "127.8.9.1", "[::1]", "[::1]:80"})
        EXPECT_TRUE(names_loopback(host)) << host;
    for (const char* host : {"", "localhost.example", "127.0.0.1.example:80", "0.0.0.0", "[::]", "128.0.0.1"})
        EXPECT_FALSE(names_loopback(host)) << host;
}

TEST(RunPicture, StopsGrowingAndStillSpansTheRun) {
    RunPicture picture({.name = "long"}, load_method("top-n"), "", nullptr);
    Scan scan{.header = {.precursors = {{.mz = 500}}}};
    for (std::uint64_t sequence = 1; sequence <= 50'000; ++sequence) {
        scan.header.sequence = sequence;
        scan.header.level = sequence % 5 == 0 ? 1 : 2;
        scan.header.time_s = static_cast<double>(sequence);
        picture.add(scan);
        picture.add(RunStatus{.time_s = scan.header.time_s, .scans_by_level = {sequence}});
    }
    const nlohmann::json state = picture.json();
    const auto length_of = [&](const char* table) {
        return static_cast<std::size_t>(
                   std::ranges::count(state[table]["time_s"][2].get<std::string>(), ',')) +
               1;
    };
    const auto at_least_half_of = [](std::size_t most) {
        return testing::AllOf(testing::Ge(most * 45 / 100), testing::Le(most));
    };
    EXPECT_THAT(length_of("precursors"), at_least_half_of(RunPicture::most_precursors));
    EXPECT_THAT(length_of("history"), at_least_half_of(RunPicture::most_statuses));
    EXPECT_EQ(length_of("chromatogram"), 10'000U / 4);
    const std::string times = state["history"]["time_s"][2];
    EXPECT_GT(std::stoi(times.substr(times.rfind(',') + 1)), 495'000) << "in tenths of a second";
}

std::string monitor_answer(const Monitor& monitor, const std::string& path) {
    const auto port = static_cast<std::uint16_t>(HttpAddress::parse(monitor.url()).port);
    const sockaddr_in address{
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const std::string request = "GET " + path + " HTTP/1.0\r\n\r\n";
    const int fd = socket(AF_INET, SOCK_STREAM, 0);
    std::string answer;
    if (connect(fd, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 &&
        send(fd, request.data(), request.size(), 0) > 0) {
        std::array<char, 4096> bytes{};
        for (ssize_t count = 0; (count = recv(fd, bytes.data(), bytes.size(), 0)) > 0;)
            answer.append(bytes.data(), static_cast<std::size_t>(count));
    }
    close(fd);
    return answer;
}

TEST(MonitoredDaemon, AnswersThroughoutRunsAndWritesTheirReports) {
    spdlog::set_level(spdlog::level::off);
    const test::ScratchFolder folder;
    SocketContext context;
    Service service(
        load_method("top-n"),
        {.folder = folder.path(), .monitor = HttpAddress{.port = 0}, .timeout = std::chrono::seconds(60)},
        context, "inproc://monitored");
    std::future<void> daemon = std::async(std::launch::async, [&] { service.run(); });
    {
        AdapterClient client(context, {service.endpoint()}, {});
        for (const char* name : {"first", "second"}) {
            EXPECT_TRUE(client.start_run({.name = name}));
            for (std::uint64_t sequence = 1; sequence <= 30; ++sequence) {
                client.send(test::made_up_scan(sequence).view());
                EXPECT_THAT(monitor_answer(*service.monitor(), "/metrics"),
                            testing::HasSubstr("\nionpilot_running 1\n"));
            }
            EXPECT_EQ(client.end_run().scans, 30U);
            EXPECT_THAT(monitor_answer(*service.monitor(), "/metrics"),
                        testing::HasSubstr("ionpilot_scans_total{level=\"1\"} 30\n"));
        }
    }
    EXPECT_THAT(monitor_answer(*service.monitor(), "/state.json"), testing::HasSubstr(R"("name":"second")"));
    service.stop();
    daemon.get();
    EXPECT_TRUE(std::filesystem::exists(folder / "first/report.html"));
    EXPECT_TRUE(std::filesystem::exists(folder / "second/report.html"));
}

}  // namespace
}  // namespace ionpilot
