#include "chemistry/enzyme.h"

#include <string>

#include "support/input_error.h"

namespace ionpilot {
namespace {

std::string with_cuts(std::string_view enzyme_text, std::string_view sequence) {
    const Enzyme enzyme = Enzyme::parse(enzyme_text);
    std::string text(1, sequence[0]);
    for (std::size_t i = 1; i < sequence.size(); ++i) {
        if (enzyme.cuts_between(sequence[i - 1], sequence[i])) text += '|';
        text += sequence[i];
    }
    return text;
}

TEST(Enzyme, EachNamedOneCutsWhereItShould) {
    constexpr std::string_view sequence = "AKARPKPRADAEAFALPYA";
    EXPECT_EQ(with_cuts("trypsin", sequence), "AK|ARPKPR|ADAEAFALPYA");
    EXPECT_EQ(with_cuts("Trypsin/P", sequence), "AK|AR|PK|PR|ADAEAFALPYA");
    EXPECT_EQ(with_cuts("lysc", sequence), "AK|ARPKPRADAEAFALPYA");
    EXPECT_EQ(with_cuts("Arg-C", sequence), "AKARPKPR|ADAEAFALPYA");
    EXPECT_EQ(with_cuts("glu_c", sequence), "AKARPKPRAD|AE|AFALPYA");
    EXPECT_EQ(with_cuts("Asp-N", sequence), "AKARPKPRA|DAEAFALPYA");
    EXPECT_EQ(with_cuts("chymotrypsin", sequence), "AKARPKPRADAEAF|ALPY|A");
}

TEST(Enzyme, TakesAUsersRules) {
    EXPECT_EQ(with_cuts("[M]|[X], {A}|[D]", "AMADGDM"), "AM|ADG|DM");
}

TEST(Enzyme, RefusesWhatItCannotReadAndListsTheNames) {
    for (const char* text : {"pepsin", "", "[KR]", "[KR]|P", "[kr]|[X]", "[K]|[X],", "[]|[X]"}) {
        EXPECT_THAT([&] { (void)Enzyme::parse(text); }, test::refuses_with("chymotrypsin")) << text;
    }
}

}  // namespace
}  // namespace ionpilot
