#include <gtest/gtest.h>

#include "core/query/peers.h"
#include "core/query/top_candidates.h"
#include "tests/support/changes.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

// The partitions of one graph, in one process.
class LocalPeers : public Peers {
 public:
  absl::StatusOr<PeerReply> Ask(int partition, const PeerRequest& request,
                                const std::function<bool()>& /*cancelled*/) override {
    return AnswerPeer(*graphs[partition], request);
  }

  std::vector<std::unique_ptr<Graph>> graphs;
};

TEST(Partitions, TogetherRankAndEstimateAsOneGraphAndStoreEachSketchOnce) {
  for (const bool directed : {false, true}) {
    const Changes stream = MessyChanges(2500, 80'000, 3);
    GraphOptions options{.directed = directed, .shards = 2, .top_capacity = 15};
    const auto whole = NewGraph(options);
    Load(*whole, std::span(stream).first(40'000));

    LocalPeers peers;
    for (options.partitions = 4; options.partition < 4; ++options.partition) {
      // Any replica's snapshot can seed any partition.
      peers.graphs.push_back(CopyThroughSnapshot(*whole, options));
      Load(*peers.graphs.back(), std::span(stream).subspan(40'000), 300);
      peers.graphs.back()->Settle();
      SetPeers(*peers.graphs.back(), peers);
    }
    Load(*whole, std::span(stream).subspan(40'000));
    whole->Settle();

    const Model model = Survivors(directed, stream).AsModel();
    ASSERT_FALSE(IsSmallGraph(GraphReader(*whole).store()));
    for (const auto& graph : peers.graphs) {
      EXPECT_TRUE(IsSettledCopyOf(*graph, model));
      EXPECT_EQ(graph->Sizes(model.Ids(), {Mode::kSketch})->answers,
                whole->Sizes(model.Ids(), {Mode::kSketch})->answers);
      const QueryOptions three_hops{.mode = Mode::kSketch, .set = Neighbourhood::kB3};
      EXPECT_EQ(graph->Sizes(model.Ids(), three_hops)->answers,
                whole->Sizes(model.Ids(), three_hops)->answers);
      EXPECT_EQ(graph->Top(10)->vertices, whole->Top(10)->vertices);
    }
    for (const std::string_view id : model.Ids()) {
      const auto copies = std::ranges::count_if(peers.graphs, [&](const auto& graph) {
        const GraphReader reader(*graph);
        return reader.store().state(*reader.store().Find(id)).stored();
      });
      EXPECT_LE(copies, 1) << id;
      EXPECT_TRUE(copies == 1 || model.Degree(id) < NeighbourSet::kHubDegree) << id;
    }
  }
}

}  // namespace
}  // namespace twohop
