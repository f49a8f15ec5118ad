#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "base/names.h"
#include "formats/fields.h"
#include "formats/scan_filter.h"
#include "formats/xml_source.h"

namespace ionpilot {
namespace {

/// An xs:duration such as "PT4712.2S" or "PT1H18M32S". A bare number is seconds.
std::optional<Seconds> read_xml_duration(std::string_view text) noexcept {
    text = trim(text);
    if (!text.starts_with('P')) return fields::number(text);
    text.remove_prefix(1);
    Seconds total = 0;
    while (!text.empty()) {
        if (text.starts_with('T')) text.remove_prefix(1);
        const std::optional<double> amount = fields::take_number(text);
        if (!amount || text.empty()) return std::nullopt;
        switch (text.front()) {
            case 'D':
                total += *amount * 86400;
                break;
            case 'H':
                total += *amount * 3600;
                break;
            case 'M':
                total += *amount * 60;
                break;
            case 'S':
                total += *amount;
                break;
            default:
                return std::nullopt;
        }
        text.remove_prefix(1);
    }
    return total;
}

/// mzXML has room for one analyser, where converters put the first of a hybrid's. So a quadrupole says
/// nothing about the analyser that measured.
Analyser analyser_described(std::string_view description) {
    const std::string words = fields::capitals(description);
    const auto says = [&](std::string_view word) { return fields::contains(words, word); };
    if (says("ORBITRAP") || says("FTMS")) return Analyser::orbitrap;
    if (says("CYCLOTRON") || says("ICR")) return Analyser::fticr;
    if (says("TRAP") || says("ITMS")) return Analyser::ion_trap;
    if (says("TOF") || says("FLIGHT")) return Analyser::tof;
    return Analyser::unknown;
}

bool xml_true(std::string_view text) noexcept {
    return text == "1" || text == "true";
}

class MzxmlSource final : public XmlSource {
public:
    MzxmlSource(TextStream& text, ReadReport& report) : XmlSource(text, report) {}

private:
    enum class Content : std::uint8_t { pairs, mz, intensity, other };

    struct StatedPrecursor {
        Charge charge = 0;
        StaticVector<Charge, 8> possible_charges;
        Mz width = 0;
    };

    void open_element(std::string_view name, XmlAttributes attributes) override {
        if (name == "scan") {
            // A survey scan may enclose its fragment scans, which then come after its own peaks.
            if (draft() != nullptr) finish_scan(*draft());
            begin_scan(attributes);
        } else if (draft() == nullptr) {
            open_in_head(name, attributes);
        } else if (name == "precursorMz") {
            begin_precursor(attributes, draft()->scan.header);
        } else if (name == "peaks") {
            begin_peaks(attributes);
        }
    }

    void close_element(std::string_view name) override {
        if (draft() == nullptr) return;
        if (name == "scan") {
            finish_scan(*draft());
        } else if (name == "precursorMz") {
            finish_precursor(*draft());
        } else if (name == "peaks") {
            finish_peaks(draft()->scan);
        }
    }

    void open_in_head(std::string_view name, XmlAttributes attributes) {
        if (name == "msInstrument") {
            count_definition();
            const std::string_view id = attributes["msInstrumentID"];
            instrument_ = &analysers_[std::string(id.empty() ? attributes["id"] : id)];
        } else if (name == "msMassAnalyzer" && instrument_ != nullptr) {
            *instrument_ = analyser_described(attributes["value"]);
        } else if (name == "msDetector" && instrument_ != nullptr) {
            const bool inductive = attributes["value"] == "inductive detector";
            if (inductive && *instrument_ == Analyser::unknown) *instrument_ = Analyser::orbitrap;
        } else if (name == "dataProcessing" && !attributes["centroided"].empty()) {
            centroided_ = centroided_.value_or(false) || xml_true(attributes["centroided"]);
        }
    }

    void begin_scan(XmlAttributes attributes) {
        ScanDraft& open = begin_draft();
        ScanHeader& header = open.scan.header;
        filter_ = ScanFilter::parse(attributes["filterLine"]);
        open.scan.id = fmt::format("scan={}", attributes["num"]);
        const std::optional<int> level = fields::whole_number(attributes["msLevel"], 1, max_stated_level);
        if (!level && filter_.level == 0) open.reject("a spectrum with no MS level");
        header.level = static_cast<std::uint8_t>(level.value_or(filter_.level));
        open.set_time(read_xml_duration(attributes["retentionTime"]));
        header.analyser = analyser_of_instrument(attributes["msInstrumentID"]);
        if (attributes["polarity"] == "+") header.polarity = Polarity::positive;
        if (attributes["polarity"] == "-") header.polarity = Polarity::negative;
        const std::string_view centroided = attributes["centroided"];
        header.profile = !(centroided.empty() ? centroided_.value_or(true) : xml_true(centroided));
        header.energy = setting_number(attributes["collisionEnergy"]);
        if (const auto volts = fields::number(attributes["compensationVoltage"]))
            header.faims_volts = to_float(*volts);
        header.range = {fields::number(attributes["startMz"]).value_or(0),
                        fields::number(attributes["endMz"]).value_or(0)};
        stated_peaks_ = fields::number(attributes["peaksCount"]);
    }

