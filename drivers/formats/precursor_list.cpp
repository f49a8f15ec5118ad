#include "formats/precursor_list.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <tuple>
#include <utility>

#include <fmt/format.h>

#include "base/input_error.h"
#include "chemistry/mass.h"
#include "chemistry/proforma.h"
#include "formats/fields.h"
#include "formats/list_columns.h"
#include "formats/spreadsheet.h"

namespace ionpilot {
namespace {

constexpr Charge max_listed_charge = 100;

/// Whether a stated m/z is a measurement of a peptide's, or of one of its first isotopes.
bool measures_peptide(Mz stated, Mz calculated, Charge charge) {
    const double steps = std::round((stated - calculated) / isotope_spacing(charge));
    return std::abs(steps) <= 3 &&
           std::abs(error_ppm(stated - steps * isotope_spacing(charge), calculated)) < 30;
}

class PrecursorRows {
public:
    PrecursorRows(const std::filesystem::path& path, const ListConventions& conventions, ReadReport& report)
        : conventions_(conventions),
          report_(report),
          sheet_(path, names_a_list_column),
          columns_(find_list_columns(sheet_, report)) {}

    std::vector<ListedPrecursor> read() {
        std::vector<ListedPrecursor> entries;
        while (sheet_.next()) {
            if (is_accepted()) add_row(entries);
            if (entries.size() > max_listed_precursors)
                sheet_.refuse(fmt::format("over {} entries; shorten the list", max_listed_precursors));
        }
        return entries;
    }

private:
    [[nodiscard]] std::string_view text(ListField field) const {
        return columns_.contains(field) ? sheet_.text(columns_.at(field).index) : std::string_view();
    }

    [[noreturn]] void refuse(ListField field, std::string_view cause) const {
        sheet_.refuse_cell(columns_.at(field).index, cause);
    }

    std::optional<double> number(ListField field, double low, double high, std::string_view note = {}) {
        if (text(field).empty()) return std::nullopt;
        const std::optional<double> value = sheet_.number(columns_.at(field).index);
        if (value < low || value > high) refuse(field, fmt::format("expected {} to {}{}", low, high, note));
        return value;
    }

    std::optional<Seconds> seconds(ListField field) {
        constexpr Seconds day_s = 86'400;
        if (!columns_.contains(field)) return std::nullopt;
        const Seconds unit_s = columns_.at(field).unit_s;
        const std::optional<double> value =
            number(field, -day_s / unit_s, day_s / unit_s,
                   unit_s == 1 ? " seconds" : " minutes; for seconds, put (s) in the column's name");
        return value ? std::optional(*value * unit_s) : std::nullopt;
    }

    bool is_accepted() {
        return !marks_a_decoy(text(ListField::decoy)) &&
               number(ListField::q_value, 0, 1e9).value_or(0) <= conventions_.max_q_value;
    }

    [[nodiscard]] Charge charge() const {
        std::string digits(text(ListField::charge));
        std::erase_if(digits, [](char c) { return c == '+' || c == '-'; });
        std::ranges::replace(digits, ',', '.');
        if (text(ListField::charge).empty()) return 0;
        const std::optional<int> value = fields::whole_number(digits, 0, max_listed_charge);
        if (!value || text(ListField::charge).find_first_of("+-", 1) < text(ListField::charge).size() - 1)
            refuse(ListField::charge, "expected one charge, such as 2 or 2+");
        return *value;
    }

    /// Beside an m/z, a cell that is not ProForma is a label.
    std::optional<Peptidoform> peptide(bool has_mz) {
        if (text(ListField::peptide).empty()) return std::nullopt;
        try {
            return parse_proforma(text(ListField::peptide), conventions_.fixed_mods);
        } catch (const InputError& error) {
            if (!has_mz) refuse(ListField::peptide, error.what());
            return std::nullopt;
        }
    }

