#include <sys/stat.h>

#include <random>

#include "client/reader/edge_estimate.h"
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

TEST(EdgeEstimate, IsExactForSmallFiles) {
  const TempDir temp;
  const std::vector paths = {temp.Write("a", RandomEdgeLines(1000)), temp.Write("b", ""),
                             temp.Write("c", Compressed("xz", RandomEdgeLines(234)))};
  EXPECT_EQ(EstimateEdges(paths, {}), 1234);
}

TEST(EdgeEstimate, IsCloseForLargeFilesCompressedOrNot) {
  const TempDir temp;
  const std::string text = RandomEdgeLines(200'000);
  for (const std::string& bytes : {text, Compressed("gzip", text), Compressed("zstd", text)}) {
    const std::vector paths(5, temp.Write("edges", bytes));
    EXPECT_NEAR(static_cast<double>(EstimateEdges(paths, {})), 1e6, 2e5);
  }
}

TEST(EdgeEstimate, IsZeroIfAnyInputIsLiveOrAbsent) {
  const TempDir temp;
  const std::string pipe = temp.path() / "pipe";
  ASSERT_EQ(mkfifo(pipe.c_str(), S_IRWXU), 0);
  const std::string file = temp.Write("edges", "1 2\n");
  EXPECT_EQ(EstimateEdges(std::vector{file, pipe}, {}), 0);
  EXPECT_EQ(EstimateEdges(std::vector{file, file + ".absent"}, {}), 0);
}

}  // namespace
}  // namespace twohop
