#include <algorithm>
#include <cmath>
#include <sstream>

#include "fuzz/harness.h"
#include "output/tsv_reader.h"
#include "output/tsv_writer.h"

namespace ionpilot::fuzz {
namespace {

Seeds table_seeds() {
    return {"name\tq_value\n'=A1;B\t0.01\n\"a \"\"b\"\" <i>\u00B5\"\t1e-5\n"};
}

void write_and_read_table(std::string_view input) {
    std::ostringstream stream;
    TsvWriter(stream, {"name"}).row(input);
    const std::string written = stream.str();
    require(std::ranges::count(written, '\n') == 2 && written.find_first_of("\t\r") == std::string::npos,
            "text breaks out of its cell");
    require(written.find("\n=") == std::string::npos && written.find("\n\"=") == std::string::npos,
            "text becomes a formula");

    for (TsvReader table(as_file(input)); table.next();) {
        const std::string& name = table.text("name");
        require(items_of(name).size() <= name.size() && std::isfinite(table.number("q_value")),
                "a row is misread");
    }
}

const Target table_target("table", table_seeds, write_and_read_table);

}  // namespace
}  // namespace ionpilot::fuzz
