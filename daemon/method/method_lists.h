#pragma once

#include <filesystem>

#include "method/method.h"
#include "method/method_editor.h"

namespace ionpilot {

/// Makes the paths of a method's inclusion and exclusion lists absolute, taking them from `folder`.
void anchor_lists(Method& method, const std::filesystem::path& folder);

/// Reads the entries of those lists. Faults go to `editor`, and doubts to the log.
void load_lists(Method& method, MethodEditor& editor);

}  // namespace ionpilot
