#include "formats/text.h"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "drivers/formats/samples.h"
#include "formats/text_stream.h"
#include "support/scratch_folder.h"

namespace ionpilot::test {
namespace {

using testing::HasSubstr;

using namespace std::string_view_literals;

TEST(Text, DropsByteOrderMarksEvenWhereFilesWereJoined) {
    EXPECT_EQ(decode_text("\xEF\xBB\xBF"
                          "a\n\xEF\xBB\xBF"
                          "b"),
              "a\nb");
}

TEST(Text, EndsEveryLineWithALineFeed) {
    EXPECT_EQ(decode_text("a\r\nb\rc\n\r\n\rd\r"), "a\nb\nc\n\n\nd\n");
}

TEST(Text, ReadsUtf16InEitherOrderWithOrWithoutAMark) {
    EXPECT_EQ(decode_text("\xFF\xFE\xB5\0s\0\r\0\n\0"sv), "µs\n");
    EXPECT_EQ(decode_text("\xFE\xFF\0\xB5\0s"sv), "µs");
    EXPECT_EQ(decode_text("m\0s\0"sv), "ms");
    EXPECT_EQ(decode_text("\0m\0s"sv), "ms");
    EXPECT_EQ(decode_text("\xFF\xFE\x3E\xD8\xEA\xDD"sv), "\U0001F9EA");
    EXPECT_EQ(decode_text("\xFF\xFE\x3E\xD8s\0"sv), "\uFFFDs");
}

TEST(Text, KeepsUtf8AndTakesOtherBytesAsWindows1252) {
    EXPECT_EQ(decode_text("5 µs – β"), "5 µs – β");
    EXPECT_EQ(decode_text("5 \xB5s \x96 caf\xE9"), "5 µs – café");
    EXPECT_EQ(decode_text("\xE0\x80\xAF"), "à€¯");  // An overlong "/".
}

RC_GTEST_PROP(Text, DoesNotDependOnWhereThePiecesEnd, ()) {
    const auto bytes = *rc::gen::container<std::string>(
        rc::gen::elementOf(std::string("a\r\n\0\xFF\xFE\xEF\xBB\xBF\xC2\xD8\xDC\xF0\x9F"sv)));
    const auto piece = *rc::gen::inRange<std::size_t>(1, 6);
    TextDecoder decoder;
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += piece) decoder.decode(bytes.substr(at, piece), text);
    decoder.finish(text);
    RC_ASSERT(text == decode_text(bytes));
}

TEST(Text, ReadsAFileOrSaysWhyNot) {
    const ScratchFolder folder;
    const auto refusal = [](const std::filesystem::path& path) {
        return refusal_of([&] { (void)read_text_file(path, 10); });
    };
    EXPECT_EQ(read_text_file(folder.write("wide", utf16("a = 1\r\n")), 10), "a = 1\n");
    EXPECT_EQ(read_text_file(folder.write("empty", ""), 10), "");
    EXPECT_THAT(refusal(folder / "absent"), HasSubstr("absent: cannot open: No such file"));
    EXPECT_THAT(refusal(folder.path()), HasSubstr("this is a folder"));
    EXPECT_THAT(refusal(folder.write("long", "12345678901")), HasSubstr("limit of 10 bytes"));
    EXPECT_THAT(refusal(folder.write("binary",
                                     "\x7F"
                                     "ELF\0\0"sv)),
                HasSubstr("not text"));
}

TEST(TextStream, GivesLinesLongerThanAPieceAndALastOneWithNoEnd) {
    const ScratchFolder folder;
    const std::string long_line(300'000, 'x');
    TextStream text(folder.write("lines", "a\n\n" + long_line + "\nb"));
    EXPECT_EQ(text.next_line(), "a");
    EXPECT_EQ(text.next_line(), "");
    EXPECT_TRUE(text.next_line() == long_line);
    EXPECT_EQ(text.next_line(), "b");
    EXPECT_EQ(text.line(), 4U);
    EXPECT_EQ(text.next_line(), std::nullopt);
}

TEST(TextStream, RefusesEndlessLinesAndGzipThatExpandsWithoutMeasure) {
    const ScratchFolder folder;
    const std::string member = gzipped(std::string(1 << 20, 'x'));
    std::string members;
    for (int i = 0; i < 70; ++i) members += member;
    const std::filesystem::path path = folder.write("huge", members);

    EXPECT_THAT(refusal_of([&] { (void)TextStream(path).next_line(); }),
                HasSubstr("huge:1: a line is longer"));
    const auto drain = [&] {
        for (TextStream text(path); text.fill();) text.consume(text.buffered().size());
    };
    EXPECT_THAT(refusal_of(drain), HasSubstr("expands more than 200 times"));
}

}  // namespace
}  // namespace ionpilot::test
