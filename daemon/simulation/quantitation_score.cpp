#include "simulation/quantitation_score.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <unordered_map>
#include <valarray>
#include <vector>

#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

using TextByText = std::unordered_map<std::string, std::string>;
using ChannelsByProtein = std::map<std::string, std::valarray<double>>;

struct TrueChannels {
    std::vector<std::string> names;
    std::unordered_map<std::string, std::vector<double>> shares;  ///< By protein.
};

TrueChannels read_true_channels(const std::filesystem::path& path) {
    TrueChannels truth;
    for (TsvReader table(path); table.next();) {
        truth.shares[table.text("protein")].push_back(table.number("share"));
        if (truth.shares.size() == 1) truth.names.push_back(table.text("channel"));
    }
    return truth;
}

/// For each accepted match in an accepted group, the group's first protein by the id of the MS2 scan.
TextByText proteins_by_spectrum(const std::filesystem::path& folder, double fdr_threshold) {
    const auto accepted = [&](const TsvReader& table) {
        return table.text("decoy") == "0" && table.number("q_value") <= fdr_threshold;
    };
    const auto join = [&](const char* file, const char* key, const char* link, const TextByText& linked) {
        TextByText joined;
        for (TsvReader table(folder / file); table.next();) {
            const auto found = linked.find(table.text(link));
            if (found != linked.end() && accepted(table)) joined.try_emplace(table.text(key), found->second);
        }
        return joined;
    };
    TextByText by_group;
    for (TsvReader table(folder / "proteins.tsv"); table.next();) {
        if (accepted(table)) by_group[table.text("group")] = items_of(table.text("proteins")).front();
    }
    return join("psms.tsv", "spectrum_id", "sequence", join("peptides.tsv", "sequence", "group", by_group));
}

ChannelsByProtein sum_reporters(TsvReader& table, const std::vector<std::string>& channels,
                                const TextByText& proteins) {
    std::map<std::string, ChannelsByProtein> by_level;
    while (table.next()) {
        ChannelsByProtein& sums = by_level[table.text("level")];
        const auto protein = proteins.find(table.text("ms2_spectrum_id"));
        if (protein == proteins.end()) continue;
        std::valarray<double>& sum = sums.try_emplace(protein->second, channels.size()).first->second;
        for (std::size_t i = 0; i < channels.size(); ++i) sum[i] += table.number(channels[i]);
    }
    return by_level.empty() ? ChannelsByProtein() : by_level.rbegin()->second;
}

std::optional<double> median_error(std::vector<double> errors) {
    if (errors.empty()) return std::nullopt;
    std::ranges::sort(errors);
    return (errors[(errors.size() - 1) / 2] + errors[errors.size() / 2]) / 2;
}

}  // namespace

std::optional<QuantitationScore> score_quantitation(const std::filesystem::path& folder,
                                                    double fdr_threshold) {
    if (!std::filesystem::exists(folder / "reporters.tsv") ||
        !std::filesystem::exists(folder / "truth_channels.tsv"))
        return std::nullopt;
    const TrueChannels truth = read_true_channels(folder / "truth_channels.tsv");
    TsvReader reporters(folder / "reporters.tsv");
    if (!std::ranges::all_of(truth.names, [&](const std::string& name) { return reporters.has(name); }))
        return std::nullopt;

    std::vector<double> errors;
    std::vector<double> regulated_errors;
    for (const auto& [protein, sum] :
         sum_reporters(reporters, truth.names, proteins_by_spectrum(folder, fdr_threshold))) {
        const auto known = truth.shares.find(protein);
        if (known == truth.shares.end() || known->second.size() != sum.size() || sum.min() == 0) continue;
        const std::valarray<double> shares(known->second.data(), sum.size());
        errors.push_back(std::abs(std::log(sum / sum.sum() / shares)).sum() / std::log(2.0) /
                         static_cast<double>(sum.size()));
        if (shares.min() != shares.max()) regulated_errors.push_back(errors.back());
    }
    return QuantitationScore{errors.size(), median_error(errors), median_error(regulated_errors)};
}

}  // namespace ionpilot
