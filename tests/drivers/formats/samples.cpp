#include "drivers/formats/samples.h"

#include <algorithm>

#include <fmt/format.h>
#include <zlib.h>

#include "base/input_error.h"
#include "formats/spectrum_reader.h"
#include "formats/time_ordered_reader.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

template <typename Reader>
Reading read_sample(std::string_view bytes) {
    const ScratchFolder folder;
    Reader reader(folder.write("sample", bytes));
    Reading reading;
    for (RecordedScan scan; reader.next(scan);) reading.scans.push_back(scan);
    reading.skipped = reader.report().skipped();
    reading.messages = message_lines(reader.report());
    return reading;
}

std::string deflated(std::string_view bytes, int window_bits) {
    z_stream stream{};
    deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window_bits, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY);
    std::string packed(deflateBound(&stream, bytes.size()), '\0');
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream.avail_in = static_cast<uInt>(bytes.size());
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = static_cast<uInt>(packed.size());
    deflate(&stream, Z_FINISH);
    packed.resize(stream.total_out);
    deflateEnd(&stream);
    return packed;
}

}  // namespace

Reading read_spectra(std::string_view bytes) {
    return read_sample<SpectrumReader>(bytes);
}

Reading read_in_time_order(std::string_view bytes) {
    return read_sample<TimeOrderedReader>(bytes);
}

std::string message_lines(const ReadReport& report) {
    return fmt::format("{}", fmt::join(report.messages(), "\n"));
}

std::string refusal_of(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

std::string spectra_refusal(std::string_view bytes) {
    return refusal_of([&] { (void)read_spectra(bytes); });
}

bool same_scans(const Reading& a, const Reading& b) {
    return std::ranges::equal(a.scans, b.scans, [](const RecordedScan& x, const RecordedScan& y) {
        return x.header == y.header && x.id == y.id && x.mz == y.mz && x.intensity == y.intensity;
    });
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    unsigned bits = 0;
    int held = 0;
    for (const char byte : bytes) {
        bits = bits << 8 | static_cast<unsigned char>(byte);
        for (held += 8; held >= 6; held -= 6) text += digits[bits >> (held - 6) & 63];
    }
    if (held > 0) text += digits[bits << (6 - held) & 63];
    return text.append((4 - text.size() % 4) % 4, '=');
}

std::string zlib_compressed(std::string_view bytes) {
    return deflated(bytes, MAX_WBITS);
}

std::string gzipped(std::string_view bytes) {
    return deflated(bytes, MAX_WBITS + 16);
}

std::string utf16(std::string_view text) {
    std::string wide = "\xFF\xFE";
    for (const char c : text) wide += {c, '\0'};
    return wide;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

std::string cv(int accession, std::string_view value, std::string_view unit) {
    return fmt::format(R"(<cvParam accession="MS:{}" value="{}" unitAccession="{}"/>)", accession, value,
                       unit);
}

std::string binary_array(std::string_view params, std::string_view bytes) {
    return fmt::format("<binaryDataArray>{}<binary>{}</binary></binaryDataArray>", params, base64(bytes));
}

std::string mzml(const std::vector<SpectrumXml>& spectra, std::string_view head) {
    std::string xml = fmt::format(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<mzML>{}"
        "<run defaultInstrumentConfigurationRef=\"IC1\"><spectrumList>\n",
        head);
    for (const SpectrumXml& s : spectra) {
        xml += fmt::format(
            "<spectrum id=\"{}\" defaultArrayLength=\"{}\">{}<scanList><scan>{}</scan></scanList>"
            "<precursorList>{}</precursorList><binaryDataArrayList>{}{}</binaryDataArrayList>"
            "</spectrum>\n",
            s.id, s.length, s.params, s.scan, s.precursors, s.mz, s.intensity);
    }
    return xml + "</spectrumList></run></mzML>\n";
}

}  // namespace ionpilot::test
