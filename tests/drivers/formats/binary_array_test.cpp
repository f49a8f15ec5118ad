#include "formats/binary_array.h"

#include <gmock/gmock.h>
#include <libmsnumpress/MSNumpress.hpp>
#include <rapidcheck/gtest.h>

#include "drivers/formats/samples.h"

namespace ionpilot::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

using Number = ArrayEncoding::Number;
using Numpress = ArrayEncoding::Numpress;
using Outcome = ArrayDecoder::Outcome;

class BinaryArray : public testing::Test {
protected:
    Outcome decode(std::string_view text, const ArrayEncoding& encoding) {
        return decoder.decode(text, encoding, max_values, values);
    }

    static constexpr std::size_t max_values = 1000;
    ArrayDecoder decoder;
    std::vector<double> values;
};

TEST_F(BinaryArray, DecodesWhatPythonsStructAndBase64Encode) {
    EXPECT_EQ(decode("AADAPwAAIMA=", {Number::float32}), Outcome::decoded);
    EXPECT_THAT(values, ElementsAre(1.5, -2.5));
    EXPECT_EQ(decode("\n  P/gAAA\r\n  AAAAA\n", {.number = Number::float64, .byte_order = std::endian::big}),
              Outcome::decoded);
    EXPECT_THAT(values, ElementsAre(1.5));
    EXPECT_EQ(decode("BwAAAP////8=", {Number::int32}), Outcome::decoded);
    EXPECT_THAT(values, ElementsAre(7, -1));
    EXPECT_EQ(decode("AAAAAAEAAAA=", {Number::int64}), Outcome::decoded);
    EXPECT_THAT(values, ElementsAre(4294967296.0));
}

RC_GTEST_FIXTURE_PROP(BinaryArray, ReturnsWhatWasPacked, (const std::vector<int>& numbers, bool zlib)) {
    const std::string bytes = bytes_of(numbers);
    RC_ASSERT(decode(base64(zlib ? zlib_compressed(bytes) : bytes),
                     {.number = Number::int32, .zlib = zlib}) == Outcome::decoded);
    RC_ASSERT(values == std::vector<double>(numbers.begin(), numbers.end()));
}

TEST_F(BinaryArray, DecodesNumpressOfEveryLengthUnderZlib) {
    namespace numpress = ms::numpress::MSNumpress;
    for (std::vector<double> given; given.size() < 6;
         given.push_back(100.0 + 37.0 * static_cast<double>(given.size()))) {
        std::string bytes(100, '\0');
        auto* out = reinterpret_cast<unsigned char*>(bytes.data());
        const auto expect = [&](Numpress kind, std::size_t size, double error) {
            EXPECT_EQ(
                decode(base64(zlib_compressed(bytes.substr(0, size))), {.numpress = kind, .zlib = true}),
                Outcome::decoded);
            EXPECT_THAT(values, Pointwise(DoubleNear(error), given));
        };
        expect(Numpress::linear, numpress::encodeLinear(given.data(), given.size(), out, 1e5), 1e-5);
        expect(Numpress::positive_integer, numpress::encodePic(given.data(), given.size(), out), 0);
        expect(Numpress::short_logged_float, numpress::encodeSlof(given.data(), given.size(), out, 1e4),
               0.02);
    }
}

RC_GTEST_FIXTURE_PROP(BinaryArray, GetsAtMostTwoNumpressValuesFromAnyByte, (const std::string& bytes)) {
    const Numpress kind =
        *rc::gen::element(Numpress::linear, Numpress::positive_integer, Numpress::short_logged_float);
    RC_ASSERT(decode(base64(bytes), {.numpress = kind}) != Outcome::too_long);
    RC_ASSERT(values.size() <= 2 * bytes.size());
}

TEST_F(BinaryArray, TellsDamageFromExcess) {
    const ArrayEncoding packed{.number = Number::float32, .zlib = true};
    EXPECT_EQ(decode("AAD?PwAAIMA=", {Number::float32}), Outcome::damaged);
    EXPECT_EQ(decode("AADAPw==AADAPw==", {Number::float32}), Outcome::damaged);
    EXPECT_EQ(decode("AADAPw==", {Number::float64}), Outcome::damaged);
    EXPECT_EQ(decode("AADAPw==", {Number::unstated}), Outcome::damaged);
    EXPECT_EQ(decode("AADAPw==", packed), Outcome::damaged);
    EXPECT_EQ(decode(base64(zlib_compressed(std::string(4 * max_values, '\0'))), packed), Outcome::decoded);
    EXPECT_EQ(decode(base64(zlib_compressed(std::string(4 * max_values + 4, '\0'))), packed),
              Outcome::too_long);
    EXPECT_EQ(decode(base64(zlib_compressed(std::string(1 << 20, '\0'))), packed), Outcome::too_long);
}

}  // namespace
}  // namespace ionpilot::test
