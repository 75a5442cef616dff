#include "server/kafka/merger.h"

#include <random>
#include <span>

#include <gmock/gmock.h>

#include "server/kafka/barrier_timer.h"
#include "server/kafka/tie_detector.h"

namespace twohop {
namespace {

using testing::ElementsAre;
using Topic = std::vector<std::vector<TopicMessage>>;
using Places = std::vector<std::pair<int, int64_t>>;

TopicMessage ChangeAt(int64_t timestamp) {
  return {.timestamp = timestamp, .content = SingleChanges(1)};
}

TopicMessage DeletionOfVersion1(int64_t timestamp) {
  EdgeBatch batch;
  EXPECT_TRUE(batch.Delete("a", "b").ok());
  return {.timestamp = timestamp, .content = batch, .version = 1, .writer = 1};
}

void Append(Topic& topic, size_t partition, TopicMessage message) {
  message.partition = static_cast<int>(partition);
  message.offset = std::ssize(topic[partition]);
  topic[partition].push_back(std::move(message));
}

// Returns the places of the changes in the order in which a replica applies them. Messages arrive
// at random, and the replica restarts from its position now and then. Whenever it waits at the end
// of the topic, it appends barriers, as a daemon does.
Places Replay(Topic& topic, std::mt19937_64& random) {
  TopicPosition position{.partitions = std::vector<PartitionPosition>(topic.size())};
  Places applied;
  for (int barriers = 0; barriers < 2;) {
    Merger merger(position, /*read_ahead_bytes=*/SIZE_MAX);
    std::vector<int64_t> added = position.Offsets();
    for (int step = 0; step < 400; ++step) {
      const size_t partition = std::min(random() % topic.size(), random() % topic.size());
      if (added[partition] < std::ssize(topic[partition]))
        merger.Add(topic[partition][added[partition]++]);
      while (const std::optional<TopicMessage> taken = merger.Take()) {
        position.partitions[taken->partition] = {.next = taken->offset + 1, .clock = taken->clock};
        if (taken->IsChange()) applied.emplace_back(taken->partition, taken->offset);
      }
      if (random() % 100 == 0) break;
    }
    if (!std::ranges::equal(added, topic, {}, {}, [](auto& all) { return std::ssize(all); }))
      continue;
    if (position.Offsets() == added) return applied;
    for (size_t i = 0; i < topic.size(); ++i) Append(topic, i, {.content = merger.NextBarrier()});
    ++barriers;
  }
  ADD_FAILURE() << "one set of barriers did not free every change";
  return applied;
}

TopicMessage AnyMessage(const Topic& topic, size_t partition, int64_t now,
                        std::mt19937_64& random) {
  const auto time = static_cast<int64_t>(now / 3 + random() % 6) - 1;
  const uint64_t kind = random() % 8;
  TopicMessage message = ChangeAt(random() % 400 == 0 ? INT64_MAX : time);
  if (kind == 0) message.content = Malformed();
  if (kind == 1 && partition == 0) message = DeletionOfVersion1(time);
  if (kind == 2 || kind == 3) {
    const auto offset = static_cast<int64_t>(random() % (topic[0].size() + 1)) - 1;
    message.content = Barrier{offset, kind == 2 ? time : 0};
  }
  return message;
}

TEST(Merger, GivesEveryReplicaOneOrderWhateverTheTimestampsArrivalsAndRestarts) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 150; ++trial) {
    Topic topic(1 + random() % 4);
    size_t changes = 0;
    for (int64_t now = 0; now < 50; ++now) {
      const size_t partition = random() % topic.size();
      TopicMessage message = AnyMessage(topic, partition, now, random);
      changes += message.IsChange() ? 1 : 0;
      Append(topic, partition, std::move(message));
    }
    const Places first = Replay(topic, random);
    EXPECT_EQ(first.size(), changes);
    for (int replica = 0; replica < 3; ++replica) ASSERT_EQ(Replay(topic, random), first);
  }
}

TEST(Merger, KeepsTheOrderOfOneProducerEvenBehindAnotherWhoseClockIsAhead) {
  std::mt19937_64 random(2);
  for (const bool skewed : {false, true}) {
    Topic topic(4);
    Places sent;
    if (skewed) {
      Append(topic, 2, ChangeAt(1'000'000));
      sent = Replay(topic, random);
    }
    for (int64_t now = 1; now < 80; ++now) {
      const size_t partition = random() % topic.size();
      sent.emplace_back(partition, topic[partition].size());
      Append(topic, partition, ChangeAt(now));
      if (random() % 10 == 0) Replay(topic, random);
    }
    EXPECT_EQ(Replay(topic, random), sent);
  }
}

