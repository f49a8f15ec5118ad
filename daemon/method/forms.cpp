#include "method/forms.h"

#include <charconv>
#include <cmath>
#include <system_error>

#include "base/names.h"

namespace ionpilot::forms {
namespace {

/// How many of a dimension's smallest unit make one of these. Dividing two of them rounds only once.
struct Unit {
    std::string_view name;
    double size;
};

struct Dimension {
    std::string_view noun;
    std::vector<Unit> units;
    std::size_t suggested;  ///< How many of them, from the first, a message names.

    [[nodiscard]] const Unit* find(std::string_view name) const {
        const auto unit = std::ranges::find(units, folded(name), [](Unit each) { return folded(each.name); });
        return unit == units.end() ? nullptr : &*unit;
    }
};

Dimension time_dimension() {
    return {"a time",
            {{"ms", 1},
             {"s", 1e3},
             {"min", 6e4},
             {"h", 3.6e6},
             {"msec", 1},
             {"sec", 1e3},
             {"seconds", 1e3},
             {"minutes", 6e4}},
            3};
}

Dimension mz_dimension() {
    return {"an m/z", {{"Th", 1e3}, {"m/z", 1e3}, {"Da", 1e3}, {"mTh", 1}, {"mDa", 1}, {"mmu", 1}}, 1};
}

Dimension size_dimension() {
    return {"a size",
            {{"MB", 1e6}, {"GB", 1e9}, {"TB", 1e12}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"kB", 1e3}, {"B", 1}},
            2};
}

struct Quantity {
    double number = 0;
    std::string unit;  ///< Empty for a bare number.
};

/// Undoes what a word processor or a web page does to "-45 V".
std::string with_plain_characters(std::string text) {
    constexpr std::array<std::array<std::string_view, 2>, 5> swaps{
        {{"\u00a0", " "}, {"\u202f", " "}, {"\u2009", " "}, {"\u2212", "-"}, {"\u2013", "-"}}};
    for (const auto& [fancy, plain] : swaps) {
        for (auto at = text.find(fancy); at != std::string::npos; at = text.find(fancy, at)) {
            text.replace(at, fancy.size(), plain);
        }
    }
    return text;
}

Quantity quantity_in(const TomlValue& value, std::string_view accepts) {
    constexpr std::size_t longest = 64;
    if (value.kind == TomlValue::Kind::number) return {value.number, ""};
    if (value.kind != TomlValue::Kind::text || value.text.size() > longest) reject(value, accepts);

    const std::string plain = with_plain_characters(value.text);
    std::string_view rest = trim(plain);
    if (rest.starts_with('+')) rest.remove_prefix(1);
    Quantity quantity;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), quantity.number);
    if (error != std::errc()) reject(value, accepts);
    quantity.unit = trim(rest.substr(static_cast<std::size_t>(end - rest.data())));
    if (quantity.unit.starts_with(',')) {
        throw InputError(value.shown() +
                         " has a comma; write decimals with a point, and thousands with nothing");
    }
    return quantity;
}

[[noreturn]] void reject_unit(const TomlValue& value, const Quantity& quantity,
                              const std::vector<std::string_view>& units, std::string_view usual) {
    const std::string example = in_quotes(fmt::format("{} {}", quantity.number, usual));
    if (quantity.unit.empty())
        throw InputError(fmt::format("{} has no unit; write it as {}", value.shown(), example));
    throw InputError(
        fmt::format("{} has the wrong unit; use {}, as in {}", value.shown(), alternatives(units), example));
}

void check_range(const TomlValue& value, bool in_range, std::string_view accepts) {
    if (!in_range) throw InputError(fmt::format("{} is out of range; expected {}", value.shown(), accepts));
}

std::string plain_number(double value) {
    return fmt::format("{}", value);
}

std::string with_unit(double value, std::string_view unit) {
    return in_quotes(fmt::format("{} {}", value, unit));
}

/// `usual` is the unit of the limits and of the result.
Form<double> quantity(const Dimension& dimension, std::string_view usual, double low, double high) {
    const std::string accepts = fmt::format("{} from {} to {} {}", dimension.noun, low, high, usual);
    const auto read = [=](const TomlValue& value) {
        const Quantity typed = quantity_in(value, accepts);
        const Unit* unit = dimension.find(typed.unit);
        if (unit == nullptr) {
            std::vector<std::string_view> names(dimension.suggested);
            for (std::size_t i = 0; i < names.size(); ++i) names[i] = dimension.units[i].name;
            reject_unit(value, typed, names, usual);
        }
        const double usual_size = dimension.find(usual)->size;
        const double result =
            unit->size == usual_size ? typed.number : typed.number * unit->size / usual_size;
        check_range(value, low <= result && result <= high, accepts);
        return result;
    };
    return {accepts, read, [usual](double value) { return with_unit(value, usual); }};
}

Form<double> number(std::string_view noun, double low, double high, bool whole_only) {
    const std::string accepts = fmt::format("{} from {} to {}", noun, low, high);
    const auto read = [=](const TomlValue& value) {
        if (value.kind != TomlValue::Kind::number) reject(value, accepts);
        check_range(value, low <= value.number && value.number <= high, accepts);
        if (whole_only && std::floor(value.number) != value.number) reject(value, accepts);
        return value.number;
    };
    return {accepts, read, plain_number};
}

}  // namespace

