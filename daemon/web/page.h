#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ionpilot {

struct Page {
    std::string_view title;
    std::string_view data_json;  ///< What `startPage` hands to the page's script.
    /// Files under daemon/web/assets, which run in this order after those of the kit.
    std::vector<std::string_view> scripts;
    bool asks_its_server = false;  ///< Otherwise the browser lets it make no request at all.
};

/// One HTML file that needs no other. Its data is gzipped, and so is never read as markup, and its content
/// security policy admits only the built-in scripts and style.
[[nodiscard]] std::string page_html(const Page& page);

}  // namespace ionpilot
