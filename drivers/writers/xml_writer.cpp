#include "writers/xml_writer.h"

#include <cctype>

#include <fmt/format.h>

#include "formats/fields.h"

namespace ionpilot {
namespace {

constexpr std::size_t xml_flush_bytes = 1 << 16;

/// Empty for a character that stands for itself.
std::string_view xml_replacement(char c) noexcept {
    if (c == '&') return "&amp;";
    if (c == '<') return "&lt;";
    if (c == '>') return "&gt;";
    if (c == '"') return "&quot;";
    return static_cast<unsigned char>(c) < ' ' ? " " : "";
}

}  // namespace

XmlValue::XmlValue(float value) : text(fmt::to_string(value)) {}
XmlValue::XmlValue(double value) : text(fmt::to_string(value)) {}

XmlWriter::XmlWriter(std::ostream& stream)
    : stream_(stream), buffer_("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n") {}

std::uint64_t XmlWriter::open(std::string_view name, Attributes attributes) {
    const std::uint64_t offset = begin_tag(name, attributes);
    buffer_ += ">\n";
    open_.push_back(name);
    return offset;
}

void XmlWriter::close() {
    const std::string_view name = open_.back();
    open_.pop_back();
    buffer_.append(open_.size(), ' ');
    end_tag(name);
    if (open_.empty()) flush();
}

void XmlWriter::empty_element(std::string_view name, Attributes attributes) {
    begin_tag(name, attributes);
    buffer_ += "/>\n";
}

void XmlWriter::text_element(std::string_view name, Attributes attributes, const XmlValue& value) {
    begin_tag(name, attributes);
    buffer_ += '>';
    append_escaped(value.text);
    end_tag(name);
}

void XmlWriter::plain_element(std::string_view name, std::string_view text) {
    begin_tag(name, {});
    buffer_.append(">").append(text);
    end_tag(name);
}

void XmlWriter::checksum_element(std::string_view name) {
    begin_tag(name, {});
    buffer_ += '>';
    flush();
    buffer_ += checksum_.hex();
    end_tag(name);
}

std::uint64_t XmlWriter::begin_tag(std::string_view name, Attributes attributes) {
    if (buffer_.size() >= xml_flush_bytes) flush();
    buffer_.append(open_.size(), ' ');
    const std::uint64_t offset = flushed_bytes_ + buffer_.size();
    buffer_.append("<").append(name);
    for (const Attribute& attribute : attributes) {
        if (attribute.value.text.empty()) continue;
        buffer_.append(" ").append(attribute.name).append("=\"");
        append_escaped(attribute.value.text);
        buffer_ += '"';
    }
    return offset;
}

void XmlWriter::end_tag(std::string_view name) {
    buffer_.append("</").append(name).append(">\n");
}

void XmlWriter::append_escaped(std::string_view text) {
    for (; !text.empty(); text.remove_prefix(1)) {
        if (text.starts_with("\uFFFE") || text.starts_with("\uFFFF")) {
            buffer_ += ' ';
            text.remove_prefix(2);
        } else if (const std::string_view replacement = xml_replacement(text[0]); !replacement.empty()) {
            buffer_ += replacement;
        } else {
            buffer_ += text[0];
        }
    }
}

void XmlWriter::flush() {
    checksum_.add(buffer_);
    stream_ << buffer_;
    flushed_bytes_ += buffer_.size();
    buffer_.clear();
}

std::string file_uri(const std::filesystem::path& path) {
    std::string uri = path.is_absolute() ? "file://" : "";
    for (const char c : path.native()) {
        const auto byte = static_cast<unsigned char>(c);
        const bool stays = std::isalnum(byte) != 0 || fields::contains("/-._~", {&c, 1});
        uri += stays ? std::string(1, c) : fmt::format("%{:02X}", byte);
    }
    return uri;
}

}  // namespace ionpilot