void reject(const TomlValue& value, std::string_view accepts) {
    std::string_view cure;
    if (value.kind == TomlValue::Kind::text) {
        if (value.text.find(',') != std::string::npos) cure = "; write a decimal as 0.5 and a list as [2, 3]";
        if (read_override_value(value.text).kind != TomlValue::Kind::text) cure = "; leave out the quotes";
    }
    throw InputError(fmt::format("expected {}, not {}{}", accepts, value.shown(), cure));
}

double widened(float value) {
    const std::string digits = fmt::format("{}", value);
    double result = value;
    std::from_chars(digits.data(), digits.data() + digits.size(), result);
    return result;
}

Form<bool> flag() {
    constexpr std::string_view accepts = "true or false";
    return {std::string(accepts),
            [accepts](const TomlValue& value) {
                if (value.kind != TomlValue::Kind::flag) reject(value, accepts);
                return value.flag;
            },
            [](bool value) { return value ? "true" : "false"; }};
}

Form<std::string> text(std::string_view accepts) {
    return {std::string(accepts),
            [accepts](const TomlValue& value) {
                if (value.kind != TomlValue::Kind::text) reject(value, fmt::format("{} in quotes", accepts));
                return value.text;
            },
            in_quotes};
}

Form<std::string> one_of(const std::vector<std::string_view>& words) {
    const std::string accepts = alternatives(words);
    const auto read = [=](const TomlValue& value) {
        if (value.kind != TomlValue::Kind::text) reject(value, accepts);
        const auto word = std::ranges::find(words, folded(value.text), folded);
        if (word != words.end()) return std::string(*word);
        throw InputError(fmt::format("{} is not a choice; {}", value.shown(), suggestion(value.text, words)));
    };
    return {accepts, read, in_quotes};
}

Form<double> whole(double low, double high) {
    return number("a whole number", low, high, true);
}

Form<double> real(double low, double high) {
    return number("a number", low, high, false);
}

Form<double> seconds(double low, double high) {
    return quantity(time_dimension(), "s", low, high);
}

Form<double> milliseconds(double low, double high) {
    return quantity(time_dimension(), "ms", low, high);
}

Form<double> thomson(double low, double high) {
    return quantity(mz_dimension(), "Th", low, high);
}

Form<double> dalton(double low, double high) {
    return quantity({"a mass", {{"Da", 1}, {"kDa", 1e3}}, 1}, "Da", low, high);
}

Form<double> ppm(double low, double high) {
    return quantity({"a tolerance", {{"ppm", 1}}, 1}, "ppm", low, high);
}

Form<double> volts(double low, double high) {
    return quantity({"a voltage", {{"V", 1}}, 1}, "V", low, high);
}

Form<double> bytes(double low, double high) {
    constexpr double gigabyte = 1e9;
    const Form<double> size = quantity(size_dimension(), "GB", low / gigabyte, high / gigabyte);
    return {size.accepts, [size](const TomlValue& value) { return std::round(size.read(value) * gigabyte); },
            [size](double value) { return size.write(value / gigabyte); }};
}

Form<Tolerance> tolerance(double most_ppm, double most_dalton) {
    const std::string accepts =
        fmt::format("a tolerance above 0, up to {} ppm or {} Da", most_ppm, most_dalton);
    const auto read = [=](const TomlValue& value) {
        const Quantity typed = quantity_in(value, accepts);
        const Dimension absolute = mz_dimension();
        const Unit* unit = absolute.find(typed.unit);
        if (unit == nullptr && folded(typed.unit) != "ppm") {
            reject_unit(value, typed, {"ppm", "Da"}, typed.number < 1 ? "Da" : "ppm");
        }
        const Tolerance result =
            unit == nullptr ? Tolerance::ppm(typed.number)
                            : Tolerance::dalton(typed.number / (absolute.find("Da")->size / unit->size));
        check_range(value, result.value > 0 && result.value <= (unit == nullptr ? most_ppm : most_dalton),
                    accepts);
        return result;
    };
    return {accepts, read, [](Tolerance value) {
                return with_unit(value.value, value.unit == Tolerance::Unit::ppm ? "ppm" : "Da");
            }};
}

Form<MzRange> mz_range() {
    constexpr Mz lowest = 1;
    constexpr Mz highest = 20'000;
    const Form<double> bare = number("an m/z", lowest, highest, false);
    const Form<double> with_a_unit = thomson(lowest, highest);
    const auto read_end = [=](const TomlValue& value) {
        return value.kind == TomlValue::Kind::text ? with_a_unit.read(value) : bare.read(value);
    };
    const Form<std::tuple<Mz, Mz>> ends = interval<Mz>({bare.accepts, read_end, bare.write});
    return {ends.accepts,
            [ends](const TomlValue& value) {
                const auto [low, high] = ends.read(value);
                if (low == high) throw InputError(value.shown() + " is empty; raise its high end");
                return MzRange{low, high};
            },
            [ends](MzRange range) {
                return ends.write({range.low, range.high});
            }};
}

}  // namespace ionpilot::forms
