#include <atomic>
#include <thread>

#include <gmock/gmock.h>

#include "tests/support/changes.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

// The poll for cancellation runs while the query has let go of the graph. Each poll here deletes
// and adds leaves, so the hub's hash table shifts and is resized in the middle of its one search.
TEST(LongSearch, LetsChangesInWithinOneHubAndMissesNoEdgeThatStays) {
  constexpr uint64_t kLeaves = 1'500'000;
  constexpr uint64_t kPerPoll = 40'000;
  const auto graph = NewGraph({.directed = true, .registers = 64, .top_capacity = 1});
  EdgeBatch star;
  for (uint64_t leaf = 0; leaf < kLeaves; ++leaf) star.Add("hub", leaf).IgnoreError();
  ASSERT_EQ(graph->Apply(star)->inserted, kLeaves);

  uint64_t polls = 0;
  const auto change = [&] {
    if (++polls > 3) return false;
    EdgeBatch batch;
    for (uint64_t i = (polls - 1) * kPerPoll; i < polls * kPerPoll; ++i) {
      batch.Add("hub", 2 * kLeaves + 2 * i).IgnoreError();
      batch.Add("hub", 2 * kLeaves + 2 * i + 1).IgnoreError();
      batch.Delete("hub", 2 * kLeaves + 2 * i).IgnoreError();
    }
    return !graph->Apply(batch).ok();
  };
  const SizeAnswers sizes = *graph->Sizes(std::array<std::string_view, 1>{"hub"},
                                          {.mode = Mode::kExact, .cancelled = change});
  EXPECT_GE(polls, 2);
  EXPECT_FALSE(sizes.position.settled);
  // The leaves that were added after the search began are left out.
  EXPECT_EQ(sizes.answers[0]->size, kLeaves + 1);
}

// Neither the write nor the other read can finish unless the search lets go of the graph.
TEST(LongSearch, LetsAWriteAndAnotherReadFinishBeforeItDoes) {
  const auto graph = NewGraph({.registers = 64, .top_capacity = 100});
  Load(*graph, Stars(4, 200'000));
  Load(*graph, Clique(4, "hub"));
  std::atomic<bool> started = false;
  std::atomic<bool> others_finished = false;
  const std::jthread others([&] {
    started.wait(false);
    Load(*graph, TextEdges{{"new", "edge"}});
    others_finished = graph->Stats().vertices == 800'006;
  });
  const auto wait_for_them = [&] {
    started = true;
    started.notify_one();
    while (!others_finished) std::this_thread::yield();
    return false;
  };
  const SizeAnswers sizes = *graph->Sizes(std::array<std::string_view, 1>{"hub0"},
                                          {.mode = Mode::kExact, .cancelled = wait_for_them});
  EXPECT_TRUE(others_finished);
  EXPECT_EQ(sizes.answers[0]->size, 800'004);
  wait_for_them();
}

}  // namespace
}  // namespace twohop
