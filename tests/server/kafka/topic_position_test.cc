#include "server/kafka/topic_position.h"

#include <absl/strings/escaping.h>
#include <gmock/gmock.h>

#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

// Snapshots hold these bytes, so every later release must read them.
TEST(TopicPosition, KeepsItsStoredEncoding) {
  const TopicPosition position{"t", {{}, {.next = 7, .last = MessageFingerprint{5, 0x1122}}}};
  const std::string bytes = position.Encode();
  EXPECT_EQ(absl::BytesToHexString(bytes),
            "010074"
            "0000000000000000ffffffffffffffff0000000000000000"
            "070000000000000005000000000000002211000000000000");
  EXPECT_EQ(TopicPosition::Decode(bytes).value(), position);
  EXPECT_TRUE(absl::IsDataLoss(TopicPosition::Decode(bytes.substr(0, 40)).status()));
}

TEST(TopicPosition, MatchesAnotherTopicOrPartitionCountOnlyWhenSalvaging) {
  TopicPosition position;
  ASSERT_OK(position.MatchTopic("t", 2, /*salvage=*/false));
  position.partitions[0].next = 7;
  EXPECT_TRUE(Fails(position.MatchTopic("u", 2, false), absl::StatusCode::kDataLoss, "t, not u"));
  EXPECT_TRUE(Fails(position.MatchTopic("t", 3, false), absl::StatusCode::kDataLoss, "now has 3"));
  ASSERT_OK(position.MatchTopic("t", 3, /*salvage=*/true));
  EXPECT_THAT(position.Offsets(), testing::ElementsAre(7, 0, 0));
  ASSERT_OK(position.MatchTopic("u", 1, /*salvage=*/true));
  EXPECT_EQ(position, (TopicPosition{"u", {{}}}));
}

}  // namespace
}  // namespace twohop
