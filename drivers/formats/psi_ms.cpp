#include "formats/psi_ms.h"

#include <charconv>

namespace ionpilot {

Term term_of(std::string_view accession) noexcept {
    constexpr std::string_view prefix = "MS:";
    if (!accession.starts_with(prefix)) return Term::none;
    std::uint32_t number = 0;
    std::from_chars(accession.data() + prefix.size(), accession.data() + accession.size(), number);
    return static_cast<Term>(number);
}

std::optional<Seconds> time_unit(std::string_view unit) noexcept {
    if (unit == "UO:0000031" || unit == "MS:1000038" || unit == "minute") return 60;
    if (unit == "UO:0000010" || unit == "MS:1000039" || unit == "second") return 1;
    if (unit == "UO:0000028" || unit == "millisecond") return 1e-3;
    if (unit == "UO:0000032" || unit == "hour") return 3600;
    return std::nullopt;
}

}  // namespace ionpilot
