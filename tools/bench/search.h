#pragma once

#include <string>
#include <vector>

namespace ionpilot::bench {

/// Registers the benchmarks search/SET and sweep/TARGET, and takes their flags out of the arguments:
///   --set TABLE.KEY=VALUE   changes one key of the default method; may be repeated
///   --write-spectra DIR     saves the spectra of each search/SET that runs as DIR/SET.mgf
void register_search_benchmarks(int& argc, char** argv);

/// The sweep/TARGET part of the above.
void register_sweep_benchmarks(const std::vector<std::string>& overrides);

}  // namespace ionpilot::bench
