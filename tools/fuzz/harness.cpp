#include "fuzz/harness.h"

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <map>
#include <span>

#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "formats/time_ordered_reader.h"
#include "wire/codec.h"

namespace ionpilot::fuzz {
namespace {

struct Functions {
    Seeds (*seeds)() = nullptr;
    void (*run)(std::string_view) = nullptr;
};

std::map<std::string_view, Functions>& targets() {
    static std::map<std::string_view, Functions> by_name;
    return by_name;
}

Functions chosen;

struct TemporaryFolder {
    TemporaryFolder() { require(mkdtemp(name.data()) != nullptr, "cannot make a temporary folder"); }
    ~TemporaryFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(name, ignored);
    }

    std::string name = std::filesystem::temp_directory_path() / "ionpilot-fuzz-XXXXXX";
};

/// Truncating a file makes some file systems flush it, so the old one is removed.
void write_anew(const std::filesystem::path& path, std::string_view bytes) {
    std::filesystem::remove(path);
    std::ofstream file(path, std::ios::binary);
    require((file << bytes).flush().good(), "cannot write " + path.string());
}

/// libFuzzer leaves flags with two dashes to the program.
std::string_view flag_value(std::span<char*> arguments, std::string_view flag) {
    for (const std::string_view argument : arguments) {
        if (argument.starts_with(flag)) return argument.substr(flag.size());
    }
    return {};
}

void start(std::span<char*> arguments) {
    spdlog::set_level(spdlog::level::off);
    const auto target = targets().find(flag_value(arguments, "--target="));
    if (target == targets().end()) {
        std::cerr << "give --target= and one of:\n";
        for (const auto& [name, functions] : targets()) std::cerr << "  " << name << '\n';
        std::exit(2);
    }
    chosen = target->second;
    const std::filesystem::path folder = flag_value(arguments, "--seed-folder=");
    if (folder.empty()) return;
    int count = 0;
    for (const std::string& seed : chosen.seeds())
        write_anew(folder / ("seed-" + std::to_string(++count)), seed);
}

}  // namespace

Target::Target(std::string_view name, Seeds (*seeds)(), void (*run)(std::string_view)) {
    targets()[name] = {seeds, run};
}

std::filesystem::path as_file(std::string_view bytes, std::string_view extension) {
    static const TemporaryFolder folder;
    std::filesystem::path path = folder.name + "/input" + std::string(extension);
    write_anew(path, bytes);
    return path;
}

void require(bool holds, std::string_view what) {
    if (holds) return;
    std::cerr << "finding: " << what << '\n';
    std::abort();
}

void read_spectra(std::string_view input) {
    static FrameEncoder encoder;
    static FrameDecoder decoder;
    TimeOrderedReader reader(as_file(input));
    RunTime latest_s = 0;
    for (RecordedScan scan; reader.next(scan); latest_s = scan.header.time_s) {
        const DecodedFrame decoded = decoder.decode(encoder.encode(scan.view()));
        require(decoded.message.has_value(), decoded.fault);
        require(scan.header.time_s >= latest_s, "scans are out of time order");
    }
}

}  // namespace ionpilot::fuzz

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    ionpilot::fuzz::start({*arguments, static_cast<std::size_t>(*count)});
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    try {
        ionpilot::fuzz::chosen.run({reinterpret_cast<const char*>(bytes), size});
    } catch (const ionpilot::InputError& refusal) {
        ionpilot::fuzz::require(*refusal.what() != '\0', "a refusal gives no cause");
    }
    return 0;
}
