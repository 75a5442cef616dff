#include <array>
#include <string>

#include <gmock/gmock.h>

#include "common/flag_parser.h"
#include "common/secret_file.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;

std::string Widened(std::string_view ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

// `text` as several editors would save it.
std::array<std::string, 4> AsSaved(const std::string& text) {
  return {text, "\uFEFF" + text, "\xFF\xFE" + Widened(text, false),
          "\xFE\xFF" + Widened(text, true)};
}

// Returns the three flags' values in one text.
absl::StatusOr<std::string> ParseConfig(const std::string& bytes) {
  const TempDir temp;
  const std::string file = temp.Write("a.conf", bytes);
  Flags flags(Flags::Style::kDaemon, "test", "");
  bool directed = false;
  int seed = 0;
  std::string folder;
  flags.Switch("--directed", directed, "");
  flags.Number("--seed", seed, "");
  flags.Path("--data-dir", folder, "");
  const std::array arguments = {"test", "--config", file.c_str()};
  TWOHOP_TRY(flags.Parse(arguments.size(), arguments.data()).status());
  return fmt::format("{} {} {}", directed, seed, folder);
}

TEST(ConfigFile, IsReadHoweverItWasSaved) {
  for (const std::string& bytes :
       AsSaved("directed = true\r\n; note\r  seed=7, \r\n\n# note\ndata-dir = \"a b\" # note")) {
    EXPECT_EQ(ParseConfig(bytes).value_or("failed"), "true 7 a b");
  }
  EXPECT_EQ(ParseConfig("[default]\ndirected = false\n--seed = '3'").value_or(""), "false 3 ");
}

TEST(ConfigFile, ErrorsNameTheFileAndTheLine) {
  EXPECT_TRUE(Fails(ParseConfig("\nsead = 1\n"), kInvalid, "a.conf:2: expected 'flag = value'"));
  EXPECT_TRUE(Fails(ParseConfig("\rseed = x\r"), kInvalid, "a.conf:2: --seed: expected a whole"));
  EXPECT_TRUE(Fails(ParseConfig("directed = perhaps"), kInvalid, "a.conf:1: "));
  EXPECT_TRUE(Fails(ParseConfig("data-dir =\nseed = 1"), kInvalid, "a.conf:1: --data-dir: the"));
  EXPECT_TRUE(Fails(ParseConfig("[graph]\n"), kInvalid, "a.conf:1: "));
  EXPECT_TRUE(Fails(ParseConfig("\xFF\xFEs"), kInvalid, "a.conf is not text in UTF-8"));
  EXPECT_TRUE(Fails(ParseConfig(Widened("seed = 1", false)), kInvalid, "is not text in UTF-8"));
}

TEST(TokenFile, IsReadHoweverItWasSaved) {
  const TempDir temp;
  for (const std::string& bytes : AsSaved("# ours\r one \r\n\"two\",\n,\n'three'\nfo,\"ur")) {
    const auto tokens = ReadTokenFile(temp.Write("tokens", bytes));
    ASSERT_OK(tokens);
    EXPECT_THAT(*tokens, testing::ElementsAre("one", "two", "three", "fo,\"ur"));
  }
  EXPECT_TRUE(Fails(ReadTokenFile(temp.Write("tokens", "a\rb c")), kInvalid, "tokens:2: a token"));
}

}  // namespace
}  // namespace twohop
