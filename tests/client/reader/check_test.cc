#include <sys/stat.h>

#include <random>

#include "common/choices.h"
#include "tests/client/reader/reading.h"
#include "tests/support/files.h"

namespace twohop {
namespace {

std::string RandomEdgeLines(size_t edges) {
  std::mt19937_64 random(edges);
  std::string text;
  for (size_t i = 0; i < edges; ++i) {
    text.append(std::to_string(random() % 100'000)).append(" ");
    text.append(std::to_string(random() % 100'000)).append("\n");
  }
  return text;
}

TEST(CheckTest, EstimateIsExactForSmallFiles) {
  const TempDir temp;
  const std::vector paths = {temp.Write("a", RandomEdgeLines(1000)), temp.Write("b", ""),
                             temp.Write("c", Compressed("xz", RandomEdgeLines(234)))};
  EXPECT_EQ(CheckEdgeFiles(paths, {}).value(), 1234);
}

TEST(CheckTest, EstimateIsCloseForLargeFilesCompressedOrNot) {
  const TempDir temp;
  const std::string text = RandomEdgeLines(200'000);
  for (const std::string& bytes : {text, Compressed("gzip", text), Compressed("zstd", text)}) {
    const std::vector paths(5, temp.Write("edges", bytes));
    EXPECT_NEAR(static_cast<double>(CheckEdgeFiles(paths, {}).value()), 1e6, 2e5);
  }
}

TEST(CheckTest, EstimateIsZeroIfAnyInputIsLive) {
  const TempDir temp;
  const std::string pipe = temp.path() / "pipe";
  ASSERT_EQ(mkfifo(pipe.c_str(), S_IRWXU), 0);
  const std::string file = temp.Write("edges", "1 2\n");
  EXPECT_EQ(CheckEdgeFiles(std::vector{file, pipe}, {}).value(), 0);
}

TEST(CheckTest, StopInAnyFileComesBeforeAnythingIsSent) {
  const TempDir temp;
  const std::string good = temp.Write("good", RandomEdgeLines(200'000));
  const std::string late = "user,item\n" + Repeated("1,2\n", 200'000) + "2,3\n";
  for (const std::string& text : {std::string("x,y,z\nq,r,s\n"), late}) {
    const absl::Status stop =
        CheckEdgeFiles(std::vector{good, temp.Write("bad", text)}, {}).status();
    EXPECT_THAT(ChoicesIn(stop), testing::SizeIs(testing::Ge(2))) << stop;
  }
}

}  // namespace
}  // namespace twohop
