#include "core/store/neighbour_set.h"

#include <numeric>
#include <random>
#include <set>

#include <gmock/gmock.h>

namespace twohop {
namespace {

std::vector<Vertex> MembersOf(const NeighbourSet& set) {
  std::vector<Vertex> members;
  set.ForEach([&](Vertex v) { members.push_back(v); });
  return members;
}

// The size rises and falls through the inline form, the list and several sizes of hash table.
TEST(NeighbourSet, AgreesWithAStandardSetAsItGrowsAndShrinks) {
  std::mt19937_64 random(1);
  BlockPool pool;
  NeighbourSet set;
  std::set<Vertex> model;
  for (const size_t goal : {3, 0, 4, 2, 63, 65, 62, 700, 20, 3000, 40, 0}) {
    while (model.size() != goal) {
      auto v = static_cast<Vertex>(random() % 5000);
      if ((model.size() < goal) == (random() % 4 > 0)) {
        ASSERT_EQ(set.Insert(v, pool), model.insert(v).second);
      } else {
        if (const auto next = model.lower_bound(v); next != model.end() && v % 8 > 0) v = *next;
        ASSERT_EQ(set.Erase(v, pool), model.erase(v) == 1);
      }
      ASSERT_EQ(set.size(), model.size());
      ASSERT_EQ(set.is_hub(), model.size() >= NeighbourSet::kHubDegree);
      ASSERT_LE(set.slots().size(), 8 * model.size());
    }
    std::vector<Vertex> members = MembersOf(set);
    std::ranges::sort(members);
    EXPECT_EQ(members, std::vector(model.begin(), model.end()));
    for (Vertex v = 0; v < 5000; ++v) ASSERT_EQ(set.Contains(v), model.contains(v)) << v;
  }
}

TEST(NeighbourSet, ReadInSlicesGivesEveryNeighbourThatStaysHoweverTheRestChange) {
  std::mt19937_64 random(1);
  for (Vertex trial = 0; trial < 150; ++trial) {
    // The set starts nearly full, so probe runs are long and a few insertions resize it.
    BlockPool pool;
    NeighbourSet set;
    const Vertex first = trial * 10'000;
    for (Vertex v = first; v < first + 3050; ++v) set.Insert(v, pool);
    std::set<Vertex> visited;
    for (NeighbourSet::Cursor cursor; !cursor.done;) {
      set.VisitSlice(cursor, [&](auto slots) { visited.insert(slots.begin(), slots.end()); });
      for (int change = 0; change < 600; ++change) {
        const Vertex odd = first + 2 * static_cast<Vertex>(random() % 3050) + 1;
        trial % 3 == 0 ? set.Insert(odd, pool) : set.Erase(odd, pool);
      }
    }
    for (Vertex v = first; v < first + 3050; v += 2) ASSERT_TRUE(visited.contains(v)) << v;
  }
}

// A vertex's delta is its last few neighbours, so it depends on this.
TEST(NeighbourSet, KeepsTheOrderOfArrivalUntilItIsAHub) {
  BlockPool pool;
  NeighbourSet set;
  std::vector<Vertex> expected;
  for (Vertex v = NeighbourSet::kHubDegree - 1; v > 0; --v) {
    set.Insert(v * 7, pool);
    expected.push_back(v * 7);
    ASSERT_EQ(MembersOf(set), expected);
  }
  while (!expected.empty()) {
    const Vertex middle = expected[expected.size() / 2];
    set.Erase(middle, pool);
    std::erase(expected, middle);
    ASSERT_EQ(MembersOf(set), expected);
  }
}

TEST(NeighbourSet, IsAssignedAtAnySizeAndReportsARepeatedVertex) {
  BlockPool pool;
  Scratch<Vertex> buffer;
  for (const size_t size : {2, 3, 4, 63, 64, 96, 97}) {
    std::vector<Vertex> vertices(size);
    std::iota(vertices.begin(), vertices.end(), 10);
    NeighbourSet set;
    EXPECT_TRUE(set.Assign(vertices, pool));
    const std::span<Vertex> copy = set.CopyTo(buffer);
    EXPECT_TRUE(std::ranges::is_permutation(copy, vertices)) << size;
    EXPECT_TRUE(set.Insert(1, pool));
    EXPECT_FALSE(set.Insert(10, pool));

    vertices.back() = vertices.front();
    EXPECT_FALSE(NeighbourSet().Assign(vertices, pool)) << size;
  }
}

}  // namespace
}  // namespace twohop
