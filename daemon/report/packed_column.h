#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include <nlohmann/json_fwd.hpp>

namespace ionpilot {

/// Numbers on their way to a page, rounded and as one text, which takes a fraction of the time and the room
/// of a JSON array. assets/columns.js unpacks it.
class PackedColumn {
public:
    /// Values are rounded to whole multiples of 1 / `per_unit`.
    explicit PackedColumn(double per_unit = 1) : PackedColumn(per_unit, Form::plain) {}
    /// For values that lie near the one before.
    [[nodiscard]] static PackedColumn of_steps(double per_unit = 1) { return {per_unit, Form::steps}; }
    /// For positive values of any size, to within a share of 0.35 / `per_doubling`.
    [[nodiscard]] static PackedColumn of_logs(double per_doubling) { return {per_doubling, Form::logs}; }

    /// One that is not finite, or is beyond what a script counts exactly, is taken as 0.
    void add(double value);

    /// The same with a value from each row.
    template <typename Rows, typename Value>
    [[nodiscard]] PackedColumn of(const Rows& rows, const Value& value) && {
        for (const auto& row : rows) add(static_cast<double>(std::invoke(value, row)));
        return std::move(*this);
    }

    friend void to_json(nlohmann::json& json, const PackedColumn& column);

private:
    enum class Form : std::uint8_t { plain, steps, logs };
    PackedColumn(double per_unit, Form form) : per_unit_(per_unit), form_(form) {}

    double per_unit_;
    Form form_;
    std::int64_t last_ = 0;
    std::string text_;
};

/// What `Page::data_json` takes. Bytes that are not UTF-8 become U+FFFD.
[[nodiscard]] std::string page_data_text(const nlohmann::json& data);

}  // namespace ionpilot
