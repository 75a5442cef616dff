#include <gtest/gtest.h>

#include "core/query/peers.h"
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

TEST(Partitions, TogetherRankAndEstimateAsOneGraphAndEachStoresAShare) {
  for (const bool directed : {false, true}) {
    const Changes stream = MessyChanges(1500, 12'000, 3);
    GraphOptions options{.directed = directed, .registers = 64, .shards = 2, .top_capacity = 15};
    const auto whole = NewGraph(options);
    Load(*whole, std::span(stream).first(6000));

    LocalPeers peers;
    for (options.partitions = 4; options.partition < 4; ++options.partition) {
      // Any replica's snapshot can seed any partition.
      peers.graphs.push_back(CopyThroughSnapshot(*whole, options));
      Load(*peers.graphs.back(), std::span(stream).subspan(6000), 300);
      peers.graphs.back()->Settle();
      SetPeers(*peers.graphs.back(), peers);
    }
    Load(*whole, std::span(stream).subspan(6000));
    whole->Settle();

    const Model model = Survivors(directed, stream).AsModel();
    for (const auto& graph : peers.graphs) {
      EXPECT_TRUE(IsSettledCopyOf(*graph, model));
      EXPECT_EQ(graph->Sizes(model.Ids(), {Mode::kSketch})->answers,
                whole->Sizes(model.Ids(), {Mode::kSketch})->answers);
      EXPECT_LT(graph->Stats().shards[0].stored_sketches,
                whole->Stats().shards[0].stored_sketches / 2);
    }
  }
}

}  // namespace
}  // namespace twohop
