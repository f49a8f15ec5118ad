#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "base/names.h"
#include "formats/fields.h"
#include "formats/mzml_precursors.h"
#include "formats/psi_ms.h"
#include "formats/scan_filter.h"
#include "formats/xml_source.h"

namespace ionpilot {
namespace {

constexpr std::string_view not_a_mass_spectrum = "a UV or other spectrum that is not a mass spectrum";

Analyser analyser_of(Term term) noexcept {
    switch (term) {
        case Term::orbitrap:
            return Analyser::orbitrap;
        case Term::fticr:
            return Analyser::fticr;
        case Term::quadrupole:
            return Analyser::quadrupole;
        case Term::time_of_flight:
        case Term::astral_analyzer:
            return Analyser::tof;
        case Term::ion_trap:
        case Term::quadrupole_ion_trap:
        case Term::linear_ion_trap:
        case Term::axial_ejection_linear_ion_trap:
        case Term::radial_ejection_linear_ion_trap:
            return Analyser::ion_trap;
        default:
            return Analyser::unknown;
    }
}

/// The analyser that measures is the last in the ions' path, and never a quadrupole when there is another.
void read_configuration_term(Term term, Analyser& analyser) noexcept {
    const Analyser named = analyser_of(term);
    if (named != Analyser::unknown && (named != Analyser::quadrupole || analyser == Analyser::unknown)) {
        analyser = named;
    }
    if (term == Term::inductive_detector && analyser == Analyser::quadrupole) analyser = Analyser::orbitrap;
}

/// The terms that converters write as a userParam.
Term term_of_user_param(std::string_view name) noexcept {
    if (name == "filter string") return Term::filter_string;
    if (name == "ms level") return Term::ms_level;
    return term_of(name);
}

/// What a <binaryDataArray> says of itself.
struct MzmlArray {
    Term content = Term::none;
    ArrayEncoding encoding;
    bool unsupported = false;
    std::optional<int> length;

    void read(Term term) noexcept {
        using Number = ArrayEncoding::Number;
        using Numpress = ArrayEncoding::Numpress;
        switch (term) {
            case Term::mz_array:
            case Term::intensity_array:
            case Term::wavelength_array:
                content = term;
                break;
            case Term::float32:
                encoding.number = Number::float32;
                break;
            case Term::float64:
                encoding.number = Number::float64;
                break;
            case Term::int32:
                encoding.number = Number::int32;
                break;
            case Term::int64:
                encoding.number = Number::int64;
                break;
            case Term::zlib:
            case Term::truncation_zlib:
                encoding.zlib = true;
                break;
            case Term::numpress_linear_zlib:
                encoding.zlib = true;
                [[fallthrough]];
            case Term::numpress_linear:
                encoding.numpress = Numpress::linear;
                break;
            case Term::numpress_pic_zlib:
                encoding.zlib = true;
                [[fallthrough]];
            case Term::numpress_pic:
                encoding.numpress = Numpress::positive_integer;
                break;
            case Term::numpress_slof_zlib:
                encoding.zlib = true;
                [[fallthrough]];
            case Term::numpress_slof:
                encoding.numpress = Numpress::short_logged_float;
                break;
            case Term::delta_prediction_zlib:
            case Term::linear_prediction_zlib:
            case Term::zstd:
            case Term::byte_shuffled_zstd:
            case Term::dictionary_zstd:
            case Term::numpress_linear_zstd:
            case Term::numpress_pic_zstd:
            case Term::numpress_slof_zstd:
                unsupported = true;
                break;
            default:
                break;
        }
    }
};

class MzmlSource final : public XmlSource {
public:
    MzmlSource(TextStream& text, ReadReport& report) : XmlSource(text, report) {}

private:
    /// What the parameters being read describe.
    enum class Scope : std::uint8_t { other, group, configuration, spectrum, precursor, array };

    struct SharedParam {
        Term term;
        std::string value;
        std::string unit;
    };

    /// What is known of the open spectrum and is not yet in its draft.
    struct Pending {
        int level = 0;
        Term kind = Term::none;
        std::optional<int> length;
        ScanFilter filter;
    };

    void open_element(std::string_view name, XmlAttributes attributes) override {
        if (name == "cvParam") {
            read_param(term_of(attributes["accession"]), attributes);
        } else if (name == "userParam") {
            read_param(term_of_user_param(attributes["name"]), attributes);
        } else if (name == "referenceableParamGroupRef") {
            read_group(attributes["ref"]);
        } else if (draft() != nullptr) {
            open_in_spectrum(name, attributes, *draft());
        } else {
            open_outside_spectrum(name, attributes);
        }
    }

