#include "common/plain_number.h"

#include <string>

#include <gtest/gtest.h>

namespace twohop {
namespace {

TEST(PlainNumber, IsReadOnlyFromTheTextThatItPrintsAs) {
  const std::string digits = "1844674407370955161";
  EXPECT_EQ(AsPlainNumber(""), kNotPlain);
  EXPECT_EQ(AsPlainNumber(digits + "4"), UINT64_MAX - 1);
  EXPECT_EQ(AsPlainNumber(digits + "6"), kNotPlain);
  for (size_t size = 1; size <= digits.size(); ++size) {
    for (size_t at = 0; at < size; ++at) {
      for (int byte = 0; byte < 256; ++byte) {
        std::string id = digits.substr(0, size);
        id[at] = static_cast<char>(byte);
        const uint64_t number = std::strtoull(id.c_str(), nullptr, 10);
        ASSERT_EQ(AsPlainNumber(id), std::to_string(number) == id ? number : kNotPlain);
      }
    }
  }
}

}  // namespace
}  // namespace twohop
