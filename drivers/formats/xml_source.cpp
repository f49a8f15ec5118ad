#include "formats/xml_source.h"

#include <algorithm>
#include <cstring>
#include <new>
#include <utility>

#include <expat.h>
#include <fmt/format.h>

#include "base/input_error.h"

namespace ionpilot {

std::string_view XmlAttributes::operator[](std::string_view name) const noexcept {
    for (const XmlTag::Attribute& attribute : tag_->attributes) {
        if (attribute.name == name) return attribute.value;
    }
    return {};
}

struct XmlSource::Callbacks {
    template <typename Action>
    static void run(void* user, Action action) noexcept {
        auto& source = *static_cast<XmlSource*>(user);
        if (source.failure_) return;
        source.last_event_ = source.parsed_bytes_;
        try {
            action(source);
        } catch (...) {
            source.failure_ = std::current_exception();
            XML_StopParser(source.parser_.get(), XML_FALSE);
        }
    }

    static std::string_view local_name(const char* name) noexcept {
        const char* colon = std::strchr(name, ':');
        return colon != nullptr ? colon + 1 : name;
    }

    static void note_tag_end(XmlSource& source) noexcept {
        XML_Parser parser = source.parser_.get();
        source.last_tag_end_ = XML_GetCurrentByteIndex(parser) + XML_GetCurrentByteCount(parser);
    }

    static void open(void* user, const char* name, const char** attributes) noexcept {
        run(user, [&](XmlSource& source) {
            note_tag_end(source);
            source.tag_.name = local_name(name);
            source.tag_.attributes.clear();
            for (const char** pair = attributes; *pair != nullptr; pair += 2)
                source.tag_.attributes.push_back({pair[0], pair[1]});
            source.open_tag();
        });
    }

    static void close(void* user, const char* name) noexcept {
        run(user, [&](XmlSource& source) {
            note_tag_end(source);
            source.close_tag(local_name(name));
        });
    }

    static void text(void* user, const char* characters, int length) noexcept {
        run(user, [&](XmlSource& source) {
            if (source.keeping_text_) source.add_text({characters, static_cast<std::size_t>(length)});
        });
    }

    static void doctype(void* user, const char*, const char*, const char*, int has_declarations) noexcept {
        run(user, [&](XmlSource& source) {
            if (has_declarations != 0) source.refuse("XML entities are not allowed; remove the DOCTYPE");
        });
    }
};

// The stream has decoded the text already, so the encoding that the file declares is overridden.
XmlSource::XmlSource(TextStream& text, ReadReport& report)
    : text_(text), report_(report), parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), Callbacks::open, Callbacks::close);
    XML_SetCharacterDataHandler(parser_.get(), Callbacks::text);
    XML_SetStartDoctypeDeclHandler(parser_.get(), Callbacks::doctype);

    // XML allows nothing before its declaration, but editors put blank lines there.
    const std::string_view start = text_.buffered().substr(0, text_.buffered().find('<'));
    lines_past_expat_ = static_cast<std::uint64_t>(std::ranges::count(start, '\n'));
    text_.consume(start.size());
}

std::optional<ScanDraft> XmlSource::next() {
    while (delivered_.empty() && !ended_) advance();
    if (delivered_.empty()) return std::nullopt;
    std::optional<ScanDraft> first = std::move(delivered_.front());
    delivered_.pop_front();
    return first;
}

void XmlSource::advance() {
    if (text_.buffered().empty() && !text_.fill()) return finish();
    if (depth_ > 0 && last_tag_end_ == parsed_bytes_) {
        keeping_text_ ? take_bulk_text() : take_plain_elements();
    }
    if (text_.buffered().starts_with('\0')) return finish_at_zeros();

    // Expat gets a tag at a time, so that what follows can go round it. It starts an unfinished token over
    // with each piece, so pieces double until one ends with a tag.
    std::string_view xml = text_.buffered();
    const std::size_t end = xml.find('>', static_cast<std::size_t>(parsed_bytes_ - last_tag_end_));
    if (end != std::string_view::npos) xml = xml.substr(0, end + 1);
    xml = xml.substr(0, xml.find('\0'));
    if (!xml.empty()) parse(xml);
    text_.consume(xml.size());
}

/// Most of a file is base64, which Expat would walk twice, a byte at a time. Text that it would hand back
/// unchanged, and that does not move its line count, goes round it.
void XmlSource::take_bulk_text() {
    std::string_view bulk = text_.buffered();
    for (const char special : {'<', '&', '\n', '\0'}) bulk = bulk.substr(0, bulk.find(special));
    add_text(bulk);
    text_.consume(bulk.size());
}