    void open_outside_spectrum(std::string_view name, XmlAttributes attributes) {
        if (name == "spectrum") {
            begin_spectrum(attributes);
        } else if (name == "referenceableParamGroup") {
            count_definition();
            group_ = &groups_[std::string(attributes["id"])];
            scope_ = Scope::group;
        } else if (name == "instrumentConfiguration") {
            count_definition();
            configuration_ = &analysers_[std::string(attributes["id"])];
            scope_ = Scope::configuration;
        } else if (name == "run") {
            default_analyser_ = analyser_named(attributes["defaultInstrumentConfigurationRef"]);
        } else if (name == "chromatogram" && spectra_ == 0) {
            refuse("the file holds chromatograms only and no spectra; convert a run that has full scans");
        }
    }

    void open_in_spectrum(std::string_view name, XmlAttributes attributes, ScanDraft& open) {
        if (name == "scan") {
            const std::string_view configuration = attributes["instrumentConfigurationRef"];
            if (!configuration.empty()) open.scan.header.analyser = analyser_named(configuration);
        } else if (name == "precursor") {
            precursors_.begin_precursor(attributes["spectrumRef"], open);
            scope_ = Scope::precursor;
        } else if (name == "selectedIon") {
            precursors_.begin_selected_ion();
        } else if (name == "binaryDataArray") {
            const std::optional<int> length = array_length(attributes["arrayLength"]);
            array_ = {.length = length ? length : pending_.length};
            scope_ = Scope::array;
        } else if (name == "binary") {
            keep_text();
        } else if (name == "spectrum") {
            refuse("a spectrum starts inside another; convert the run again");
        }
    }

    void close_element(std::string_view name) override {
        if (name == "cvParam") return;
        if (draft() == nullptr) {
            if (name == "referenceableParamGroup" || name == "instrumentConfiguration") scope_ = Scope::other;
        } else if (name == "binary") {
            read_array(*draft());
        } else if (name == "precursor" || name == "binaryDataArray") {
            scope_ = Scope::spectrum;
        } else if (name == "spectrum") {
            finish_spectrum(*draft());
        }
    }

    void read_param(Term term, XmlAttributes attributes) {
        if (term == Term::none || scope_ == Scope::other) return;
        Param param{term, attributes["value"]};
        if (term == Term::scan_start_time || term == Term::ion_injection_time) {
            param.unit = attributes["unitAccession"];
            if (param.unit.empty()) param.unit = attributes["unitName"];
        }
        apply(param);
    }

    void read_group(std::string_view id) {
        if (scope_ == Scope::other || scope_ == Scope::group) return;
        if (const auto group = groups_.find(id); group != groups_.end()) {
            for (const SharedParam& param : group->second) apply({param.term, param.value, param.unit});
        } else if (draft() != nullptr) {
            draft()->reject("a spectrum that refers to a parameter group that is not defined");
        }
    }

    void apply(const Param& param) {
        switch (scope_) {
            case Scope::group:
                count_definition();
                group_->push_back({param.term, std::string(param.value), std::string(param.unit)});
                break;
            case Scope::configuration:
                read_configuration_term(param.term, *configuration_);
                ltq_ft_ = ltq_ft_ || param.term == Term::ltq_ft || param.term == Term::ltq_ft_ultra;
                break;
            case Scope::spectrum:
                read_spectrum_param(param, *draft());
                break;
            case Scope::precursor:
                precursors_.read(param, *draft());
                break;
            case Scope::array:
                array_.read(param.term);
                break;
            case Scope::other:
                break;
        }
    }

    void read_spectrum_param(const Param& param, ScanDraft& open) {
        ScanHeader& header = open.scan.header;
        switch (param.term) {
            case Term::ms_level:
                pending_.level = fields::whole_number(param.value, 1, max_stated_level).value_or(0);
                if (fields::number(param.value) == 0) open.reject(not_a_mass_spectrum);
                break;
            case Term::ms1_spectrum:
            case Term::msn_spectrum:
                pending_.kind = param.term;
                break;
            case Term::electromagnetic_radiation_spectrum:
            case Term::pda_spectrum:
            case Term::emission_spectrum:
            case Term::absorption_spectrum:
                open.reject(not_a_mass_spectrum);
                break;
            case Term::profile_spectrum:
                header.profile = true;
                break;
            case Term::positive_scan:
                header.polarity = Polarity::positive;
                break;
            case Term::negative_scan:
                header.polarity = Polarity::negative;
                break;
            case Term::scan_start_time:
                read_time(param, open);
                break;
            case Term::filter_string:
                pending_.filter = ScanFilter::parse(param.value);
                break;
            case Term::ion_injection_time:
                header.fill_time_ms =
                    to_float(setting_number(param.value) * time_unit(param.unit).value_or(1e-3) * 1e3);
                break;
            case Term::mass_resolution:
            case Term::mass_resolving_power:
                header.resolution = setting_number(param.value);
                break;
            case Term::faims_compensation_voltage:
                if (const auto volts = fields::number(param.value)) header.faims_volts = to_float(*volts);
                break;
            case Term::scan_window_lower_limit:
                if (const Mz low = fields::number(param.value).value_or(0);
                    header.range.low == 0 || low < header.range.low) {
                    header.range.low = low;
                }
                break;
            case Term::scan_window_upper_limit:
                header.range.high = std::max(header.range.high, fields::number(param.value).value_or(0));
                break;
            default:
                break;
        }
    }

