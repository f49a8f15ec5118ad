#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "base/names.h"
#include "chemistry/mass.h"
#include "formats/fields.h"
#include "formats/scan_filter.h"
#include "formats/spectrum_source.h"

namespace ionpilot {
namespace {

std::size_t decimal_places(std::string_view number) noexcept {
    const std::size_t point = number.find('.');
    return point == std::string_view::npos ? 0 : number.size() - point - 1;
}

/// One spectrum, from its S line to the next.
class Ms2Record {
public:
    /// "first-scan last-scan m/z".
    Ms2Record(std::string_view s_line, std::uint64_t line) : draft_{.line = line} {
        std::string_view scan = fields::take_word(s_line);
        while (scan.size() > 1 && scan.front() == '0') scan.remove_prefix(1);
        fields::take_word(s_line);
        const std::string_view mz = fields::take_word(s_line);
        draft_.scan.id = fmt::format("scan={}", scan);
        draft_.scan.header.level = 2;
        selected_mz_ = stated_number(mz, draft_);
        selected_decimals_ = decimal_places(mz);
    }

    void read(std::string_view line, const TextStream& text) {
        std::string_view rest = line;
        const std::string_view kind = fields::take_word(rest);
        if (kind == "Z") {
            read_charge(rest);
        } else if (kind == "I") {
            const std::string_view key = fields::take_word(rest);
            read_information(key, trim(rest));
        } else if (!kind.empty() && kind != "D" && kind != "H" && !kind.starts_with('#')) {
            read_peak_line(line, text, draft_);
        }
    }

    [[nodiscard]] ScanDraft finish() && {
        const bool one_charge = charges_.size() == 1 && deduced_mz_ > 0;
        draft_.add_precursor({.mz = one_charge ? deduced_mz_ : selected_mz_});
        draft_.set_charges(charges_);
        return std::move(draft_);
    }

private:
    /// "charge M+H". Tools that refine a precursor change this mass and leave the S line, so it is preferred
    /// unless it is only the S line's m/z rounded once more.
    void read_charge(std::string_view z_line) {
        const Charge charge = stated_charge(fields::take_word(z_line));
        const std::string_view mass = fields::take_word(z_line);
        if (charge == 0 || charges_.full()) return;
        charges_.push_back(charge);
        const Mass protonated = stated_number(mass, draft_);
        if (protonated <= 0) return;
        const Mz mz = mz_of(protonated - proton_mass, charge);
        constexpr Mz rounding = 0.01;
        if (decimal_places(mass) > selected_decimals_ || std::abs(mz - selected_mz_) > rounding)
            deduced_mz_ = mz;
    }

    void read_information(std::string_view key, std::string_view value) {
        ScanHeader& header = draft_.scan.header;
        if (key == "RTime" || key == "RetTime") {
            if (!value.empty()) draft_.set_time(60 * stated_number(value, draft_));
        } else if (key == "IonInjectionTime") {
            header.fill_time_ms = setting_number(value);
        } else if (key == "ActivationType") {
            header.activation = activation_named(value);
        } else if (key == "InstrumentType") {
            header.analyser = ScanFilter::parse(value).analyser;
        }
    }

    ScanDraft draft_;
    Mz selected_mz_ = 0;
    std::size_t selected_decimals_ = 0;
    Mz deduced_mz_ = 0;
    StaticVector<Charge, 8> charges_;
};

class Ms2Source final : public SpectrumSource {
public:
    explicit Ms2Source(TextStream& text) : text_(text) {}

    std::optional<ScanDraft> next() override {
        while (const auto line = text_.next_line()) {
            if (std::string_view rest = *line; fields::take_word(rest) == "S") {
                if (auto ended = std::exchange(record_, Ms2Record(rest, text_.line())))
                    return std::move(*ended).finish();
            } else if (record_) {
                record_->read(*line, text_);
            }
        }
        if (!record_) return std::nullopt;
        ScanDraft last = (*std::exchange(record_, std::nullopt)).finish();
        if (text_.file().cut_short()) last.fault = "a spectrum that is cut short";
        return last;
    }

private:
    TextStream& text_;
    std::optional<Ms2Record> record_;
};

}  // namespace

std::unique_ptr<SpectrumSource> open_ms2(TextStream& text) {
    return std::make_unique<Ms2Source>(text);
}

}  // namespace ionpilot
