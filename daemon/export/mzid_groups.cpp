#include "export/mzid_groups.h"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "output/tsv_reader.h"

namespace ionpilot {
namespace {

struct GroupMember {
    const MzidSequences::Entry* protein = nullptr;
    std::vector<const MzidSequences::Evidence*> evidence;
    bool subsumed = false;
};

std::vector<GroupMember> read_group_members(const TsvReader& groups, const MzidSequences& sequences,
                                            double fdr_threshold) {
    std::vector<GroupMember> members;
    for (const bool subsumed : {false, true}) {
        if (subsumed && members.empty()) break;
        for (const std::string& accession : accessions_in(groups.text(subsumed ? "subsumed" : "proteins"))) {
            GroupMember member{sequences.find({accession, groups.text("decoy") != "0"}), {}, subsumed};
            if (member.protein == nullptr) continue;
            for (const auto& [number, evidence] : member.protein->evidence)
                if (evidence.peptide->row->peptide_q_value <= fdr_threshold)
                    member.evidence.push_back(&evidence);
            if (!member.evidence.empty()) members.push_back(std::move(member));
        }
    }
    return members;
}

void write_member_evidence(PsiWriter& xml, const GroupMember& member) {
    for (const MzidSequences::Evidence* evidence : member.evidence) {
        xml.element("PeptideHypothesis",
                    {{"peptideEvidence_ref", mzid_id(*member.protein, *evidence->peptide)}}, [&] {
                        for (const std::string& match : evidence->match_ids)
                            xml.empty_element("SpectrumIdentificationItemRef",
                                              {{"spectrumIdentificationItem_ref", match}});
                    });
    }
}

void write_group_members(PsiWriter& xml, std::span<const GroupMember> members, std::string_view group_id,
                         bool accepted) {
    for (std::size_t i = 0; i < members.size(); ++i) {
        const GroupMember& member = members[i];
        xml.open("ProteinDetectionHypothesis", {{"id", fmt::format("{}_{}", group_id, i + 1)},
                                                {"dBSequence_ref", mzid_id(*member.protein)},
                                                {"passThreshold", accepted && !member.subsumed}});
        write_member_evidence(xml, member);
        if (i == 0) xml.term({"MS:1002403", "group representative"});
        if (member.subsumed) {
            xml.term({"MS:1002402", "non-leading protein"});
            xml.term({"MS:1001596", "sequence sub-set protein"}, fmt::format("{}_1", group_id));
        } else {
            xml.term({"MS:1002401", "leading protein"});
        }
        xml.close();
    }
}

}  // namespace

std::uint64_t write_mzid_groups(PsiWriter& xml, const std::filesystem::path& table,
                                const MzidSequences& sequences, double fdr_threshold) {
    std::uint64_t written = 0;
    std::uint64_t accepted_groups = 0;
    std::uint64_t number = 0;
    for (TsvReader groups(table); groups.next();) {
        const std::string id = fmt::format("group_{}", ++number);
        const std::vector<GroupMember> members = read_group_members(groups, sequences, fdr_threshold);
        if (members.empty()) continue;
        const bool accepted = groups.text("decoy") == "0" && groups.number("q_value") <= fdr_threshold;
        xml.element("ProteinAmbiguityGroup", {{"id", id}}, [&] {
            write_group_members(xml, members, id, accepted);
            xml.term({"MS:1002415", "protein group passes threshold"}, accepted);
            xml.term({"MS:1002373", "protein group-level q-value"}, groups.number("q_value"));
            xml.user_param("ionpilot:score", groups.number("score"));
        });
        ++written;
        accepted_groups += accepted;
    }
    xml.term({"MS:1002404", "count of identified proteins"}, accepted_groups);
    return written;
}

}  // namespace ionpilot