TEST(Merger, PutsEachChangeAfterJustTheDeletionsOfVersion1ThatItsBarriersName) {
  std::mt19937_64 random(3);
  for (int trial = 0; trial < 40; ++trial) {
    Topic topic(1 + random() % 4);
    // For each change, how many messages of topic partition 0 its own topic partition has passed.
    std::vector<std::vector<int64_t>> passed(topic.size(), {0});
    for (int step = 0; step < 60; ++step) {
      const size_t partition = random() % topic.size();
      TopicMessage message = ChangeAt(static_cast<int64_t>(random() % 1000));
      int64_t next = partition == 0 ? passed[0].back() + 1 : passed[partition].back();
      if (random() % 3 == 0 && partition == 0) message = DeletionOfVersion1(message.timestamp);
      if (random() % 3 == 0 && partition > 0 && !topic[0].empty()) {
        const auto offset = static_cast<int64_t>(random() % topic[0].size());
        message.content = Barrier{offset};
        next = std::max(next, offset + 1);
      }
      passed[partition].push_back(next);
      Append(topic, partition, std::move(message));
    }
    int64_t deletions = 0;
    for (const auto& [partition, offset] : Replay(topic, random)) {
      const auto before = std::span(topic[0]).first(passed[partition][offset]);
      ASSERT_EQ(deletions, std::ranges::count_if(before, &TopicMessage::AwaitsBarriers));
      deletions += topic[partition][offset].AwaitsBarriers() ? 1 : 0;
    }
  }
}

TEST(Merger, OrdersADeletionOfEverythingAgainstAllPartitionsAndSaysWhichItAwaits) {
  EdgeBatch batch;
  ASSERT_TRUE(batch.DeleteAll().ok());
  Merger merger({.partitions = std::vector<PartitionPosition>(3)}, /*read_ahead_bytes=*/1);
  merger.Add({.timestamp = 20, .content = batch, .version = kMessageVersion});
  merger.Add({.partition = 1, .timestamp = 30, .content = SingleChanges(1)});
  EXPECT_FALSE(merger.Take());
  EXPECT_THAT(merger.Awaited(*merger.Waiting()), ElementsAre(2));
  EXPECT_EQ(merger.NextBarrier().clock, 31);
  EXPECT_FALSE(merger.HasRoom(0));

  merger.Add({.partition = 2, .timestamp = 10, .content = SingleChanges(1)});
  merger.Add({.partition = 2, .offset = 1, .content = merger.NextBarrier()});
  EXPECT_EQ(merger.Take()->partition, 2);
  EXPECT_TRUE(std::get<EdgeBatch>(merger.Take()->content).deletes_all());
  EXPECT_TRUE(merger.HasRoom(0));
}

TEST(BarrierTimer, WaitsUnlessItIsUrgentAndRepeatsLostBarriersEverMoreSlowly) {
  BarrierTimer timer(/*id=*/0);
  const auto is_due = [&](int64_t offset, int ms, bool urgent = false, uint64_t writer = 0) {
    const TopicMessage waiting{.offset = offset, .clock = offset, .writer = writer};
    return timer.IsDue(waiting, {.clock = offset + 1}, urgent,
                       BarrierTimer::Clock::time_point(std::chrono::milliseconds(ms)));
  };
  EXPECT_FALSE(is_due(1, 0));
  EXPECT_TRUE(is_due(1, 25));
  EXPECT_FALSE(is_due(1, 1000, /*urgent=*/true));
  EXPECT_TRUE(is_due(1, 1025));
  EXPECT_FALSE(is_due(1, 3000));
  EXPECT_TRUE(is_due(1, 3025));
  EXPECT_TRUE(is_due(2, 3026, /*urgent=*/true));
  EXPECT_FALSE(is_due(3, 4000, false, /*writer=*/7));
  EXPECT_FALSE(is_due(3, 4400, false, /*writer=*/7));
  EXPECT_TRUE(is_due(3, 4500, false, /*writer=*/7));
}

TEST(TieDetector, FindsOnlyOppositeChangesOfOneEdgeInOneMillisecondAndTwoPartitions) {
  const auto ties = [](bool directed, const TopicMessage& message, const SingleChange& change) {
    TieDetector detector(directed);
    EXPECT_FALSE(detector.Note({.timestamp = 5}, {ChangeKind::kInsert, "a", "b"}));
    return detector.Note(message, change).has_value();
  };
  const TopicMessage other{.partition = 1, .timestamp = 5};
  EXPECT_TRUE(ties(true, other, {ChangeKind::kDelete, "a", "b"}));
  EXPECT_TRUE(ties(false, other, {ChangeKind::kDelete, "b", "a"}));
  EXPECT_TRUE(ties(true, other, {ChangeKind::kDeleteVertex, "b", "b"}));
  EXPECT_FALSE(ties(true, other, {ChangeKind::kDeleteVertex, "c", "c"}));
  EXPECT_FALSE(ties(true, other, {ChangeKind::kDelete, "b", "a"}));
  EXPECT_FALSE(ties(true, other, {ChangeKind::kInsert, "a", "b"}));
  EXPECT_FALSE(ties(true, {.timestamp = 5}, {ChangeKind::kDelete, "a", "b"}));
  EXPECT_FALSE(ties(true, {.partition = 1, .timestamp = 6}, {ChangeKind::kDelete, "a", "b"}));
}

}  // namespace
}  // namespace twohop
