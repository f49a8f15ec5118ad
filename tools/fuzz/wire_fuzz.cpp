#include <array>

#include "fuzz/harness.h"
#include "wire/codec.h"

namespace ionpilot::fuzz {
namespace {

Seeds wire_seeds() {
    const std::array mz{100.5, 200.25};
    const std::array intensity{10.0F, 20.0F};
    const ScanHeader header{.sequence = 1,
                            .level = 2,
                            .time_s = 1,
                            .faims_volts = -45,
                            .range = {100, 900},
                            .precursors = {Precursor{500.25, 0, {499.5, 501}}},
                            .possible_charges = {2, 3}};
    const Capabilities capabilities{.analysers = {Analyser::tof},
                                    .activations = {Activation::hcd},
                                    .resolutions = {3e4F},
                                    .faims = {{-100, 0}}};
    const std::array requests{Request{.id = 1,
                                      .level = 3,
                                      .isolation = {499, 501},
                                      .fragmentation = {Activation::cid, {35}},
                                      .notches = {MzRange{600, 602}}}};
    FrameEncoder encoder;
    Seeds seeds;
    for (const wire::Message& message : std::initializer_list<wire::Message>{
             wire::Hello{.adapter = "a", .capabilities = capabilities}, wire::Welcome{.daemon = "d"},
             wire::Rejection{.reason = "r"}, wire::RunStart{1, "n", "f", 1}, wire::RunStarted{1, 1},
             Scan{header, "s", {mz, intensity}}, wire::Requests{requests}, wire::Refusal{1, "r"},
             wire::Tick{1}, wire::Ack{1}, wire::RunEnd{1, 1}, wire::RunEnded{.folder = "f"},
             wire::Heartbeat{}, wire::Goodbye{"r"}}) {
        const Frame frame = encoder.encode(message);
        seeds.emplace_back(frame.begin(), frame.end());
    }
    return seeds;
}

/// Encoding the message again reads all that it points to.
void decode_frame(std::string_view input) {
    static FrameDecoder decoder;
    static FrameEncoder encoder;
    const DecodedFrame decoded =
        decoder.decode({reinterpret_cast<const std::uint8_t*>(input.data()), input.size()});
    require(decoded.message.has_value() == decoded.fault.empty(), "a frame is neither decoded nor refused");
    if (!decoded.message) return;
    const DecodedFrame again = decoder.decode(encoder.encode(*decoded.message));
    require(again.message.has_value(), again.fault);
}

const Target wire_target("wire", wire_seeds, decode_frame);

}  // namespace
}  // namespace ionpilot::fuzz
