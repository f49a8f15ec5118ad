#include "report/packed_column.h"

#include <array>
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace ionpilot {

void PackedColumn::add(double value) {
    constexpr double largest = 0x1p51;
    const double scaled = per_unit_ * (form_ == Form::logs ? std::log2(1 + value) : value);
    const std::int64_t rounded = std::abs(scaled) < largest ? std::llround(scaled) : 0;
    const fmt::format_int digits(rounded - last_);
    if (form_ == Form::steps) last_ = rounded;
    if (!text_.empty()) text_ += ',';
    text_.append(digits.data(), digits.size());
}

void to_json(nlohmann::json& json, const PackedColumn& column) {
    constexpr std::array forms{"plain", "steps", "logs"};
    json = nlohmann::json::array(
        {forms[static_cast<std::size_t>(column.form_)], column.per_unit_, column.text_});
}

std::string page_data_text(const nlohmann::json& data) {
    return data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace ionpilot