    /// A spectrum that sums several scans takes the time of the first.
    void read_time(const Param& param, ScanDraft& open) {
        if (open.time_s || trim(param.value).empty()) return;
        const std::optional<Seconds> unit = time_unit(param.unit);
        if (!unit) warn("a retention time has no known unit and is read as seconds");
        open.set_time(stated_number(param.value, open) * unit.value_or(1));
    }

    void read_array(ScanDraft& open) {
        if (array_.content == Term::wavelength_array) open.reject(not_a_mass_spectrum);
        if (array_.content == Term::none || !open.fault.empty()) return;
        if (array_.unsupported) {
            return open.reject("a spectrum compressed with zstd or by prediction; convert the run with zlib");
        }
        std::vector<double>& values = array_.content == Term::mz_array ? open.scan.mz : intensities_;
        if (!decode_kept_text(array_.encoding, max_peaks_per_scan, values)) return;
        if (array_.length && std::cmp_not_equal(*array_.length, values.size())) {
            warn("a spectrum has another number of peaks than it states");
        }
        if (array_.content == Term::intensity_array) {
            open.scan.intensity.resize(values.size());
            std::ranges::transform(values, open.scan.intensity.begin(), to_float);
        }
    }

    void begin_spectrum(XmlAttributes attributes) {
        RecordedScan& scan = begin_draft().scan;
        scan.id = attributes["id"];
        if (scan.id.empty()) scan.id = fmt::format("index={}", spectra_);
        scan.header.analyser = default_analyser_;
        pending_ = {.length = array_length(attributes["defaultArrayLength"])};
        precursors_.begin_spectrum();
        scope_ = Scope::spectrum;
        ++spectra_;
    }

    void finish_spectrum(ScanDraft& open) {
        if (pending_.length.value_or(0) > 0 && open.scan.mz.empty()) {
            open.reject("a spectrum that states peaks but has no m/z array");
        }
        open.scan.header.level = static_cast<std::uint8_t>(level());
        precursors_.finish_spectrum(pending_.filter, open);
        // "FTMS" is an Orbitrap on every Thermo model but these, though many converters call it FT-ICR.
        if (ltq_ft_ && pending_.filter.analyser == Analyser::orbitrap)
            pending_.filter.analyser = Analyser::fticr;
        pending_.filter.apply(open.scan.header);
        scope_ = Scope::other;
        deliver_draft();
    }

    [[nodiscard]] int level() const noexcept {
        if (pending_.level > 0) return pending_.level;
        if (pending_.filter.level > 0) return pending_.filter.level;
        if (pending_.kind != Term::none) return pending_.kind == Term::ms1_spectrum ? 1 : 2;
        return precursors_.empty() ? 1 : 2;
    }

    [[nodiscard]] static std::optional<int> array_length(std::string_view text) noexcept {
        return fields::whole_number(text, 0, std::numeric_limits<int>::max());
    }

    [[nodiscard]] Analyser analyser_named(std::string_view configuration) const {
        const auto found = analysers_.find(configuration);
        return found != analysers_.end() ? found->second : Analyser::unknown;
    }

    std::map<std::string, std::vector<SharedParam>, std::less<>> groups_;
    std::map<std::string, Analyser, std::less<>> analysers_;
    Analyser default_analyser_ = Analyser::unknown;
    bool ltq_ft_ = false;

    Scope scope_ = Scope::other;
    std::vector<SharedParam>* group_ = nullptr;
    Analyser* configuration_ = nullptr;
    std::uint64_t spectra_ = 0;
    Pending pending_;
    MzmlPrecursors precursors_;
    MzmlArray array_;
    std::vector<double> intensities_;
};

}  // namespace

std::unique_ptr<SpectrumSource> open_mzml(TextStream& text, ReadReport& report) {
    return std::make_unique<MzmlSource>(text, report);
}

}  // namespace ionpilot
