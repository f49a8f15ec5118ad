#pragma once

#include <cstdint>
#include <deque>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/binary_array.h"
#include "formats/spectrum_source.h"
#include "formats/xml_tag.h"

struct XML_ParserStruct;

namespace ionpilot {

inline constexpr std::size_t max_xml_depth = 64;
inline constexpr std::size_t max_xml_tag_bytes = 4 << 20;
inline constexpr std::size_t max_xml_text_bytes = 32 << 20;
/// Of the things that a file's head defines for its spectra to refer to.
inline constexpr std::size_t max_xml_definitions = 10'000;

/// The attributes of the element that is being opened.
class XmlAttributes {
public:
    explicit XmlAttributes(const XmlTag& tag) noexcept : tag_(&tag) {}

    /// Empty when absent.
    [[nodiscard]] std::string_view operator[](std::string_view name) const noexcept;

private:
    const XmlTag* tag_;
};

/// Drives Expat for the XML formats, holds a file to the limits above and refuses entity declarations.
/// A file that stops early gives the spectra that are whole, and a warning.
class XmlSource : public SpectrumSource {
public:
    [[nodiscard]] std::optional<ScanDraft> next() final;

protected:
    XmlSource(TextStream& text, ReadReport& report);

    /// Names come without their namespace prefix.
    virtual void open_element(std::string_view name, XmlAttributes attributes) = 0;
    virtual void close_element(std::string_view name) = 0;

    /// Collects the text of the element being opened, to be read as it closes.
    void keep_text() noexcept;
    [[nodiscard]] std::string_view kept_text() const noexcept;

    /// Decodes the kept text into `values`. False, with the draft rejected, when it is damaged.
    bool decode_kept_text(const ArrayEncoding& encoding, std::size_t max_values, std::vector<double>& values);

    /// Starts a spectrum at the current line, and hands it over when it is complete.
    ScanDraft& begin_draft();
    void deliver_draft();
    /// Null between spectra.
    [[nodiscard]] ScanDraft* draft() noexcept { return draft_ ? &*draft_ : nullptr; }

    /// Counts something that will be remembered until the end of the file.
    void count_definition();
    void warn(std::string_view reason);
    [[noreturn]] void refuse(std::string_view cause) const;

private:
    struct Callbacks;

    [[nodiscard]] std::uint64_t line() const noexcept;
    void advance();
    void parse(std::string_view xml);
    void take_bulk_text();
    void take_plain_elements();
    void open_tag();
    void close_tag(std::string_view name);
    void add_text(std::string_view text);
    void finish();
    void finish_at_zeros();

    TextStream& text_;
    ReadReport& report_;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
    std::exception_ptr failure_;  ///< Carries an exception round Expat, which is C.

    XmlTag tag_;
    std::optional<ScanDraft> draft_;
    std::deque<ScanDraft> delivered_;
    ArrayDecoder decoder_;
    std::string kept_text_;
    bool keeping_text_ = false;
    std::int64_t last_tag_end_ = 0;  ///< Like the next two, an offset in what Expat has been given.
    std::int64_t parsed_bytes_ = 0;
    std::int64_t last_event_ = 0;
    std::uint64_t lines_past_expat_ = 0;
    std::size_t depth_ = 0;
    std::size_t definitions_ = 0;
    bool ended_ = false;
};

}  // namespace ionpilot
