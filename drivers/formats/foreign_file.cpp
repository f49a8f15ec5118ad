#include "formats/foreign_file.h"

#include <array>

#include <fmt/format.h>

namespace ionpilot {
namespace {

using namespace std::string_view_literals;

struct ForeignKind {
    std::string_view mark;
    std::string_view what;
    std::string_view cure;
    std::string_view cure_for_other_text = cure;
};

constexpr std::string_view use_msconvert = "convert it to mzML with ProteoWizard's msconvert";
constexpr std::string_view name_text_file = "name a plain text file instead";
constexpr std::string_view unpack_first = "unpack it first, as only gzip is read directly";

constexpr std::array foreign_files = std::to_array<ForeignKind>({
    {"\x01\xA1"
     "F\0i\0n\0n\0"sv,
     "a Thermo raw file", "convert it to mzML with ThermoRawFileParser or ProteoWizard's msconvert",
     name_text_file},
    {"\xD0\xCF\x11\xE0", "a Sciex .wiff file, a Shimadzu .lcd file or an Office document",
     "convert a run to mzML with ProteoWizard's msconvert, or save a document as plain text",
     "save a document as plain text"},
    {"SQLite format 3", "an SQLite database, such as a Bruker .tdf file", use_msconvert, name_text_file},
    {"\x89HDF", "an HDF5 file, such as mz5 or mzMLb", use_msconvert, name_text_file},
    {"PK\x03\x04", "a zip archive or an Office document", "unpack it, or save it as plain text"},
    {"BZh91AY", "compressed with bzip2", unpack_first},
    {"\xFD"
     "7zXZ",
     "compressed with xz", unpack_first},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", unpack_first},
    {"7z\xBC\xAF", "a 7-Zip archive", unpack_first},
    {"\x1F\x8B", "gzipped twice", "unpack it once"},
    {"{\\rtf", "a rich text document", "save it as plain text"},
    {"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"},
    {"<!DOCTYPE html", "a web page", "download the file itself"},
});

/// Here the mark is the name of something in the folder.
constexpr std::array foreign_folders = std::to_array<ForeignKind>({
    {"analysis.tdf", "a Bruker timsTOF run", use_msconvert},
    {"analysis.baf", "a Bruker run", use_msconvert},
    {"AcqData", "an Agilent run", use_msconvert},
    {"_FUNC001.DAT", "a Waters run", use_msconvert},
});

std::string describe_kind(const ForeignKind& kind, Expected expected) {
    return fmt::format("this is {}; {}", kind.what,
                       expected == Expected::spectra ? kind.cure : kind.cure_for_other_text);
}

}  // namespace

std::optional<std::string> describe_foreign_file(std::string_view first_bytes, Expected expected) {
    for (const ForeignKind& kind : foreign_files) {
        if (first_bytes.starts_with(kind.mark)) return describe_kind(kind, expected);
    }
    return std::nullopt;
}

std::string describe_binary_file(Expected expected) {
    return describe_kind(
        {.what = "not text",
         .cure = "unpack an archive, or convert a vendor's raw file to mzML with ProteoWizard's msconvert",
         .cure_for_other_text = name_text_file},
        expected);
}

std::string describe_folder(const std::filesystem::path& folder, Expected expected) {
    if (expected != Expected::spectra) return "this is a folder; name a file";
    std::error_code ignored;
    for (const ForeignKind& kind : foreign_folders) {
        if (std::filesystem::exists(folder / kind.mark, ignored)) return describe_kind(kind, expected);
    }
    return fmt::format("this is a folder; name a file, or if it is a vendor's run, {}", use_msconvert);
}

}  // namespace ionpilot
