#include "control/command_fields.h"

#include <algorithm>
#include <optional>
#include <string>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "acquisition/request_patterns.h"
#include "acquisition/setting_names.h"
#include "base/input_error.h"
#include "chemistry/mass.h"
#include "chemistry/proforma.h"
#include "method/wording.h"

namespace ionpilot {
namespace {

/// One JSON object, in which a null counts as absent. A misspelt field is refused, not passed over.
class CommandFields {
public:
    CommandFields(const nlohmann::json& object, std::string place, const std::vector<std::string_view>& known)
        : object_(object), place_(std::move(place)) {
        if (!object.is_object()) refuse("expected an object");
        for (const auto& item : object.items()) {
            if (item.key() != "command" && std::ranges::count(known, item.key()) == 0)
                refuse(fmt::format("unknown field {}; {}", in_quotes(item.key()),
                                   suggestion(item.key(), known)));
        }
    }

    [[noreturn]] void refuse(std::string_view cause) const {
        throw InputError(fmt::format("{}: {}", place_, cause));
    }

    [[nodiscard]] const nlohmann::json* find(const char* name) const {
        const auto found = object_.find(name);
        return found == object_.end() || found->is_null() ? nullptr : &*found;
    }

    template <typename Number>
    [[nodiscard]] std::optional<Number> number(const char* name, Number low, Number high) const {
        const nlohmann::json* value = find(name);
        if (value == nullptr) return std::nullopt;
        const double given = value->is_number() ? value->get<double>() : std::nan("");
        const bool fits =
            low <= given && given <= high && (!std::is_integral_v<Number> || given == std::round(given));
        if (!fits)
            refuse(fmt::format("{} must be a {}number from {} to {}", name,
                               std::is_integral_v<Number> ? "whole " : "", low, high));
        return static_cast<Number>(given);
    }

    [[nodiscard]] std::optional<std::string> text(const char* name) const {
        const nlohmann::json* value = find(name);
        if (value != nullptr && !value->is_string()) refuse(fmt::format("{} must be text", name));
        return value == nullptr ? std::nullopt : std::optional(value->get<std::string>());
    }

    [[nodiscard]] std::vector<std::string> texts(const char* name) const {
        const nlohmann::json* value = find(name);
        if (value == nullptr) return {};
        if (!value->is_array() || !std::ranges::all_of(*value, &nlohmann::json::is_string))
            refuse(fmt::format("{} must be a list of texts", name));
        return *value;
    }

    [[nodiscard]] std::optional<MzRange> range(const char* name) const {
        const nlohmann::json* value = find(name);
        if (value == nullptr) return std::nullopt;
        const bool is_pair = value->is_array() && value->size() == 2 &&
                             std::ranges::all_of(*value, &nlohmann::json::is_number);
        const MzRange given = is_pair ? MzRange{value->front(), value->back()} : MzRange{};
        if (given.empty() || given.low <= 0 || given.high > listable_mz.high)
            refuse(fmt::format("{} must be a low and a high m/z, as in [350, 1500]", name));
        return given;
    }

