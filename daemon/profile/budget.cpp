#include "profile/budget.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"

namespace ionpilot {
namespace {

template <typename Value>
using BudgetWord = std::pair<std::string_view, Value>;

constexpr std::array<BudgetWord<double LatencyQuantiles::*>, 6> budget_quantiles{
    {{"p50", &LatencyQuantiles::p50_us},
     {"p90", &LatencyQuantiles::p90_us},
     {"p99", &LatencyQuantiles::p99_us},
     {"p99.9", &LatencyQuantiles::p999_us},
     {"p999", &LatencyQuantiles::p999_us},
     {"max", &LatencyQuantiles::max_us}}};
constexpr std::array<BudgetWord<std::uint64_t Profile::*>, 3> budget_counts{
    {{"misses", &Profile::misses}, {"lost", &Profile::lost}, {"unsearched", &Profile::unsearched}}};
constexpr std::array<BudgetWord<double>, 5> budget_units{
    {{"us", 1}, {"µs", 1}, {"ms", 1e3}, {"s", 1e6}, {"x", 1}}};

template <typename Value, std::size_t Count>
Value meaning_of(std::string_view word, const std::array<BudgetWord<Value>, Count>& words) {
    const auto* const found = std::ranges::find(words, word, &BudgetWord<Value>::first);
    return found == words.end() ? Value() : found->second;
}

}  // namespace

Budget::Budget(std::string_view text) : text_(text) {
    const auto refuse = [&](std::string_view cure) {
        return InputError(fmt::format("--budget {}: {}", text_, cure));
    };
    std::erase(text_, ' ');
    const std::size_t equals = text_.find('=');
    const std::string_view name = std::string_view(text_).substr(0, equals);
    const char* const end = text_.data() + text_.size();
    const auto [rest, error] =
        std::from_chars(equals == std::string::npos ? end : &text_[equals + 1], end, limit_);
    if (error != std::errc() || !std::isfinite(limit_) || limit_ < 0)
        throw refuse("give a name and a limit, as in round_trip.p99=2ms, round_trip.p50=1.5x or misses=0");
    const std::string_view unit(rest, end);

    count_ = meaning_of(name, budget_counts);
    if (count_ != nullptr && !unit.empty()) throw refuse("a count takes no unit");
    if (count_ != nullptr) return;

    Profile empty;
    summarise({}, {}, empty);
    std::string names;
    for (const ProfileRow& row : empty.rows) {
        names += ", " + row.name;
        if (!name.starts_with(row.name + '.')) continue;
        row_ = row.name;
        quantile_ = meaning_of(name.substr(row_.size() + 1), budget_quantiles);
    }
    if (row_.empty())
        throw refuse("limit misses, lost, unsearched, or a quantile of one of" + names.substr(1));
    if (quantile_ == nullptr) throw refuse("the quantile must be p50, p90, p99, p99.9 or max");
    if (meaning_of(unit, budget_units) == 0)
        throw refuse("the unit must be us, ms, s, or x for times the echo");
    limit_ *= meaning_of(unit, budget_units);
    relative_ = unit == "x";
}

std::optional<std::string> Budget::broken_by(const Profile& profile) const {
    const auto verdict = [&](double value, std::string_view unit) {
        return value <= limit_ ? std::nullopt
                               : std::optional(fmt::format("{}: it is {:.6g}{}", text_, value, unit));
    };
    if (count_ != nullptr) return verdict(static_cast<double>(profile.*count_), "");
    const LatencyQuantiles& row = *profile.row(row_);
    if (row.count == 0) return text_ + ": nothing was measured there";
    return relative_ ? verdict(row.*quantile_ / profile.row("echo")->*quantile_, "x")
                     : verdict(row.*quantile_, " us");
}

}  // namespace ionpilot
