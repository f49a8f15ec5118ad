#include "fuzz/harness.h"
#include "method/dia_files.h"

namespace ionpilot::fuzz {
namespace {

Seeds window_list_seeds() {
    return {"Start,End,Margin\n400,425,0.5\n425,450,\n", "Title\nCenter (m/z);Width\n412,5;25\n",
            "400\t425\n425\t450\n"};
}

void read_windows(std::string_view input) {
    for (const MzRange& window : read_window_list(as_file(input))) {
        require(window.low >= 0 && !window.empty(), "a window is empty or starts below 0");
    }
}

const Target window_list_target("window_list", window_list_seeds, read_windows);

}  // namespace
}  // namespace ionpilot::fuzz
