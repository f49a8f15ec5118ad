#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace ionpilot {

/// The start of an element. It points into text that someone else owns.
struct XmlTag {
    struct Attribute {
        std::string_view name;
        std::string_view value;
    };

    std::string_view name;
    std::vector<Attribute> attributes;

    /// Reads the whole element that starts `xml`, if it is empty and plainly written: `<name key="value"/>`,
    /// with letters for names and printable ASCII without entities for values. Gives its length, or else 0.
    std::size_t read_plain_element(std::string_view xml);
};

}  // namespace ionpilot