    void begin_precursor(XmlAttributes attributes, ScanHeader& header) {
        precursor_ = {.charge = stated_charge(attributes["precursorCharge"]),
                      .width = fields::number(attributes["windowWideness"]).value_or(0)};
        std::string_view list = attributes["possibleCharges"];
        while (!list.empty() && !precursor_.possible_charges.full()) {
            const std::string_view item = list.substr(0, list.find(','));
            precursor_.possible_charges.push_back(stated_charge(item));
            list.remove_prefix(std::min(item.size() + 1, list.size()));
        }
        if (header.precursors.empty()) header.activation = activation_named(attributes["activationMethod"]);
        keep_text();
    }

    void finish_precursor(ScanDraft& open) {
        const ScanHeader& header = open.scan.header;
        if (header.level < 2) return;
        const Mz mz = stated_number(kept_text(), open);
        const auto stage = static_cast<std::uint8_t>(header.level - 1);
        open.add_precursor({mz, precursor_.charge, MzRange::around(mz, precursor_.width), stage});
        if (header.level == 2 && header.precursors.size() == 1 && precursor_.charge == 0) {
            open.set_charges(precursor_.possible_charges);
        }
    }

    void begin_peaks(XmlAttributes attributes) {
        const bool wide = attributes["precision"] == "64";
        encoding_ = {.number = wide ? ArrayEncoding::Number::float64 : ArrayEncoding::Number::float32,
                     .zlib = attributes["compressionType"] == "zlib",
                     .byte_order = std::endian::big};
        const std::string_view content = attributes["contentType"];
        content_ = content.empty() || content == "m/z-int" ? Content::pairs
                   : content == "m/z"                      ? Content::mz
                   : content == "intensity"                ? Content::intensity
                                                           : Content::other;
        keep_text();
    }

    void finish_peaks(RecordedScan& scan) {
        // Some converters write one pair of zeros for a scan with no peaks.
        if (content_ == Content::other || stated_peaks_ == 0) return;
        const std::size_t step = content_ == Content::pairs ? 2 : 1;
        if (!decode_kept_text(encoding_, step * max_peaks_per_scan, values_)) return;
        if (content_ != Content::intensity) {
            scan.mz.clear();
            for (std::size_t i = 0; i < values_.size(); i += step) scan.mz.push_back(values_[i]);
        }
        if (content_ != Content::mz) {
            scan.intensity.clear();
            for (std::size_t i = step - 1; i < values_.size(); i += step)
                scan.intensity.push_back(to_float(values_[i]));
        }
    }

    void finish_scan(ScanDraft& open) {
        ScanHeader& header = open.scan.header;
        if (stated_peaks_ && *stated_peaks_ != static_cast<double>(open.scan.mz.size())) {
            open.reject("a spectrum with another number of peaks than it states");
        }
        if (header.level > 2) put_first_stage_first(open);
        if (header.activation == Activation::etd) header.energy = 0;
        filter_.apply(header);
        deliver_draft();
    }

    /// Above MS2, only the filter line tells the first stage from the notches.
    void put_first_stage_first(ScanDraft& open) const {
        if (filter_.isolated.empty()) return;
        auto& precursors = open.scan.header.precursors;
        const auto is_first = [&](const Precursor& precursor) { return filter_.isolates(1, precursor.mz); };
        if (std::ranges::none_of(precursors, is_first)) open.add_precursor({.mz = filter_.isolated.front()});
        Precursor* first = std::ranges::find_if(precursors, is_first);
        if (first == precursors.end()) return;
        first->stage = 1;
        std::rotate(precursors.begin(), first, first + 1);
    }

    [[nodiscard]] Analyser analyser_of_instrument(std::string_view id) const {
        if (analysers_.size() == 1) return analysers_.begin()->second;
        const auto found = analysers_.find(id);
        return found != analysers_.end() ? found->second : Analyser::unknown;
    }

    std::map<std::string, Analyser, std::less<>> analysers_;
    Analyser* instrument_ = nullptr;
    std::optional<bool> centroided_;

    ScanFilter filter_;
    std::optional<double> stated_peaks_;
    StatedPrecursor precursor_;
    ArrayEncoding encoding_;
    Content content_ = Content::pairs;
    std::vector<double> values_;
};

}  // namespace

std::unique_ptr<SpectrumSource> open_mzxml(TextStream& text, ReadReport& report) {
    return std::make_unique<MzxmlSource>(text, report);
}

}  // namespace ionpilot
