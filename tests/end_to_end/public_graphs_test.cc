#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>
#include <gmock/gmock.h>

#include "tests/support/public_data.h"
#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

// The value of `key` in each of some JSON lines, whose strings need no escapes.
Arguments JsonColumn(const std::string& lines, const std::string& key) {
  Arguments values;
  for (const absl::string_view line : absl::StrSplit(lines, '\n', absl::SkipEmpty())) {
    absl::string_view rest = line.substr(line.find('"' + key + "\":") + key.size() + 3);
    const bool quoted = absl::ConsumePrefix(&rest, "\"");
    values.emplace_back(rest.substr(0, rest.find_first_of(quoted ? "\"" : ",}")));
  }
  return values;
}

void ExpectExactSizes(const RunningDaemon& daemon, const std::vector<Arguments>& rows) {
  std::string ids;
  for (const Arguments& row : rows) ids += row[0] + "\n";
  const std::string out = daemon.Cli({"--json", "size", "--mode=exact", "--from=-"}, ids).out;
  const Arguments degrees = JsonColumn(out, "degree");
  const Arguments sizes = JsonColumn(out, "size");
  ASSERT_EQ(sizes.size(), 5000);
  for (size_t i = 0; i < rows.size(); ++i) {
    ASSERT_EQ(std::stoi(degrees[i]) + 1, std::stoi(rows[i][1])) << rows[i][0];
    ASSERT_EQ(sizes[i], rows[i][2]) << rows[i][0];
  }
}

void ExpectExactJaccards(const RunningDaemon& daemon, const std::vector<Arguments>& rows) {
  std::string pairs;
  for (const Arguments& row : rows) pairs += row[0] + "\t" + row[1] + "\n";
  const Arguments jaccards = JsonColumn(
      daemon.Cli({"--json", "jaccard", "--mode=exact", "--from=-"}, pairs).out, "jaccard");
  ASSERT_EQ(jaccards.size(), 1000);
  for (size_t i = 0; i < rows.size(); ++i)
    ASSERT_NEAR(std::stod(jaccards[i]), std::stod(rows[i][2]), 1e-6);
}

// Vertices that tie may come in another order there, so this compares the scores rank by rank.
void ExpectExactTop(const RunningDaemon& daemon, const std::vector<Arguments>& rows) {
  const Outcome top = daemon.Cli({"--json", "top", "100", "--mode=exact"});
  const Arguments ids = JsonColumn(top.out, "vertex");
  const Arguments scores = JsonColumn(top.out, "score");
  ASSERT_EQ(scores.size(), 100);
  for (size_t i = 0; i < rows.size(); ++i) {
    ASSERT_EQ(std::stod(scores[i]), std::stod(rows[i][1])) << "rank " << i + 1;
    if (rows[i][1] == rows.back()[1]) continue;
    EXPECT_THAT(ids, testing::Contains(rows[i][0]));
  }
}

TEST(PublicGraphs, GiveTheirCountsAndExactAnswersThroughTheDaemonAndTheCli) {
  if (!PublicDataDir()) GTEST_SKIP() << "TWOHOP_TEST_DATA is not set";
  for (const PublicGraph& graph : PublicGraphs()) {
    SCOPED_TRACE(graph.name);
    const TempDir data;
    const RunningDaemon daemon(
        {"--data-dir", data.path(), graph.directed ? "--directed" : "--directed=false"});
    ASSERT_EQ(daemon.Cli({"ingest", graph.Path()}).code, 0);
    EXPECT_THAT(daemon.Cli({"--json", "stats"}).out,
                testing::StartsWith(
                    absl::StrFormat(R"({"vertices":%d,"edges":%d,)", graph.vertices, graph.edges)));
    ExpectExactSizes(daemon, graph.Exact("sizes"));
    ExpectExactJaccards(daemon, graph.Exact("jaccard"));
    ExpectExactTop(daemon, graph.Exact("top"));
  }
}

}  // namespace
}  // namespace twohop