    void read_window(ListedPrecursor& entry) {
        const std::optional<Seconds> width_s = seconds(ListField::window);
        if (width_s && *width_s <= 0) refuse(ListField::window, "expected a length above 0");
        if (const std::optional<RunTime> time_s = seconds(ListField::time)) {
            entry.start_s = *time_s - width_s.value_or(conventions_.window_s) / 2;
            entry.end_s = *time_s + width_s.value_or(conventions_.window_s) / 2;
        }
        entry.start_s = seconds(ListField::start).value_or(entry.start_s);
        entry.end_s = seconds(ListField::end).value_or(entry.end_s);
        if (entry.end_s <= entry.start_s || entry.end_s <= 0)
            sheet_.refuse("the window must end after its start, and after the injection");
    }

    [[nodiscard]] Mz mz_at(const Peptidoform& peptide, Charge charge) const {
        return peptide.mass / charge +
               (conventions_.polarity == Polarity::negative ? -proton_mass : proton_mass);
    }

    void add_row(std::vector<ListedPrecursor>& entries) {
        const std::optional<Mz> stated = number(ListField::mz, listable_mz.low, listable_mz.high);
        const std::optional<Peptidoform> form = peptide(stated.has_value());
        if (!stated && !form) sheet_.refuse("the row has neither an m/z nor a peptide");
        ListedPrecursor entry{
            {.mz = stated.value_or(0),
             .charge = charge(),
             .priority = static_cast<float>(number(ListField::priority, -1e9, 1e9).value_or(0)),
             .energy = static_cast<float>(number(ListField::energy, 0, 200).value_or(0))}};
        read_window(entry);
        if (form && form->charge != 0 && entry.charge != 0 && form->charge != entry.charge)
            refuse(ListField::charge, "the peptide is written with another charge");
        if (form && entry.charge == 0) entry.charge = form->charge;

        if (!form || (stated && entry.charge == 0)) {
            entries.push_back(entry);
        } else if (stated && !measures_peptide(*stated, mz_at(*form, entry.charge), entry.charge)) {
            report_.warn("the m/z is not that of the peptide beside it, and is used as given",
                         sheet_.place());
            entries.push_back(entry);
        } else {
            for (const Charge each : entry.charge == 0 ? std::vector{2, 3} : std::vector{entry.charge})
                entries.push_back(for_peptide(entry, *form, each));
        }
    }

    [[nodiscard]] ListedPrecursor for_peptide(ListedPrecursor entry, const Peptidoform& form,
                                              Charge charge) const {
        entry.mz = mz_at(form, charge);
        entry.charge = charge;
        entry.sequence = form.sequence;
        if (charge > max_listed_charge || !listable_mz.contains(entry.mz)) {
            refuse(ListField::peptide,
                   fmt::format("at charge {} its m/z is {:.1f}; expected {} to {}, at a charge up to {}",
                               charge, entry.mz, listable_mz.low, listable_mz.high, max_listed_charge));
        }
        return entry;
    }

    const ListConventions& conventions_;
    ReadReport& report_;
    Spreadsheet sheet_;
    ListColumns columns_;
};

std::vector<ListedPrecursor> with_overlaps_merged(std::vector<ListedPrecursor> rows) {
    const auto ion_of = [](const ListedPrecursor& row) { return std::tie(row.mz, row.charge, row.sequence); };
    std::ranges::stable_sort(rows, {}, [&](const ListedPrecursor& row) {
        return std::tuple_cat(ion_of(row), std::tie(row.start_s));
    });
    std::vector<ListedPrecursor> entries;
    for (ListedPrecursor& row : rows) {
        if (entries.empty() || ion_of(entries.back()) != ion_of(row) || entries.back().end_s < row.start_s) {
            entries.push_back(std::move(row));
        } else {
            entries.back().end_s = std::max(entries.back().end_s, row.end_s);
            entries.back().priority = std::max(entries.back().priority, row.priority);
        }
    }
    return entries;
}

}  // namespace

std::vector<ListedPrecursor> read_precursor_list(const std::filesystem::path& path,
                                                 const ListConventions& conventions, ReadReport& report) {
    return with_overlaps_merged(PrecursorRows(path, conventions, report).read());
}

}  // namespace ionpilot
