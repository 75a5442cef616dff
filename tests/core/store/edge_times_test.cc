#include "core/store/edge_times.h"

#include <map>
#include <random>

#include <gmock/gmock.h>

namespace twohop {
namespace {

// The small tables have probe runs that wrap round, and the large ones are read in several parts.
TEST(EdgeTimes, GiveUpExactlyTheEdgesBeforeEachHorizonInSlices) {
  std::mt19937_64 random(1);
  for (const int edges_per_step : {300, 40'000}) {
    EdgeTimes times;
    std::map<std::pair<Vertex, Vertex>, EdgeTimes::Time> model;
    Scratch<Arc> taken;
    for (EdgeTimes::Time horizon = 1; horizon < 12; ++horizon) {
      for (int i = 0; i < edges_per_step; ++i) {
        const Arc edge{static_cast<Vertex>(random() % 1000), static_cast<Vertex>(random() % 1000)};
        const auto time = static_cast<EdgeTimes::Time>(horizon + random() % 9);
        times.Note(edge, time);
        EdgeTimes::Time& latest = model[{edge.tail, edge.head}];
        latest = std::max(latest, time);
      }
      constexpr size_t kMost = 100;
      do {
        taken.Clear();
        times.TakeBefore(horizon, kMost, taken);
        ASSERT_LT(taken.size(), 2 * kMost);
        for (const auto [tail, head] : taken.items()) {
          ASSERT_LT(model.at({tail, head}), horizon);
          model.erase({tail, head});
        }
      } while (taken.size() >= kMost);

      ASSERT_EQ(times.size(), model.size());
      for (const auto& [edge, time] : model) {
        ASSERT_GE(time, horizon);
        ASSERT_EQ(times.Find({edge.first, edge.second}), time);
      }
    }
  }
}

}  // namespace
}  // namespace twohop
