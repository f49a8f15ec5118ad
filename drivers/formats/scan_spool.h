#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include "formats/recorded_scan.h"

namespace ionpilot {

/// Sorts scans by time through a nameless file in $TMPDIR, which goes when the process does.
/// Add every scan, call `sort`, then take them. A failure of the disk is a std::system_error.
class ScanSpool {
public:
    ScanSpool();

    void add(const RecordedScan& scan);
    /// Equal times keep the order in which they were added.
    void sort();
    [[nodiscard]] bool take(RecordedScan& scan);

    /// The share of the scans that has been taken.
    [[nodiscard]] double progress() const noexcept;

private:
    struct Entry {
        RunTime time_s;
        std::int64_t offset;
    };

    void put(const void* bytes, std::size_t size);
    void get(void* bytes, std::size_t size);
    [[noreturn]] void fail() const;

    std::string folder_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::vector<Entry> entries_;
    std::size_t taken_ = 0;
};

}  // namespace ionpilot
