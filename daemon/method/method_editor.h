#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "method/assignment.h"
#include "method/keys.h"
#include "method/method.h"

namespace ionpilot {

/// Applies assignments to a method or an instrument profile, remembering where each key was set and going on
/// past every fault.
class MethodEditor {
public:
    /// What the tables are bound to, and the faults, must outlive the editor.
    MethodEditor(std::vector<MethodTable> tables, std::vector<MethodFault>& faults);

    void apply(const Assignment& assignment);

    /// Adds a fault at the place where the last of the keys was set, unless one of them already has one.
    void blame(const std::vector<std::string_view>& keys, std::string message);

private:
    [[nodiscard]] const MethodTable* find_table(std::string_view name) const;
    [[nodiscard]] std::string unknown_table(std::string_view name) const;
    [[nodiscard]] std::string unknown_key(std::string_view name) const;

    std::vector<MethodTable> tables_;
    std::map<std::string, const MethodKey*> keys_;
    std::map<std::string, Origin> set_at_;
    std::set<std::string> faulty_;  ///< Keys with a bad value, and unknown tables.
    std::vector<MethodFault>& faults_;
};

}  // namespace ionpilot
