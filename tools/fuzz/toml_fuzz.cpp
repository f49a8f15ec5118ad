#include "formats/text.h"
#include "fuzz/harness.h"
#include "method/assignment.h"

namespace ionpilot::fuzz {
namespace {

Seeds toml_seeds() {
    return {
        "base = 'dia'\n[dda]\ntop_n\u00a0= 5 # note\ncharges = [2, 3]\nx.y = {a = true}\n[[b]]\nc = 1e3\n",
        "a = 10 ppm\nb = 0,5\nc = True\nd = \u201cx\u201d\ne = \"C:\\data\"\nf = [1,\n[g",
        "[Oxidation@M, 2]"};
}

/// The syntax of method files and of --set, which runs far faster without the keys.
void read_syntax(std::string_view input) {
    std::vector<MethodFault> faults;
    for (const Assignment& each : read_assignments(decode_text(input), "input", faults)) {
        require(!each.value.shown().empty(), "a value cannot be shown");
    }
    require(!read_override_value(input).shown().empty(), "an override cannot be shown");
}

const Target toml_target("toml", toml_seeds, read_syntax);

}  // namespace
}  // namespace ionpilot::fuzz
