#include "method/earlier_runs.h"

#include "support/input_error.h"

namespace ionpilot {
namespace {

TEST(EarlierRuns, GiveTheirAcceptedTargetsAndAMissingOneChangesNothing) {
    Method method = load_method("adaptive");
    carry_over(IONPILOT_SOURCE_DIR "/tests/daemon/method/earlier_run", method);
    EXPECT_THAT(method.acquisition.adaptive.known_peptides,
                testing::ElementsAre(KnownPeptide{1162.62339, 600.5}));
    EXPECT_THAT([&] { carry_over("no-such-run", method); }, test::refuses_with("no-such-run/psms.tsv"));
    EXPECT_EQ(method.earlier_runs.size(), 1);
}

}  // namespace
}  // namespace ionpilot
