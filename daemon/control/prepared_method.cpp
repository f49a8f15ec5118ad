#include "control/prepared_method.h"

#include <utility>

#include "record/recorded_method.h"

namespace ionpilot {

std::shared_ptr<const PreparedMethod> prepare(Method method, const PreparedMethod* before) {
    PreparedMethod prepared{.fasta_files = identify_files(method.fasta_files)};
    if (before != nullptr && before->fasta_files == prepared.fasta_files &&
        before->method.search_space == method.search_space) {
        prepared.loaded = before->loaded;
    } else if (!method.fasta_files.empty()) {
        prepared.loaded = std::make_shared<LoadedIndex>(method.fasta_files, method.search_space,
                                                        method.index_memory_limit_bytes);
    }
    prepared.method = std::move(method);
    return std::make_shared<PreparedMethod>(std::move(prepared));
}

}  // namespace ionpilot
