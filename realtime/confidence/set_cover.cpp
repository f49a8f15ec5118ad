#include "confidence/set_cover.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <queue>
#include <utility>

namespace ionpilot {
namespace {

using SetId = std::uint32_t;

class CoverSearch {
public:
    CoverSearch(std::span<const ElementSet> sets, std::size_t element_count)
        : sets_(sets), holders_(element_count), times_covered_(element_count), clustered_(sets.size()) {
        for (SetId set = 0; set < sets.size(); ++set)
            for (const std::uint32_t element : sets[set]) holders_[element].push_back(set);
    }

    std::vector<SetId> run() && {
        for (std::size_t element = 0; element < holders_.size(); ++element)
            if (holders_[element].size() == 1 && times_covered_[element] == 0) choose(holders_[element][0]);
        for (SetId set = 0; set < sets_.size(); ++set) {
            if (gain(set) == 0) continue;
            const std::vector<SetId> cluster = cluster_around(set);
            cluster.size() <= max_exactly_covered_sets ? cover_exactly(cluster) : cover_greedily(cluster);
        }
        return without_redundant_sets();
    }

private:
    void choose(SetId set) {
        chosen_.push_back(set);
        for (const std::uint32_t element : sets_[set]) ++times_covered_[element];
    }

    [[nodiscard]] std::ptrdiff_t gain(SetId set) const {
        return std::ranges::count(sets_[set], 0U,
                                  [&](std::uint32_t element) { return times_covered_[element]; });
    }

    /// The sets linked to this one through uncovered elements, in ascending order.
    std::vector<SetId> cluster_around(SetId first) {
        std::vector<SetId> cluster{first};
        clustered_[first] = true;
        for (std::size_t next = 0; next < cluster.size(); ++next) {
            for (const std::uint32_t element : sets_[cluster[next]]) {
                if (times_covered_[element] > 0) continue;
                for (const SetId holder : holders_[element]) {
                    if (!clustered_[holder]) cluster.push_back(holder);
                    clustered_[holder] = true;
                }
            }
        }
        std::ranges::sort(cluster);
        return cluster;
    }

    /// A combination of the cluster's sets is a mask with a bit for each.
    void cover_exactly(const std::vector<SetId>& cluster) {
        std::vector<unsigned> needs;
        for (const SetId set : cluster) {
            for (const std::uint32_t element : sets_[set]) {
                if (times_covered_[element] > 0 || holders_[element][0] != set) continue;
                unsigned& need = needs.emplace_back();
                for (const SetId holder : holders_[element])
                    need |= 1U << (std::ranges::find(cluster, holder) - cluster.begin());
            }
        }
        const unsigned all = (1U << cluster.size()) - 1;
        unsigned best = all;
        for (unsigned mask = 1; mask < all; ++mask) {
            const auto met = [&](unsigned need) { return (need & mask) != 0; };
            if (std::popcount(mask) < std::popcount(best) && std::ranges::all_of(needs, met)) best = mask;
        }
        for (std::size_t i = 0; i < cluster.size(); ++i)
            if ((best >> i & 1) != 0) choose(cluster[i]);
    }

    /// Gains only fall, so a set whose stored gain is still true when it reaches the top is the best.
    void cover_greedily(const std::vector<SetId>& cluster) {
        using Offer = std::pair<std::ptrdiff_t, SetId>;
        std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
        for (const SetId set : cluster) offers.emplace(-gain(set), set);
        while (!offers.empty()) {
            const auto [stored, set] = offers.top();
            offers.pop();
            const std::ptrdiff_t now = gain(set);
            if (now == -stored) {
                choose(set);
            } else if (now > 0) {
                offers.emplace(-now, set);
            }
        }
    }

    std::vector<SetId> without_redundant_sets() {
        std::ranges::sort(chosen_, std::greater{});
        std::vector<SetId> kept;
        for (const SetId set : chosen_) {
            if (std::ranges::any_of(sets_[set],
                                    [&](std::uint32_t element) { return times_covered_[element] == 1; })) {
                kept.push_back(set);
            } else {
                for (const std::uint32_t element : sets_[set]) --times_covered_[element];
            }
        }
        std::ranges::reverse(kept);
        return kept;
    }

    std::span<const ElementSet> sets_;
    std::vector<std::vector<SetId>> holders_;  ///< For each element, ascending.
    std::vector<std::uint32_t> times_covered_;
    std::vector<bool> clustered_;
    std::vector<SetId> chosen_;
};

}  // namespace

std::vector<std::uint32_t> smallest_cover(std::span<const ElementSet> sets, std::size_t element_count) {
    return CoverSearch(sets, element_count).run();
}

}  // namespace ionpilot
