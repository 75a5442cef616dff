#include <gtest/gtest.h>

#include "server/kafka/topic_message.h"
#include "server/write/batch_decoder.h"
#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

TEST(SplitRequest, KeepsTheChangesAndTheirOrderWithinTheLimit) {
  const Changes changes = MessyChanges(200, 2000, 1);
  const auto graph = NewGraph({});
  const std::vector<std::string> parts = SplitRequest(RequestOf(changes), 1000).value();
  for (const std::string& part : parts) {
    EXPECT_LE(part.size(), 1000);
    ASSERT_OK(graph->Apply(DecodeBatch(part, SIZE_MAX).value()));
  }
  EXPECT_LT(parts.size(), RequestOf(changes).size() / 700);
  EXPECT_EQ(graph->Stats().edge_counts, Survivors(false, changes).counts());
}

TEST(SplitRequest, MakesAnEmptyRequestRecognisableAsProtobuf) {
  const TopicMessage::Content content = TopicMessage::Decode(0, SplitRequest("", 1000)->at(0));
  EXPECT_EQ(std::get<EdgeBatch>(content).size(), 0);
}

}  // namespace
}  // namespace twohop
