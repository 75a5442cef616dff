#include "core/ranking/top_heap.h"

#include <map>
#include <random>

#include <gmock/gmock.h>

namespace twohop {
namespace {

// Half of the ids agree in their first eight bytes, so that ties need a look at the whole id.
class TopHeapOfFive : public testing::Test {
 protected:
  static constexpr Vertex kVertices = 40;

  TopHeapOfFive() {
    store.Reserve(kVertices);
    for (Vertex v = 0; v < kVertices; ++v) {
      const std::string id = (v % 2 == 0 ? "the same start " : "") + std::to_string(v * 7 % 41);
      store.AddVertex(0, Key::Of(id));
    }
  }

  RankEntry Entry(Vertex v) { return {scores[v], store.shard(0).dictionary.IdPrefix(v), v}; }
  std::vector<Vertex> BestFirst(std::vector<Vertex> vertices, size_t count) {
    std::ranges::sort(vertices, [&](Vertex a, Vertex b) {
      return scores[a] != scores[b] ? scores[a] > scores[b] : store.Id(a) < store.Id(b);
    });
    vertices.resize(std::min(count, vertices.size()));
    return vertices;
  }
  std::vector<Vertex> BestMembers(size_t count) {
    std::vector<Vertex> members;
    for (const RankEntry& member : heap.members()) {
      EXPECT_EQ(member.score, scores[member.vertex]);
      members.push_back(member.vertex);
    }
    return BestFirst(members, count);
  }
  std::vector<Vertex> BestByScan(size_t count) {
    std::vector<Vertex> all;
    all.reserve(scores.size());
    for (const auto& [v, score] : scores) all.push_back(v);
    return BestFirst(all, count);
  }

  Store store{GraphOptions{}};
  TopHeap heap{store, 5};
  std::map<Vertex, DoubledScore> scores;
  std::mt19937_64 random{1};
};

TEST_F(TopHeapOfFive, HoldsTheBestWithTiesByIdWhileScoresOnlyRise) {
  for (int step = 0; step < 2000; ++step) {
    const auto v = static_cast<Vertex>(random() % kVertices);
    scores[v] += random() % 2;
    heap.Offer(Entry(v));
    ASSERT_EQ(BestMembers(5), BestByScan(5)) << step;
  }
  EXPECT_EQ(heap.falls(), 0);
  EXPECT_EQ(heap.min_score(), scores[BestByScan(5).back()]);
}

TEST_F(TopHeapOfFive, IsRightDownToItsCutoffAfterFallsAndWholeAgainOnceReopened) {
  int times_short = 0;
  for (int step = 1; step <= 4000; ++step) {
    const auto v = static_cast<Vertex>(random() % kVertices);
    if (random() % 10 == 0) {
      heap.Remove(v);
      scores.erase(v);
    } else {
      scores[v] = random() % 12;
      heap.Update(Entry(v));
    }
    const std::optional<Cutoff> cutoff = heap.cutoff();
    const size_t certain = cutoff ? heap.MembersDownTo(*cutoff) : 5;
    times_short += certain < 5 ? 1 : 0;
    ASSERT_EQ(BestMembers(certain), BestByScan(certain)) << step;
    if (step % 100 > 0) continue;
    heap.Reopen(5);
    for (const auto& [vertex, score] : scores) heap.Offer(Entry(vertex));
    ASSERT_EQ(heap.MembersDownTo(heap.cutoff().value()), 5);
    ASSERT_EQ(BestMembers(5), BestByScan(5)) << step;
  }
  EXPECT_GT(times_short, 100);
}

}  // namespace
}  // namespace twohop