    [[nodiscard]] std::optional<Mz> mz() const { return number("mz", listable_mz.low, listable_mz.high); }
    [[nodiscard]] Charge charge() const {
        return number<Charge>("charge", 0, max_envelope_charge).value_or(0);
    }
    [[nodiscard]] float energy() const { return number("energy", 0.0F, 1000.0F).value_or(0); }

private:
    const nlohmann::json& object_;
    std::string place_;
};

void aim_at_peptide(const CommandFields& fields, const Method& method, AddedTarget& target) {
    Peptidoform peptide;
    const std::optional<std::string> written = fields.text("peptide");
    if (!written) fields.refuse("give an mz, or a peptide and its charge");
    try {
        peptide = parse_proforma(*written, method.search_space.fixed_mods);
    } catch (const InputError& error) {
        fields.refuse(error.what());
    }
    if (target.charge == 0) target.charge = peptide.charge;
    if (target.charge == 0) fields.refuse("a peptide needs a charge");
    target.mz = peptide.mass / target.charge +
                (method.acquisition.polarity == Polarity::negative ? -proton_mass : proton_mass);
    if (!listable_mz.contains(target.mz))
        fields.refuse(fmt::format("its m/z of {:.1f} is not from {} to {}", target.mz, listable_mz.low,
                                  listable_mz.high));
}

AddedTarget read_target(const CommandFields& fields, const Method& method) {
    constexpr RunTime latest_s = 1e9;
    AddedTarget target{.mz = fields.mz().value_or(0),
                       .charge = fields.charge(),
                       .priority = fields.number("priority", -1e15F, 1e15F).value_or(0),
                       .energy = fields.energy()};
    target.start_s = fields.number("start_s", -latest_s, latest_s).value_or(target.start_s);
    target.end_s = fields.number("end_s", -latest_s, latest_s).value_or(target.end_s);
    if (target.end_s <= target.start_s) fields.refuse("end_s must be after start_s");
    if (target.mz == 0) aim_at_peptide(fields, method, target);
    return target;
}

void read_fragmentation(const CommandFields& fields, const AcquisitionSettings& settings, Request& request) {
    const std::optional<Mz> mz = fields.mz();
    if (!mz) fields.refuse("an MS2 scan needs an mz");
    request.precursor_mz = *mz;
    request.charge = fields.charge();
    request.isolation =
        MzRange::around(*mz, fields.number("width", 0.1, *mz).value_or(settings.dda.isolation_width));
    Fragmentation& fragmentation = request.fragmentation;
    if (const std::optional<std::string> word = fields.text("activation")) {
        const auto* known =
            std::ranges::find(activation_spellings, folded(*word), &Spelling<Activation>::word);
        if (known == activation_spellings.end())
            fields.refuse("activation must be cid, hcd, etd, ecd or ethcd");
        fragmentation = {known->value, settings.fragmentation.energies};
    }
    if (fields.energy() > 0) fragmentation.energies = {fields.energy()};
    if (!uses_collisions(fragmentation.activation)) fragmentation.energies.clear();
}

}  // namespace

std::vector<OperatorCommand> read_targets(const nlohmann::json& command, const Method& method) {
    const CommandFields fields(command, "targets", {"targets"});
    const nlohmann::json* list = fields.find("targets");
    if (list == nullptr || !list->is_array() || list->size() > max_added_targets)
        fields.refuse(fmt::format("expected a list of up to {} targets", max_added_targets));
    std::vector<OperatorCommand> targets;
    for (const nlohmann::json& item : *list) {
        const CommandFields target(item, fmt::format("target {}", targets.size() + 1),
                                   {"mz", "peptide", "charge", "start_s", "end_s", "priority", "energy"});
        targets.emplace_back(read_target(target, method));
    }
    return targets;
}

OrderedScan read_scan(const nlohmann::json& command, const Method& method) {
    const CommandFields fields(command, "scan",
                               {"level", "mz", "width", "charge", "energy", "activation", "max_fill_ms",
                                "resolution", "range", "faims_volts"});
    const bool survey = fields.number("level", 1, 2) == 1;
    Request request = survey ? survey_pattern(method.acquisition) : fragment_pattern(method.acquisition);
    if (survey && fields.mz()) fields.refuse("an MS1 scan takes a range, and no mz");
    if (!survey) read_fragmentation(fields, method.acquisition, request);
    Detection& detection = request.detection;
    detection.max_fill_ms = fields.number("max_fill_ms", 0.001F, 10'000.0F).value_or(detection.max_fill_ms);
    detection.resolution = fields.number("resolution", 100.0F, 1e7F).value_or(detection.resolution);
    detection.range = fields.range("range").value_or(detection.range);
    if (const std::optional<float> volts = fields.number("faims_volts", -300.0F, 300.0F))
        request.faims_volts = volts;
    return {request};
}

Method read_next_method(const nlohmann::json& command, const Method& present) {
    const CommandFields fields(command, "method", {"method", "set", "fasta", "library"});
    const std::optional<std::string> name = fields.text("method");
    if (!name) fields.refuse("give a built-in method's name or a file as \"method\"");
    const auto paths = [&](const char* field) {
        const std::vector<std::string> texts = fields.texts(field);
        return std::vector<std::filesystem::path>(texts.begin(), texts.end());
    };
    Method method = load_method(*name, paths("fasta"), fields.texts("set"), paths("library"));
    if (!method.identifies()) {
        method.fasta_files = present.fasta_files;
        method.library_files = present.library_files;
    }
    method.runtime = present.runtime;
    return method;
}

}  // namespace ionpilot
