#include "wire/endpoint.h"

#include <gtest/gtest.h>

#include "base/input_error.h"
#include "support/scratch_folder.h"
#include "wire/socket.h"

namespace ionpilot {
namespace {

TEST(Endpoint, AcceptsLoopbackHoweverItIsWritten) {
    EXPECT_EQ(listening_endpoint("tcp://127.0.0.1:5000"), "tcp://127.0.0.1:5000");
    EXPECT_EQ(listening_endpoint("localhost:*"), "tcp://127.0.0.1:0");
    EXPECT_EQ(listening_endpoint("127.8.0.1:0"), "tcp://127.8.0.1:0");
    EXPECT_EQ(listening_endpoint("tcp://[::1]:80"), "tcp://[::1]:80");
}

TEST(Endpoint, RefusesToListenWhereAnotherMachineCouldReachIt) {
    for (const char* text : {"tcp://*:5000", "tcp://0.0.0.0:5000", "tcp://192.0.2.1:5000", "tcp://eth0:5000",
                             "tcp://[::]:5000", "tcp://127.0.0.1.example.invalid:5000"}) {
        EXPECT_THROW((void)listening_endpoint(text), InputError) << text;
    }
}

TEST(Endpoint, RefusesWhatIsNoEndpoint) {
    for (const char* text : {"", "5000", ":5000", "tcp://127.0.0.1", "tcp://127.0.0.1:", "127.0.0.1:65536",
                             "127.0.0.1:5x", "udp://127.0.0.1:5000", "127.0.0.1:0"}) {
        EXPECT_THROW((void)connecting_endpoint(text), InputError) << text;
    }
}

TEST(Endpoint, ASocketFileNeverReplacesAUsersFile) {
    const test::ScratchFolder folder;
    EXPECT_NO_THROW((void)listening_endpoint("ipc://" + (folder / "link").string()));
    EXPECT_THROW((void)listening_endpoint("ipc://" + folder.write("notes", "mine").string()), InputError);
}

TEST(Endpoint, ASocketFileIsNotTakenFromARunningDaemon) {
    const test::ScratchFolder folder;
    const std::string endpoint = "ipc://" + (folder / "link").string();
    SocketContext context;
    const Socket running = Socket::listen(context, endpoint);
    EXPECT_THROW((void)listening_endpoint(endpoint), InputError);
}

}  // namespace
}  // namespace ionpilot
