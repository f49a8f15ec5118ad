#include "method/method_editor.h"

#include <algorithm>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"
#include "method/wording.h"

namespace ionpilot {
namespace {

/// A name without a dot has an empty table.
std::pair<std::string_view, std::string_view> table_and_key(std::string_view name) {
    const std::size_t dot = name.find('.');
    if (dot == std::string_view::npos) return {"", name};
    return {name.substr(0, dot), name.substr(dot + 1)};
}

std::vector<std::string_view> key_names(const MethodTable& table) {
    std::vector<std::string_view> names(table.keys.size());
    std::ranges::transform(table.keys, names.begin(), &MethodKey::name);
    if (table.name.empty()) names.push_back(base_key);
    return names;
}

std::string qualified(const MethodTable& table, std::string_view key) {
    return table.name.empty() ? std::string(key) : fmt::format("{}.{}", table.name, key);
}

}  // namespace

MethodEditor::MethodEditor(std::vector<MethodTable> tables, std::vector<MethodFault>& faults)
    : tables_(std::move(tables)), faults_(faults) {
    for (const MethodTable& table : tables_) {
        for (const MethodKey& key : table.keys) keys_[qualified(table, key.name)] = &key;
    }
}

void MethodEditor::apply(const Assignment& assignment) {
    const std::string name = folded(assignment.key);
    const auto fault = [&](std::string message) {
        faults_.push_back({assignment.origin, std::move(message)});
        faulty_.insert(name);
    };
    if (const auto key = keys_.find(name); key != keys_.end()) {
        set_at_[name] = assignment.origin;
        try {
            key->second->read(assignment.value);
        } catch (const InputError& error) {
            fault(fmt::format("{}: {}", name, error.what()));
        }
        return;
    }
    const std::string table(table_and_key(name).first);
    const bool is_header = table.empty() && assignment.value.kind == TomlValue::Kind::table;
    if (is_header) {
        if (find_table(name) == nullptr) fault(unknown_table(assignment.key));
    } else if (!name.empty() && find_table(name) != nullptr) {
        fault(fmt::format("{} is a table; write [{}] on a line above its keys", in_quotes(name), name));
    } else if (!faulty_.contains(table)) {
        fault(unknown_key(assignment.key));
    }
}

void MethodEditor::blame(const std::vector<std::string_view>& keys, std::string message) {
    Origin latest{"method", 0};
    for (const std::string_view key : keys) {
        if (faulty_.contains(std::string(key))) return;
        const auto set = set_at_.find(std::string(key));
        if (set != set_at_.end() && set->second.order > latest.order) latest = set->second;
    }
    faults_.push_back({latest, std::move(message)});
}

const MethodTable* MethodEditor::find_table(std::string_view name) const {
    const auto table = std::ranges::find(tables_, folded(name), &MethodTable::name);
    return table == tables_.end() ? nullptr : &*table;
}

std::string MethodEditor::unknown_table(std::string_view name) const {
    std::vector<std::string_view> names;
    for (const MethodTable& table : tables_) {
        if (!table.name.empty()) names.push_back(table.name);
    }
    return fmt::format("unknown table {}; {}", in_quotes(name), suggestion(name, names));
}

std::string MethodEditor::unknown_key(std::string_view name) const {
    const auto [table_name, key] = table_and_key(name);
    const MethodTable* const own = find_table(table_name);
    const auto meant = [&](const std::vector<std::string>& names) {
        const std::vector<std::string_view> views(names.begin(), names.end());
        return fmt::format("unknown key {}; did you mean {}?", in_quotes(name), alternatives(views));
    };
    const auto near_in = [typed = key](const MethodTable& table) {
        return likely_meant(typed, key_names(table));
    };

    if (own != nullptr && !own->name.empty() && near_in(*own))
        return meant({qualified(*own, *near_in(*own))});
    std::vector<std::string> exact;
    std::vector<std::string> near;
    for (const MethodTable& table : tables_) {
        const std::optional<std::string_view> word = near_in(table);
        if (word) (*word == folded(key) ? exact : near).push_back(qualified(table, *word));
    }
    if (exact.size() == 1 && table_and_key(exact.front()).first.empty()) {
        return fmt::format("{} belongs in a method file, above the first table", in_quotes(exact.front()));
    }
    if (!exact.empty()) return meant(exact);
    if (!near.empty()) return meant(near);
    if (own == nullptr) return unknown_table(table_name);
    return fmt::format("unknown key {}; here, use {}", in_quotes(name), alternatives(key_names(*own)));
}

}  // namespace ionpilot
