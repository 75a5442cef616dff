#include "server/kafka/pending_acks.h"

#include <gmock/gmock.h>

namespace twohop {
namespace {

TEST(PendingAcks, AreSentInOrderWithTheCountsOfAllTheirMessages) {
  PendingAcks acks;
  std::vector<uint64_t> inserted;
  const auto record = [&](const auto& ack) { inserted.push_back(ack->counts.inserted); };
  const uint64_t first = acks.Add(2, record);
  const uint64_t second = acks.Add(1, record);
  acks.OnApplied(second, {.counts = {.inserted = 5}});
  acks.OnApplied(first, {.counts = {.inserted = 1}});
  acks.OnApplied(0, {.counts = {.inserted = 100}});  // Another producer's message.
  EXPECT_THAT(inserted, testing::IsEmpty());
  acks.OnApplied(first, {.counts = {.inserted = 2}});
  EXPECT_THAT(inserted, testing::ElementsAre(3, 5));
}

TEST(PendingAcks, ThatHaveFailedAreNotAnsweredAgainWhenTheirBatchArrives) {
  PendingAcks acks;
  std::vector<bool> outcomes;
  const auto record = [&](const auto& ack) { outcomes.push_back(ack.ok()); };
  const uint64_t failed = acks.Add(1, record);
  acks.FailAll(absl::UnavailableError("no broker"));
  const uint64_t later = acks.Add(1, record);
  EXPECT_FALSE(acks.IsPending(failed));
  acks.OnApplied(failed, {});
  EXPECT_TRUE(acks.IsPending(later));
  acks.OnApplied(later, {});
  EXPECT_THAT(outcomes, testing::ElementsAre(false, true));
}

}  // namespace
}  // namespace twohop
