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
  const TopicMessage::Content content = TopicMessage::Decode(SplitRequest("", 1000)->at(0));
  EXPECT_EQ(std::get<EdgeBatch>(content).size(), 0);
}

// A request to delete everything is such a field, with no edges.
TEST(SplitRequest, KeepsAFieldThatIsNoColumnInTheFirstPartOnly) {
  const std::string field_99 = "\x98\x06\x01";
  for (const size_t changes : {0, 500}) {
    const std::string request =
        field_99 + (changes > 0 ? RequestOf(MessyChanges(200, changes, 1)) : "");
    const std::vector<std::string> parts = SplitRequest(request, 1000).value();
    ASSERT_EQ(parts.size() > 1, changes > 0);
    for (const std::string& part : parts) {
      v1::IngestRequest parsed;
      ASSERT_TRUE(part.starts_with('\x0a') && parsed.ParseFromString(part));
      EXPECT_EQ(v1::IngestRequest::GetReflection()->GetUnknownFields(parsed).field_count(),
                &part == parts.data() ? 1 : 0);
    }
  }
}

}  // namespace
}  // namespace twohop
