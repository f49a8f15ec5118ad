#include "web/page.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <new>
#include <stdexcept>

#include <fmt/format.h>
#include <libdeflate.h>

#include "output/printable.h"
#include "run/version.h"

namespace ionpilot {
namespace {

struct WebAsset {
    std::string_view name;
    std::string_view sha256;
    std::string_view text;
};

constexpr WebAsset web_assets[] = {
#include "web_assets.inc"
};

const WebAsset& web_asset(std::string_view name) {
    const auto* found = std::ranges::find(web_assets, name, &WebAsset::name);
    if (found == std::end(web_assets)) throw std::logic_error(fmt::format("{} is not built in", name));
    return *found;
}

std::string page_base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text((bytes.size() + 2) / 3 * 4, '=');
    for (std::size_t in = 0, out = 0; in < bytes.size(); in += 3, out += 4) {
        const std::size_t count = std::min<std::size_t>(3, bytes.size() - in);
        std::uint32_t bits = 0;
        for (std::size_t i = 0; i < count; ++i)
            bits |= std::uint32_t{static_cast<std::uint8_t>(bytes[in + i])} << (16 - 8 * i);
        for (std::size_t i = 0; i <= count; ++i) text[out + i] = digits[(bits >> (18 - 6 * i)) & 63];
    }
    return text;
}

std::string gzipped_page_data(std::string_view text) {
    constexpr int level = 2;  // Higher ones take several times as long over columns of numbers, for little.
    const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
        libdeflate_alloc_compressor(level), libdeflate_free_compressor);
    if (!compressor) throw std::bad_alloc();
    std::string bytes(libdeflate_gzip_compress_bound(compressor.get(), text.size()), 0);
    bytes.resize(
        libdeflate_gzip_compress(compressor.get(), text.data(), text.size(), bytes.data(), bytes.size()));
    return bytes;
}

std::string html_text(std::string_view text) {
    std::string escaped;
    for (const char c : printable(text)) {
        if (std::string_view("<>&\"'").find(c) == std::string_view::npos) {
            escaped += c;
        } else {
            escaped += fmt::format("&#{};", int{c});
        }
    }
    return escaped;
}

}  // namespace

std::string page_html(const Page& page) {
    std::vector<std::string_view> names{"kit/elements.js", "kit/numbers.js", "kit/axes.js",
                                        "kit/plot.js",     "kit/table.js",   "kit/start.js"};
    names.insert(names.end(), page.scripts.begin(), page.scripts.end());
    std::string admitted;
    std::string scripts;
    for (const std::string_view name : names) {
        admitted += fmt::format(" 'sha256-{}'", page_base64(web_asset(name).sha256));
        scripts += fmt::format("<script>{}</script>\n", web_asset(name).text);
    }
    const WebAsset& style = web_asset("kit/page.css");
    return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; connect-src {}; style-src 'sha256-{}'; script-src{}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="{}">
<link rel="icon" href="data:,">
<title>{}</title>
<style>{}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script id="data" type="application/gzip">{}</script>
{}</body>
</html>
)",
                       page.asks_its_server ? "'self'" : "'none'", page_base64(style.sha256), admitted,
                       html_text(program_name_and_version()), html_text(page.title), style.text,
                       page_base64(gzipped_page_data(page.data_json)), scripts);
}

}  // namespace ionpilot
