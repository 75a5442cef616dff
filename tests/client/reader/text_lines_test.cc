#include "client/reader/text_lines.h"

#include <string>
#include <vector>

#include "tests/client/reader/reading.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

// Each line as "number:text".
absl::StatusOr<std::vector<std::string>> NumberedLines(std::string_view bytes) {
  const TempDir dir;
  std::vector<std::string> lines;
  absl::Status status =
      ForEachLine(dir.Write("ids", bytes), [&](std::string_view line, uint64_t number) {
        lines.push_back(std::to_string(number).append(":").append(line));
        return absl::OkStatus();
      });
  if (!status.ok()) return status;
  return lines;
}

TEST(TextLinesTest, LinesAreDecodedAndOtherwiseUntouched) {
  for (const std::string& bytes :
       {std::string("\uFEFF# é\n\n a\tb "), std::string("# \xE9\r\r a\tb \r"),
        Compressed("zstd", Utf16(u"\uFEFF# é\r\n\r\n a\tb \r\n"))}) {
    const auto lines = NumberedLines(bytes);
    ASSERT_OK(lines);
    EXPECT_THAT(*lines, testing::ElementsAre("1:# é", "2:", "3: a\tb "));
  }
}

TEST(TextLinesTest, UndecodableAndOverlongLinesAreRefused) {
  constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;
  EXPECT_TRUE(Fails(NumberedLines("é\n\xE9\n"), kInvalid, "ids:2: this line is not valid UTF-8"));
  EXPECT_TRUE(Fails(NumberedLines("a\n" + std::string(2 << 20, 'b')), kInvalid,
                    "ids:2: the line is longer"));
}

TEST(TextLinesTest, VisitorFailureStopsTheReading) {
  const TempDir dir;
  int visits = 0;
  const absl::Status status =
      ForEachLine(dir.Write("ids", "a\nb\n"), [&](std::string_view, uint64_t) {
        ++visits;
        return absl::AbortedError("enough");
      });
  EXPECT_EQ(status, absl::AbortedError("enough"));
  EXPECT_EQ(visits, 1);
}

}  // namespace
}  // namespace twohop
