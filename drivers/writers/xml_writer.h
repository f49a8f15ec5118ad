#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "writers/sha1.h"

namespace ionpilot {

/// Text in UTF-8, or a number with the fewest digits that read back the same.
struct XmlValue {
    XmlValue() = default;
    XmlValue(const std::convertible_to<std::string_view> auto& value) : text(std::string_view(value)) {}
    template <std::integral Whole>
    XmlValue(Whole value)
        : text(!std::same_as<Whole, bool> ? std::to_string(value)
               : value                    ? "true"
                                          : "false") {}
    XmlValue(float value);
    XmlValue(double value);
    template <typename Value>
    XmlValue(const std::optional<Value>& value) : XmlValue(value ? XmlValue(*value) : XmlValue()) {}

    std::string text;
};

/// Streams an XML document, an element a line. Values are escaped, and a character that XML cannot hold
/// becomes a space. The names of elements are literals. One thread at a time.
class XmlWriter {
public:
    struct Attribute {
        std::string_view name;
        XmlValue value;  ///< An attribute with an empty one is left out.
    };
    using Attributes = std::initializer_list<Attribute>;

    explicit XmlWriter(std::ostream& stream);

    /// Returns the offset of the tag's `<` in the document.
    std::uint64_t open(std::string_view name, Attributes attributes = {});
    /// Closes the element opened last. After the root, the stream has the whole document.
    void close();

    void element(std::string_view name, Attributes attributes, const std::invocable auto& write_children) {
        open(name, attributes);
        write_children();
        close();
    }
    void empty_element(std::string_view name, Attributes attributes);
    void text_element(std::string_view name, Attributes attributes, const XmlValue& value);
    /// For text that needs no escaping, such as base64.
    void plain_element(std::string_view name, std::string_view text);
    /// Its text is the SHA-1 of the document up to the end of its opening tag.
    void checksum_element(std::string_view name);

private:
    std::uint64_t begin_tag(std::string_view name, Attributes attributes);
    void end_tag(std::string_view name);
    void append_escaped(std::string_view text);
    void flush();

    std::ostream& stream_;
    std::string buffer_;
    std::uint64_t flushed_bytes_ = 0;
    Sha1 checksum_;
    std::vector<std::string_view> open_;
};

/// A `file:` URI for an absolute path, and a relative reference for any other.
[[nodiscard]] std::string file_uri(const std::filesystem::path& path);

}  // namespace ionpilot
