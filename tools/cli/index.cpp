#include <algorithm>
#include <chrono>
#include <iostream>
#include <memory>
#include <string_view>

#include <fmt/format.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "cli/shared_flags.h"
#include "crosslink/linkable_peptides.h"
#include "identification/loaded_index.h"
#include "library/spectral_library.h"
#include "method/method.h"
#include "output/printable.h"

namespace ionpilot {
namespace {

void describe_index(const LoadedIndex& loaded, std::chrono::duration<double> elapsed) {
    const auto line = [](std::string_view name, const auto& value) {
        std::cout << fmt::format("{:<19}{}\n", name, value);
    };
    const PeptideIndex& index = loaded.index();
    line("proteins", index.protein_count());
    if (index.supplied_decoy_count() > 0) line("decoys set aside", index.supplied_decoy_count());
    line("peptides", index.peptide_count());
    line("modified forms", index.form_count());
    if (index.library() != nullptr) line("library spectra", index.library()->spectra().size());
    if (index.linkable() != nullptr)
        line("linkable forms", std::ranges::count(index.linkable()->all(), false, &Linkable::decoy));
    line("decoys per target", index.decoys_per_target());
    line("size", fmt::format("{:.1f} MB", static_cast<double>(loaded.size_bytes()) / 1e6));
    line("file", loaded.file().empty() ? "none: not cached" : printable(loaded.file().string()));
    line(loaded.origin() == LoadedIndex::Origin::cached ? "loaded in" : "built in",
         fmt::format("{:.2f} s", elapsed.count()));
}

Action define_index(CLI::App& arguments) {
    const auto flags = std::make_shared<MethodFlags>();
    add_method_flags(arguments, *flags);
    return [flags] {
        const Method method = load_method(*flags);
        if (!method.identifies()) throw InputError("there is nothing to index; give --fasta FILE");
        const auto start = std::chrono::steady_clock::now();
        const LoadedIndex loaded(method);
        describe_index(loaded, std::chrono::steady_clock::now() - start);
    };
}

}  // namespace

Command index_command() {
    return {"index", "Build a method's peptide index ahead of time, and say what it holds",
            "ionpilot index --fasta human.fasta.gz", define_index};
}

}  // namespace ionpilot
