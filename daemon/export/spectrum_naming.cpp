#include "export/spectrum_naming.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "formats/fields.h"

namespace ionpilot {
namespace {

constexpr CvTerm indexed_id_format{"MS:1000774", "multiple peak list nativeID format"};

/// By the keys of their ids.
constexpr auto native_id_formats = std::to_array<std::pair<std::string_view, CvTerm>>({
    {"controllerType=controllerNumber=scan=", {"MS:1000768", "Thermo nativeID format"}},
    {"function=process=scan=", {"MS:1000769", "Waters nativeID format"}},
    {"sample=period=cycle=experiment=", {"MS:1000770", "WIFF nativeID format"}},
    {"scan=", {"MS:1000776", "scan number only nativeID format"}},
    {"scanId=", {"MS:1001508", "Agilent MassHunter nativeID format"}},
    {"spectrum=", {"MS:1000777", "spectrum identifier nativeID format"}},
    {"index=", indexed_id_format},
});

struct NativeIdParts {
    std::string keys;
    std::optional<int> scan_number;
};

/// Of an id of the form that mzML's schema demands. Readers search its index without undoing escapes, so we
/// allow fewer characters than it does.
std::optional<NativeIdParts> native_id_parts(std::string_view id) {
    const auto is_plain = [](std::string_view text) {
        return !text.empty() && std::ranges::all_of(text, [](char c) {
            return std::isalnum(static_cast<unsigned char>(c)) != 0 || fields::contains("_.:+-", {&c, 1});
        });
    };
    NativeIdParts parts;
    for (std::size_t begin = 0; begin <= id.size();) {
        const std::string_view pair = id.substr(begin, id.find(' ', begin) - begin);
        const std::size_t equals = pair.find('=');
        if (equals == std::string_view::npos) return std::nullopt;
        const std::string_view key = pair.substr(0, equals);
        const std::string_view value = pair.substr(equals + 1);
        if (!is_plain(key) || !is_plain(value)) return std::nullopt;
        parts.keys.append(key).append("=");
        if (key == "scan" || key == "scanId")
            parts.scan_number = fields::whole_number(value, 1, std::numeric_limits<int>::max());
        begin += pair.size() + 1;
    }
    return parts;
}

template <typename Value>
bool are_all_different(std::vector<Value> values) {
    std::ranges::sort(values);
    return std::ranges::adjacent_find(values) == values.end();
}

}  // namespace

void SpectrumNaming::add(std::string_view native_id) {
    const std::optional<NativeIdParts> parts = native_id_parts(native_id);
    well_formed_ = well_formed_ && parts;
    numbered_ = numbered_ && parts && parts->scan_number;
    if (numbered_) numbers_.push_back(*parts->scan_number);

    CvTerm format = cv::no_native_id;
    for (const auto& [keys, term] : native_id_formats)
        if (parts && parts->keys == keys) format = term;
    format_ = hashes_.empty() || format == format_ ? format : cv::no_native_id;
    hashes_.push_back(std::hash<std::string_view>{}(native_id));
}

void SpectrumNaming::finish() {
    unique_ = are_all_different(std::move(hashes_));
    numbered_ = are_all_different(std::move(numbers_)) && numbered_;
}

CvTerm SpectrumNaming::id_format() const noexcept {
    return keeps_ids() ? format_ : indexed_id_format;
}

SpectrumName SpectrumNaming::name(std::string_view native_id, std::uint64_t index) const {
    const std::optional<NativeIdParts> parts = numbered_ ? native_id_parts(native_id) : std::nullopt;
    return {keeps_ids() ? std::string(native_id) : fmt::format("index={}", index),
            parts && parts->scan_number ? static_cast<std::uint64_t>(*parts->scan_number) : index + 1};
}

}  // namespace ionpilot
