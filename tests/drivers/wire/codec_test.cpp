#include "wire/codec.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "formats/recorded_scan.h"
#include "support/allocation_counter.h"

namespace ionpilot {
namespace {

using Bytes = std::vector<std::uint8_t>;
using testing::ElementsAreArray;
using testing::HasSubstr;

Bytes encoded(const wire::Message& message) {
    FrameEncoder encoder;
    const Frame frame = encoder.encode(message);
    return {frame.begin(), frame.end()};
}

/// Every field differs from its default and from its neighbours.
RecordedScan full_scan() {
    return {{7,
             3,
             61.5,
             Analyser::ion_trap,
             Activation::ethcd,
             Polarity::negative,
             true,
             35,
             12.5F,
             30'000,
             -45.0F,
             {110, 1900},
             99,
             0,
             {{652.34, 2, {651.6, 653}, 1}, {488.3, 0, {487, 489}, 2}},
             {2, 3}},
            "scan=7",
            {126.127726, 500.25, 500.25, 1200.000000001},
            {10, 0, 2e9F, 3}};
}

Request full_request() {
    Request request{5,
                    3,
                    Polarity::negative,
                    0.0F,
                    {Analyser::orbitrap, {100, 500}, 50'000, 1e5F, 86},
                    652.34,
                    2,
                    {652, 652.7},
                    {Activation::etd, {25, 30, 35}, 60},
                    {},
                    {Activation::hcd, {55}, 1}};
    while (!request.notches.full())
        request.notches.push_back(MzRange::around(400 + static_cast<Mz>(request.notches.size()), 2));
    return request;
}

template <typename Message>
void expect_round_trip(const Message& message) {
    const Bytes bytes = encoded(message);
    const DecodedFrame decoded = FrameDecoder().decode(bytes);
    ASSERT_TRUE(decoded.message) << decoded.fault;
    EXPECT_EQ(std::get<Message>(*decoded.message), message);
}

TEST(Codec, EveryControlMessageComesBackAsItWasSent) {
    const Capabilities tribrid{true,
                               40,
                               3,
                               {Analyser::orbitrap, Analyser::ion_trap},
                               {Activation::cid},
                               {Polarity::positive},
                               {7500, 15'000},
                               {50, 2000},
                               {60, 1990},
                               0.4,
                               1200,
                               10,
                               5,
                               200,
                               1e6F,
                               8000,
                               VoltageRange{-250, 240}};
    expect_round_trip(wire::Hello{protocol_version, 1ULL << 63, "bridge 2", "Eclipse", true, tribrid});
    expect_round_trip(wire::Hello{});
    expect_round_trip(wire::Welcome{protocol_version, "ionpilot", "top-n", 1000, 5000, 64});
    expect_round_trip(wire::Rejection{wire::RejectionCode::busy, "taken"});
    expect_round_trip(wire::RunStart{11, "QC β", "qc.raw", 1.5});
    expect_round_trip(wire::RunStarted{11, 12});
    expect_round_trip(wire::Refusal{3, "out of range"});
    expect_round_trip(wire::Tick{2.25});
    expect_round_trip(wire::Ack{1ULL << 40});
    expect_round_trip(wire::RunEnd{11, 12, true});
    expect_round_trip(wire::RunEnded{11, 12, 13, 14, "runs/qc", "disk full"});
    expect_round_trip(wire::Heartbeat{});
    expect_round_trip(wire::Goodbye{"stopping"});
}

TEST(Codec, AScanComesBackBitForBitAtAnyAlignment) {
    const RecordedScan sent = full_scan();
    FrameDecoder decoder;
    for (std::size_t shift = 0; shift < 8; ++shift) {
        Bytes bytes = encoded(sent.view());
        bytes.insert(bytes.begin(), shift, 0);
        const Scan scan = std::get<Scan>(decoder.decode(Frame(bytes).subspan(shift)).message.value());
        EXPECT_EQ(scan.header, sent.header);
        EXPECT_EQ(scan.id, sent.id);
        EXPECT_THAT(sent.mz, ElementsAreArray(scan.peaks.mz));
        EXPECT_THAT(sent.intensity, ElementsAreArray(scan.peaks.intensity));
    }
}

TEST(Codec, AFullFrameOfTheLargestRequestsPassesWithoutAllocating) {
    std::vector<Request> sent(max_requests_per_frame, full_request());
    sent.front() = {.id = 1};
    FrameEncoder encoder;
    FrameDecoder decoder;
    DecodedFrame decoded;
    EXPECT_EQ(
        test::count_allocations([&] { decoded = decoder.decode(encoder.encode(wire::Requests{sent})); }), 0U);
    EXPECT_THAT(sent, ElementsAreArray(std::get<wire::Requests>(decoded.message.value()).requests));
}

TEST(Codec, TheLargestScanFitsInAFrame) {
    RecordedScan scan = full_scan();
    scan.mz.assign(max_peaks_per_scan, 500);
    scan.intensity.assign(max_peaks_per_scan, 1);
    EXPECT_EQ(FrameDecoder().decode(encoded(scan.view())).fault, "");
}

// Laid out by hand from the FlatBuffers format, as docs/protocol.md shows it.
TEST(Codec, ReadsAFrameThatItDidNotWrite) {
    const Bytes ack{16, 0, 0,  0, 'I', 'O', 'N', 'P',  // root offset, identifier
                    8,  0, 12, 0, 4,   0,   8,   0,    // Frame's vtable
                    8,  0, 0,  0, 10,  0,   0,   0,    // Frame, message_type
                    12, 0, 0,  0, 6,   0,   12,  0,    // message offset, Ack's vtable
                    4,  0, 0,  0, 8,   0,   0,   0,    // Ack
                    42, 0, 0,  0, 0,   0,   0,   0};
    EXPECT_EQ(std::get<wire::Ack>(FrameDecoder().decode(ack).message.value()).sequence, 42U);
}

TEST(Codec, RejectsAScanThatBreaksAContractAndStillGivesItsSequence) {
    constexpr double nan = std::numeric_limits<double>::quiet_NaN();
    const auto expect_fault = [](const char* words, const std::function<void(RecordedScan&)>& spoil) {
        RecordedScan scan = full_scan();
        spoil(scan);
        const DecodedFrame decoded = FrameDecoder().decode(encoded(scan.view()));
        EXPECT_FALSE(decoded.message) << words;
        EXPECT_THAT(std::string(decoded.fault), HasSubstr(words));
        EXPECT_EQ(decoded.scan_sequence, scan.header.sequence);
    };
    expect_fault("differ in length", [](RecordedScan& s) { s.intensity.pop_back(); });
    expect_fault("ascend", [](RecordedScan& s) { s.mz[2] = 200; });
    expect_fault("ascend", [](RecordedScan& s) { s.mz[0] = 0; });
    expect_fault("ascend", [](RecordedScan& s) { s.mz[1] = nan; });
    expect_fault("ascend", [](RecordedScan& s) { s.mz[3] = 1e300; });
    expect_fault("intensity", [](RecordedScan& s) { s.intensity[0] = -1; });
    expect_fault("intensity",
                 [](RecordedScan& s) { s.intensity[3] = std::numeric_limits<float>::infinity(); });
    expect_fault("time", [](RecordedScan& s) { s.header.time_s = nan; });
    expect_fault("level", [](RecordedScan& s) { s.header.level = 0; });
    expect_fault("sequence", [](RecordedScan& s) { s.header.sequence = 0; });
    expect_fault("charge", [](RecordedScan& s) { s.header.precursors[0].charge = -2; });
    expect_fault("range", [](RecordedScan& s) { s.header.precursors[1].isolation = {489, 487}; });
    expect_fault("request id", [](RecordedScan& s) { s.header.request_id = 0xffff'ffff; });
    expect_fault("512 bytes", [](RecordedScan& s) { s.id.assign(513, 'x'); });
}

TEST(Codec, ReadsAnEnumValueFromALaterSchemaAsUnknown) {
    RecordedScan scan = full_scan();
    scan.header.analyser = static_cast<Analyser>(200);
    const Bytes bytes = encoded(scan.view());
    EXPECT_EQ(std::get<Scan>(FrameDecoder().decode(bytes).message.value()).header.analyser,
              Analyser::unknown);
}

RC_GTEST_PROP(Codec, ADamagedFrameIsRejectedOrKeepsTheContracts, ()) {
    Bytes bytes = encoded(full_scan().view());
    for (int changes = *rc::gen::inRange(0, 4); changes > 0; --changes) {
        bytes[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, bytes.size()))] =
            *rc::gen::arbitrary<std::uint8_t>();
    }
    if (*rc::gen::arbitrary<bool>()) bytes.resize(*rc::gen::inRange<std::size_t>(0, bytes.size()));
    FrameDecoder decoder;
    const DecodedFrame decoded = decoder.decode(bytes);
    RC_ASSERT(decoded.message.has_value() == decoded.fault.empty());
    if (const Scan* scan = decoded.message ? std::get_if<Scan>(&*decoded.message) : nullptr) {
        RC_ASSERT(scan->peaks.mz.size() == scan->peaks.intensity.size());
        RC_ASSERT(std::is_sorted(scan->peaks.mz.begin(), scan->peaks.mz.end()));
    }
}

}  // namespace
}  // namespace ionpilot
