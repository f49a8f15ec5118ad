#include "simulation/comparison_page.h"

#include <nlohmann/json.hpp>

#include "report/packed_column.h"
#include "web/page.h"

namespace ionpilot {

void write_comparison_page(std::ostream& stream, std::span<const Variant> variants,
                           std::span<const ComparedRun> runs) {
    nlohmann::json data;
    for (const Metric& metric : all_metrics())
        data["metrics"].push_back({{"name", metric.name}, {"decimals", metric.decimals}});
    for (const Variant& variant : variants) {
        data["variants"].push_back({{"method", variant.method.name},
                                    {"settings", variant.label},
                                    {"instrument", variant.simulation.instrument.name},
                                    {"gradient_s", variant.simulation.conditions.gradient_s}});
    }
    for (const ComparedRun& run : runs) {
        nlohmann::json values;
        for (const std::optional<double>& value : run.values)
            values.push_back(value ? nlohmann::json(*value) : nlohmann::json());
        data["runs"].push_back({{"variant", run.variant},
                                {"seed", run.seed},
                                {"replicate", run.replicate},
                                {"folder", run.folder_name()},
                                {"values", values}});
    }
    stream << page_html(
        {.title = "ionpilot comparison", .data_json = page_data_text(data), .scripts = {"comparison.js"}});
}

}  // namespace ionpilot
