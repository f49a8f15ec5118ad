#include "control/prepared_method.h"

#include <utility>

#include "record/recorded_method.h"

namespace ionpilot {

std::shared_ptr<const PreparedMethod> prepare(Method method, const PreparedMethod* before) {
    PreparedMethod prepared{.databases = identify_databases(method)};
    if (before != nullptr && before->databases == prepared.databases && index_alike(before->method, method)) {
        prepared.loaded = before->loaded;
    } else if (method.identifies()) {
        prepared.loaded = std::make_shared<LoadedIndex>(method);
    }
    prepared.method = std::move(method);
    return std::make_shared<PreparedMethod>(std::move(prepared));
}

}  // namespace ionpilot
