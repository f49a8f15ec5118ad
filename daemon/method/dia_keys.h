#pragma once

#include <filesystem>
#include <vector>

#include "method/contradictions.h"
#include "method/keys.h"
#include "method/method_editor.h"

namespace ionpilot {

[[nodiscard]] std::vector<MethodKey> dia_keys(Method& method);

/// Makes the paths that were given absolute, taking them from `folder`.
void anchor_dia_files(DiaFiles& files, const std::filesystem::path& folder);

/// Reads the files into the method's settings, if it runs DIA. A fault is blamed on the key that names one.
void load_dia_files(Method& method, MethodEditor& editor);

void check_dia(const AcquisitionSettings& settings, std::vector<Contradiction>& found);

}  // namespace ionpilot
