#pragma once

#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "acquisition/operator_command.h"
#include "method/method.h"

/// The JSON of the control channel (docs/operation.md), read into commands. Every fault is an InputError.
namespace ionpilot {

/// The method says what a peptide weighs.
[[nodiscard]] std::vector<OperatorCommand> read_targets(const nlohmann::json& command, const Method& method);

/// The method fills in whatever the command leaves open.
[[nodiscard]] OrderedScan read_scan(const nlohmann::json& command, const Method& method);

/// Without FASTA files or libraries of its own, it keeps those of `present`. It always keeps the `[runtime]`
/// table.
[[nodiscard]] Method read_next_method(const nlohmann::json& command, const Method& present);

}  // namespace ionpilot
