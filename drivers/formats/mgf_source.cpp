#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/names.h"
#include "formats/fields.h"
#include "formats/spectrum_source.h"

namespace ionpilot {
namespace {

constexpr std::size_t max_mgf_parameters = 1000;

using MgfParameters = std::map<std::string, std::string, std::less<>>;

/// Charges as Mascot writes them: "2+", "2", "+2", "3-", "2+ and 3+" or "1+, 2+ and 3+".
struct MgfCharges {
    std::vector<Charge> counts;
    Polarity polarity = Polarity::unknown;

    [[nodiscard]] static std::optional<MgfCharges> parse(std::string_view text) {
        std::string list(text);
        std::ranges::replace_if(
            list, [](char c) { return c == ',' || c == ';'; }, ' ');
        text = list;
        MgfCharges charges;
        for (std::string_view word; !(word = fields::take_word(text)).empty();) {
            if (fields::equal_in_any_case(word, "and") || fields::equal_in_any_case(word, "or")) continue;
            if (fields::contains(word, "+")) charges.polarity = Polarity::positive;
            if (fields::contains(word, "-")) charges.polarity = Polarity::negative;
            if (word.ends_with('+') || word.ends_with('-')) word.remove_suffix(1);
            if (!word.empty() && !fields::number(word)) return std::nullopt;
            if (const Charge count = stated_charge(word); count != 0) charges.counts.push_back(count);
        }
        return charges;
    }
};

class MgfSource final : public SpectrumSource {
public:
    MgfSource(TextStream& text, ReadReport& report) : text_(text), report_(report) {}

    std::optional<ScanDraft> next() override {
        if (!std::exchange(begun_, false) && !find_spectrum()) return std::nullopt;
        ScanDraft draft{.line = text_.line()};
        own_.clear();
        precursor_charges_ = {};
        read_body(draft);
        describe(draft);
        ++spectra_;
        return draft;
    }

    [[nodiscard]] std::optional<std::string_view> parameter(std::string_view key) const override {
        for (const MgfParameters* parameters : {&own_, &global_}) {
            if (const auto found = parameters->find(key); found != parameters->end()) return found->second;
        }
        return std::nullopt;
    }

private:
    /// The next line that is neither blank nor a comment.
    std::optional<std::string_view> next_content() {
        while (const auto raw = text_.next_line()) {
            const std::string_view line = trim(*raw);
            if (!line.empty() && !fields::contains("#;!/", line.substr(0, 1))) return line;
        }
        return std::nullopt;
    }

    bool find_spectrum() {
        while (const auto line = next_content()) {
            if (fields::equal_in_any_case(*line, "BEGIN IONS")) return true;
            if (fields::contains(*line, "=")) {
                read_parameter(*line, global_);
            } else {
                warn("a line outside BEGIN IONS and END IONS is ignored");
            }
        }
        text_.warn_of_guessed_code_page(report_);
        return false;
    }

    void read_body(ScanDraft& draft) {
        while (const auto line = next_content()) {
            if (!fields::is_digit(line->front())) {
                if (fields::equal_in_any_case(*line, "END IONS")) return;
                // Joining files that lack a final newline gives this.
                if (fields::equal_in_any_case(*line, "END IONSBEGIN IONS")) {
                    begun_ = true;
                    return;
                }
                if (fields::equal_in_any_case(*line, "BEGIN IONS")) {
                    begun_ = true;
                    return warn("the spectrum before this line has no END IONS");
                }
                if (fields::contains(*line, "=")) {
                    const auto& [key, value] = read_parameter(*line, own_);
                    if (key == "PEPMASS") read_precursor(value, draft);
                    continue;
                }
            }
            read_peak_line(*line, text_, draft);
        }
        draft.fault = "a spectrum that is cut short before its END IONS";
    }

