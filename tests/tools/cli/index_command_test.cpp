#include <filesystem>
#include <string>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "support/child_process.h"
#include "support/scratch_folder.h"
#include "support/synthetic_sample.h"

namespace ionpilot {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

class IndexCommand : public testing::Test {
protected:
    [[nodiscard]] test::Words arguments() const {
        return {"index", "--fasta", fasta, "--set", "search.missed_cleavages=0"};
    }
    [[nodiscard]] test::Words environment() const {
        return {"XDG_CACHE_HOME=" + (folder / "cache").string()};
    }

    test::Finished run() const {
        test::Finished finished = test::run_ionpilot(arguments(), environment());
        EXPECT_EQ(finished.status, 0) << finished.err;
        return finished;
    }

    [[nodiscard]] std::vector<std::filesystem::path> cached_files() const {
        return {std::filesystem::directory_iterator(folder / "cache/ionpilot"), {}};
    }

    test::ScratchFolder folder;
    std::filesystem::path fasta = folder.write("sample.fasta", test::SyntheticSample(1, 30).fasta);
};

TEST_F(IndexCommand, BuildsOnceAndSaysWhatTheIndexHolds) {
    const std::string first = run().out;
    EXPECT_THAT(first, ContainsRegex("proteins +30\npeptides +300\n"));
    EXPECT_THAT(first, HasSubstr("built in"));
    EXPECT_THAT(first, HasSubstr(cached_files().at(0).string()));
    EXPECT_THAT(run().out, HasSubstr("loaded in"));
}

TEST_F(IndexCommand, BuildsAgainWhenTheFastaChanges) {
    run();
    folder.write("sample.fasta", test::SyntheticSample(1, 31).fasta);
    EXPECT_THAT(run().out, ContainsRegex("proteins +31\n"));
}

TEST_F(IndexCommand, RebuildsAFileThatIsDamagedOrCutShort) {
    run();
    const std::filesystem::path file = cached_files().at(0);
    const std::string sound = test::read_whole_file(file);
    std::string flipped = sound;
    flipped[sound.size() / 2] ^= 1;
    for (const std::string& damaged :
         {flipped, sound.substr(0, sound.size() - 64), sound.substr(0, 5), std::string()}) {
        folder.write(file.lexically_relative(folder.path()).string(), damaged);
        EXPECT_THAT(run().err, HasSubstr("building it again"));
        EXPECT_TRUE(test::read_whole_file(file) == sound);
    }
}

TEST_F(IndexCommand, WarnsAndCarriesOnWhenTheCacheCannotBeWritten) {
    folder.write("cache", "a file where the folder should be");
    const test::Finished finished = run();
    EXPECT_THAT(finished.err, HasSubstr("XDG_CACHE_HOME"));
    EXPECT_THAT(finished.out, ContainsRegex("peptides +300\n"));
}

TEST_F(IndexCommand, CachesUnderTheHomeFolderByDefault) {
    EXPECT_THAT(test::run_ionpilot(arguments(), {"XDG_CACHE_HOME=", "HOME=" + folder.path().string()}).out,
                HasSubstr((folder / ".cache/ionpilot/").string()));
}

TEST_F(IndexCommand, LeavesOneSoundFileWhenProcessesBuildAtOnce) {
    folder.write("sample.fasta", test::SyntheticSample(1, 3000).fasta);
    test::ChildProcess first(arguments(), environment());
    test::ChildProcess second(arguments(), environment());
    EXPECT_EQ(first.wait().status, 0);
    EXPECT_EQ(second.wait().status, 0);
    EXPECT_EQ(cached_files().size(), 1);
    EXPECT_THAT(run().out, HasSubstr("loaded in"));
}

TEST_F(IndexCommand, NeedsAFastaFile) {
    const test::Finished finished = test::run_ionpilot({"index"});
    EXPECT_EQ(finished.status, 2);
    EXPECT_THAT(finished.err, HasSubstr("--fasta"));
}

}  // namespace
}  // namespace ionpilot
