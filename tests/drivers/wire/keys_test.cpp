#include "wire/keys.h"

#include <gmock/gmock.h>

#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace ionpilot {
namespace {

// The client's test keys of zmq_curve(7).
const KeyPair published_keys{"Yne@$w-vo<fVvi]a<NY6T1ed:M$fCG*[IaLV{hID",
                             "D:)Q[IlAW!ahhC2ac:9*A}h:p?([4%wOTJ%JR%cs"};

TEST(Certificate, IsReadAsWeWriteItAndAsWindowsSavesIt) {
    const test::ScratchFolder folder;
    EXPECT_EQ(read_key_pair(folder.write("a.key", certificate_text(published_keys))).secret_key,
              published_keys.secret_key);
    const std::string saved = "\xEF\xBB\xBF# public-key = none\r\nmetadata\r\ncurve\r\n\tPublic-Key='" +
                              published_keys.public_key + "' # ours\r\n";
    EXPECT_EQ(read_public_key(folder.write("a.pub", saved)), published_keys.public_key);
    EXPECT_THAT(read_public_keys({{folder.path()}}), testing::ElementsAre(published_keys.public_key));
}

TEST(Certificate, ThatCannotServeIsRefusedWithItsCause) {
    const test::ScratchFolder folder;
    const auto reading = [&](const std::string& text) {
        return [path = folder.write("k", text)] { std::ignore = read_key_pair(path); };
    };
    EXPECT_THAT(reading(certificate_text({published_keys.public_key})),
                test::refuses_with("a public key only"));
    EXPECT_THAT(reading(certificate_text({published_keys.public_key, generate_key_pair().secret_key})),
                test::refuses_with("not a pair"));
    EXPECT_THAT(reading(certificate_text({"short"})),
                test::refuses_with("k:3: the key is not 40 characters"));
    EXPECT_THAT(reading(certificate_text(published_keys) + certificate_text(published_keys)),
                test::refuses_with("k:7: a second key"));
    EXPECT_THAT(reading("ssh-ed25519 AAAA"), test::refuses_with("holds no public-key"));
    EXPECT_THAT([&] { std::ignore = read_public_keys({{folder.path()}}); },
                test::refuses_with("no .pub file"));
}

}  // namespace
}  // namespace ionpilot
