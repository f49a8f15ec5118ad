#include "index/supplied_decoys.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

namespace ionpilot {
namespace {

constexpr std::array<std::string_view, 5> decoy_words{"decoy", "reversed", "reverse", "rev", "xxx"};
constexpr std::string_view mark_separators = "_-:.";

std::string in_lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return lower;
}

/// The accession without its decoy mark, which opens or closes the accession or one of its `|` fields.
std::optional<std::string> unmarked(std::string accession) {
    if (accession.starts_with("##")) return accession.substr(2);
    const auto is_separator = [&](std::size_t at) {
        return at < accession.size() && mark_separators.find(accession[at]) != std::string_view::npos;
    };
    for (const std::string_view word : decoy_words) {
        for (auto at = accession.find(word); at != std::string::npos; at = accession.find(word, at + 1)) {
            const std::size_t end = at + word.size();
            if ((at == 0 || accession[at - 1] == '|') && is_separator(end)) {
                return accession.erase(at, accession.find_first_not_of(mark_separators, end) - at);
            }
            if ((end == accession.size() || accession[end] == '|') && at > 0 && is_separator(at - 1)) {
                return accession.erase(at - 1, word.size() + 1);
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::vector<const Protein*> without_supplied_decoys(std::span<const Protein> proteins) {
    std::unordered_set<std::string> accessions;
    std::vector<std::optional<std::string>> twins;
    for (const Protein& protein : proteins) {
        twins.push_back(unmarked(*accessions.insert(in_lower_case(protein.accession)).first));
    }
    const std::size_t marked =
        twins.size() - static_cast<std::size_t>(std::count(twins.begin(), twins.end(), std::nullopt));
    const bool marks_are_common = 5 * marked >= proteins.size() && marked < proteins.size();

    std::vector<const Protein*> targets;
    for (std::size_t i = 0; i < proteins.size(); ++i) {
        const bool is_decoy = twins[i] && (marks_are_common || accessions.contains(*twins[i]));
        if (!is_decoy) targets.push_back(&proteins[i]);
    }
    return targets;
}

}  // namespace ionpilot