    const MgfParameters::value_type& read_parameter(std::string_view line, MgfParameters& parameters) {
        if (parameters.size() == max_mgf_parameters) {
            text_.refuse(fmt::format("more parameters than the limit of {}", max_mgf_parameters));
        }
        const std::size_t equals = line.find('=');
        return *parameters
                    .insert_or_assign(fields::capitals(trim(line.substr(0, equals))),
                                      trim(line.substr(equals + 1)))
                    .first;
    }

    /// "m/z [intensity] [charge]". A chimeric spectrum has several such lines.
    void read_precursor(std::string_view value, ScanDraft& draft) {
        Precursor precursor{.mz = stated_number(fields::take_word(value), draft)};
        if (std::string_view rest = value; fields::number(fields::take_word(rest))) value = rest;
        MgfCharges charges = read_charges(value, draft);
        if (draft.scan.header.precursors.empty()) {
            precursor_charges_ = std::move(charges);
        } else if (charges.counts.size() == 1) {
            precursor.charge = charges.counts.front();
        }
        draft.add_precursor(precursor);
    }

    MgfCharges read_charges(std::string_view text, const ScanDraft& draft) {
        std::optional<MgfCharges> charges = MgfCharges::parse(text);
        if (!charges)
            report_.warn("a charge is not of the form 2+ and is read as unknown", text_.place(draft.line));
        return std::move(charges).value_or(MgfCharges{});
    }

    void describe(ScanDraft& draft) {
        ScanHeader& header = draft.scan.header;
        header.level =
            static_cast<std::uint8_t>(fields::whole_number(own("MSLEVEL"), 1, max_stated_level).value_or(2));
        if (header.level == 1) header.precursors.clear();

        // The charge on the PEPMASS line overrides CHARGE, and the spectrum's CHARGE the file's.
        MgfCharges charges = precursor_charges_;
        if (charges.counts.empty()) charges = read_charges(own("CHARGE"), draft);
        if (const auto global = global_.find("CHARGE"); charges.counts.empty() && global != global_.end()) {
            charges = read_charges(global->second, draft);
        }
        draft.set_charges(charges.counts);
        header.polarity = charges.polarity;

        draft.set_time(start_time("RTINSECONDS", 1, draft));
        if (!draft.time_s) draft.set_time(start_time("RTINMINUTES", 60, draft));
        draft.scan.id = !own("TITLE").empty()   ? std::string(own("TITLE"))
                        : !own("SCANS").empty() ? fmt::format("scan={}", own("SCANS"))
                                                : fmt::format("index={}", spectra_);
    }

    /// Summed spectra give a range, "1200.5-1210.2", or a list of them.
    std::optional<RunTime> start_time(std::string_view key, Seconds unit, const ScanDraft& draft) {
        std::string_view value = own(key);
        if (value.empty()) return std::nullopt;
        const bool has_point = fields::contains(value, ".");
        const std::optional<double> time = fields::take_number(value);
        if (time && (value.empty() || value.front() == '-' || (value.front() == ',' && has_point)))
            return *time * unit;
        report_.warn("a retention time is not a number such as 1200.5 and is left out",
                     text_.place(draft.line));
        return std::nullopt;
    }

    [[nodiscard]] std::string_view own(std::string_view key) const {
        auto found = own_.find(key);
        // A peak list made from several raw files numbers its keys, as in RTINSECONDS[2].
        if (found == own_.end()) {
            const std::string numbered = fmt::format("{}[", key);
            found = own_.lower_bound(numbered);
            if (found != own_.end() && !found->first.starts_with(numbered)) return {};
        }
        return found != own_.end() ? std::string_view(found->second) : std::string_view();
    }

    void warn(std::string_view reason) { report_.warn(reason, text_.place(text_.line())); }

    TextStream& text_;
    ReadReport& report_;
    MgfParameters global_;
    MgfParameters own_;
    MgfCharges precursor_charges_;
    std::uint64_t spectra_ = 0;
    bool begun_ = false;  ///< The next spectrum's BEGIN IONS has been read.
};

}  // namespace

std::unique_ptr<SpectrumSource> open_mgf(TextStream& text, ReadReport& report) {
    return std::make_unique<MgfSource>(text, report);
}

}  // namespace ionpilot