/// Most of the rest is indentation and elements such as <cvParam .../>, which leave Expat's state as it was.
void XmlSource::take_plain_elements() {
    const std::string_view xml = text_.buffered();
    std::size_t at = 0;
    while (true) {
        for (; at < xml.size() && (xml[at] == ' ' || xml[at] == '\t' || xml[at] == '\n'); ++at) {
            lines_past_expat_ += xml[at] == '\n' ? 1 : 0;
        }
        const std::size_t length = tag_.read_plain_element(xml.substr(at));
        if (length == 0) return text_.consume(at);
        open_tag();
        close_tag(tag_.name);
        at += length;
    }
}

void XmlSource::open_tag() {
    if (++depth_ > max_xml_depth)
        refuse(fmt::format("elements nest deeper than the limit of {}", max_xml_depth));
    open_element(tag_.name, XmlAttributes(tag_));
}

void XmlSource::close_tag(std::string_view name) {
    close_element(name);
    keeping_text_ = false;
    --depth_;
}

void XmlSource::parse(std::string_view xml) {
    parsed_bytes_ += static_cast<std::int64_t>(xml.size());
    const XML_Status status = XML_Parse(parser_.get(), xml.data(), static_cast<int>(xml.size()), XML_FALSE);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) {
        refuse(fmt::format("broken XML: {}; {}", XML_ErrorString(XML_GetErrorCode(parser_.get())),
                           text_.cure("copy or convert the run again")));
    }
    if (std::cmp_greater(parsed_bytes_ - last_event_, max_xml_tag_bytes)) {
        refuse(fmt::format("a tag or comment is longer than the limit of {} MiB", max_xml_tag_bytes >> 20));
    }
}

void XmlSource::finish() {
    ended_ = true;
    const bool whole = XML_Parse(parser_.get(), nullptr, 0, XML_TRUE) == XML_STATUS_OK;
    if (failure_) std::rethrow_exception(failure_);
    if (whole) return;
    warn("the file is cut short; the spectra before the cut are used");
    if (draft_) {
        draft_->reject("a spectrum that is cut short");
        deliver_draft();
    }
}

/// A copy that was interrupted often has its full size, with zeros where the rest should be.
void XmlSource::finish_at_zeros() {
    do {
        if (text_.buffered().find_first_not_of('\0') != std::string_view::npos) {
            refuse("broken XML: part of the file is zero bytes; copy or convert the run again");
        }
        text_.consume(text_.buffered().size());
    } while (text_.fill());
    finish();
}

void XmlSource::keep_text() noexcept {
    kept_text_.clear();
    keeping_text_ = true;
}

void XmlSource::add_text(std::string_view text) {
    if (kept_text_.size() + text.size() > max_xml_text_bytes) refuse(too_many_peaks());
    kept_text_ += text;
}

std::string_view XmlSource::kept_text() const noexcept {
    return keeping_text_ ? std::string_view(kept_text_) : std::string_view();
}

bool XmlSource::decode_kept_text(const ArrayEncoding& encoding, std::size_t max_values,
                                 std::vector<double>& values) {
    const ArrayDecoder::Outcome outcome = decoder_.decode(kept_text(), encoding, max_values, values);
    if (outcome == ArrayDecoder::Outcome::too_long) refuse(too_many_peaks());
    if (outcome == ArrayDecoder::Outcome::damaged) {
        draft_->reject("a spectrum whose peaks are damaged or not encoded as it says");
    }
    return outcome == ArrayDecoder::Outcome::decoded;
}

ScanDraft& XmlSource::begin_draft() {
    draft_ = ScanDraft{.line = line()};
    return *draft_;
}

void XmlSource::deliver_draft() {
    if (draft_->scan.mz.size() != draft_->scan.intensity.size()) {
        draft_->reject("a spectrum whose m/z and intensity arrays differ in length");
    }
    if (draft_->fault.empty() && !draft_->time_s) {
        report_.warn("a spectrum has no retention time", text_.place(draft_->line));
    }
    delivered_.push_back(std::move(*draft_));
    draft_.reset();
}

void XmlSource::count_definition() {
    if (++definitions_ > max_xml_definitions) {
        refuse(
            fmt::format("more shared parameters and instruments than the limit of {}", max_xml_definitions));
    }
}

void XmlSource::warn(std::string_view reason) {
    report_.warn(reason, text_.place(line()));
}

void XmlSource::refuse(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", text_.place(line()), cause));
}

std::uint64_t XmlSource::line() const noexcept {
    return lines_past_expat_ + XML_GetCurrentLineNumber(parser_.get());
}

}  // namespace ionpilot
