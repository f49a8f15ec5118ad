#include "identification/index_cache.h"

#include <chrono>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

TEST(IndexCache, NamesAnIndexByContentAndSpaceAndNotByPath) {
    const test::ScratchFolder folder;
    const std::string long_fasta = ">P1\n" + std::string(200'000, 'A');
    const auto a = folder.write("a.fasta", long_fasta + "K");
    const auto twin = folder.write("twin.fasta", long_fasta + "K");
    const auto b = folder.write("b.fasta", long_fasta + "R");
    const auto name = [](const std::vector<std::filesystem::path>& files, const SearchSpace& space = {}) {
        return index_file_name(files, space);
    };
    ASSERT_TRUE(name({a}));
    EXPECT_EQ(name({a}), name({twin}));
    EXPECT_NE(name({a}), name({b}));
    EXPECT_NE(name({a, b}), name({b, a}));
    EXPECT_NE(name({a}), name({a}, {.missed_cleavages = 1}));
    EXPECT_FALSE(name({a, folder / "absent.fasta"}));
}

TEST(IndexCache, RemovesTheIndexesUsedLongestAgoAndNothingElse) {
    const test::ScratchFolder folder;
    auto time = std::filesystem::file_time_type::clock::now() - std::chrono::hours(24);
    for (const char* name :
         {"notes.txt", "wanted.index", "killed.index.7.partial", "old.index", "recent.index"})
        std::filesystem::last_write_time(folder.write(name, "0123456789"), time += std::chrono::hours(1));
    keep_in_cache(folder / "wanted.index", 25);
    for (const char* kept : {"notes.txt", "wanted.index", "recent.index"})
        EXPECT_TRUE(exists(folder / kept)) << kept;
    for (const char* gone : {"killed.index.7.partial", "old.index"})
        EXPECT_FALSE(exists(folder / gone)) << gone;
}

}  // namespace
}  // namespace ionpilot
