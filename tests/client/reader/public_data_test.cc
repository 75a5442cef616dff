#include <algorithm>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tests/client/reader/reading.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

// Counts distinct vertices, and distinct edges that are not self-loops.
class GraphCounter : public RecordingSink {
 public:
  explicit GraphCounter(bool directed) : directed_(directed) {}

  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    uint64_t u = Number(source);
    uint64_t v = Number(target);
    if (!directed_ && u > v) std::swap(u, v);
    if (u != v) edges_.push_back(u << 32 | v);
    return absl::OkStatus();
  }

  size_t CountVertices() const { return numbers_.size(); }
  size_t CountEdges() {
    std::ranges::sort(edges_);
    return edges_.size() - std::ranges::unique(edges_).size();
  }

 private:
  uint64_t Number(std::string_view id) {
    return numbers_.try_emplace(std::string(id), numbers_.size()).first->second;
  }

  bool directed_;
  std::unordered_map<std::string, uint64_t> numbers_;
  std::vector<uint64_t> edges_;
};

class PublicDataTest : public testing::Test {
 protected:
  void SetUp() override {
    if (!PublicDataDir()) GTEST_SKIP() << "TWOHOP_TEST_DATA is not set";
  }

  static void ExpectCounts(const char* file, size_t vertices, size_t edges,
                           const ReadOptions& options = {}) {
    SCOPED_TRACE(file);
    GraphCounter counter(options.directed);
    EXPECT_OK(counter.Read(*PublicDataDir() / file, options).summary);
    EXPECT_EQ(counter.CountVertices(), vertices);
    EXPECT_EQ(counter.CountEdges(), edges);
  }
};

TEST_F(PublicDataTest, GraphsHaveTheirKnownCounts) {
  ExpectCounts("graphs/lkml.txt.gz", 27'927, 237'131, {.directed = true});
  ExpectCounts("graphs/fb-wosn.txt.gz", 60'730, 606'175);
  ExpectCounts("graphs/mathoverflow.txt.gz", 24'818, 187'986);
  ExpectCounts("graphs/notredame.txt.gz", 325'729, 1'090'108);
  ExpectCounts("graphs/marvel.csv", 19'090, 96'104);
}

TEST_F(PublicDataTest, OrdinaryFormsNeedNoOptions) {
  ExpectCounts("forms/wiki-Vote.txt", 7'115, 100'762);
  ExpectCounts("forms/out.moreno_crime_crime", 1'380, 1'476);
  ExpectCounts("forms/email-dnc.edges", 1'891, 4'384);
  ExpectCounts("forms/soc-dolphins.mtx", 62, 159);
  ExpectCounts("forms/dolphins.net", 62, 159);
  ExpectCounts("forms/openflights_usa.edges.gz", 546, 2'781);
  ExpectCounts("forms/poetry-little-review-edges.csv", 391, 2'426);
  ExpectCounts("forms/stock_industry.csv", 2'952, 2'908);
  ExpectCounts("forms/air-routes-latest-edges.csv", 3'742, 32'496);
  ExpectCounts("forms/person_knows_person_0_0.csv", 184, 825);
}

TEST_F(PublicDataTest, AmbiguousFormsNameTheOptionThatSettlesThem) {
  EXPECT_TRUE(Refuses(RecordingSink().Read(*PublicDataDir() / "forms/liens.csv"), "--columns"));
  ExpectCounts("forms/liens.csv", 850, 791, {.columns = {{"1", "3"}}, .header = true});

  EXPECT_TRUE(
      Refuses(RecordingSink().Read(*PublicDataDir() / "forms/aristas.csv"), "pass --header"));
  ExpectCounts("forms/aristas.csv", 99, 101, {.header = true});
}

}  // namespace
}  // namespace twohop
