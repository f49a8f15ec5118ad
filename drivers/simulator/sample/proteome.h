#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "chemistry/protein.h"
#include "simulator/sample/chance.h"

namespace ionpilot::simulator {

/// Residues drawn independently at their frequencies in vertebrate proteins.
[[nodiscard]] std::string random_residues(std::size_t length, Chance& chance);

/// Random proteins of natural lengths. It depends on nothing but the count, so that a daemon in another
/// process can search the same one, and a smaller proteome is the start of a larger.
[[nodiscard]] std::vector<Protein> generate_proteome(std::size_t protein_count);

}  // namespace ionpilot::simulator
