#pragma once

#include <map>
#include <optional>
#include <random>
#include <span>

#include "core/snapshot/edge_cursor.h"
#include "tests/support/changes.h"

namespace twohop {

// TWOHOP_WINDOW_SEEDS asks for a longer search.
inline uint64_t WindowSeeds() {
  const char* wanted = secure_getenv("TWOHOP_WINDOW_SEEDS");
  return wanted != nullptr ? std::stoull(wanted) : 12;
}

// In an undirected graph the smaller id comes first.
using EdgeTimeMap = std::map<TextEdge, int64_t>;

inline EdgeTimeMap ExportedTimes(const Graph& graph) {
  EdgeCursor cursor(graph);
  EdgeCursor::Page page = cursor.Next(SIZE_MAX);
  EdgeTimeMap times;
  for (size_t i = 0; i < page.size(); ++i) {
    if (!graph.options().directed && page[i].first > page[i].second)
      std::swap(page[i].first, page[i].second);
    EXPECT_TRUE(times.emplace(page[i], cursor.times().at(i)).second);
  }
  return times;
}

// Gives the insertions times that rise by `seconds` over the stream, from `start`. Some are a
// little early, some very late, and some have none.
inline void AddMessyTimes(Changes& stream, int64_t start, int64_t seconds, uint64_t seed) {
  std::mt19937_64 random(seed);
  for (size_t i = 0; i < stream.size(); ++i) {
    if (stream[i].kind != Change::kInsert || random() % 8 == 0) continue;
    const int64_t now = start + seconds * static_cast<int64_t>(i) / std::ssize(stream);
    const auto lag = static_cast<int64_t>(random() % (random() % 8 == 0 ? seconds / 2 : 20));
    stream[i].time = now + 3 - lag;
  }
}

// A graph with a window, kept in the plainest way. It shares no code with the core.
class WindowModel {
 public:
  WindowModel(bool directed, const Window& window) : directed_(directed), window_(window) {}

  void set_window(const Window& window) {
    window_ = window;
    MoveClock(clock_);
  }

  // Applies a batch that a daemon received at `now`.
  void Apply(std::span<const Change> changes, int64_t now) {
    if (window_.clock == Window::Clock::kWall) MoveClock(now);
    for (const Change& change : changes) {
      const TextEdge edge = directed_ || change.u < change.v ? TextEdge(change.u, change.v)
                                                             : TextEdge(change.v, change.u);
      if (change.kind == Change::kDelete) {
        times_.erase(edge);
      } else if (change.kind == Change::kDeleteVertex) {
        std::erase_if(times_, [&](const auto& entry) {
          return entry.first.first == change.u || entry.first.second == change.u;
        });
      } else if (change.kind == Change::kInsert) {
        Insert(edge, change, now);
      }
    }
  }

  const EdgeTimeMap& times() const { return times_; }
  TextEdges AsEdges() const {
    TextEdges edges;
    for (const auto& [edge, time] : times_) edges.push_back(edge);
    return edges;
  }
  Model AsModel() const { return {directed_, AsEdges()}; }
  int64_t horizon() const { return horizon_; }
  uint64_t late() const { return late_; }

 private:
  void Insert(const TextEdge& edge, const Change& change, int64_t now) {
    const bool by_events = window_.clock == Window::Clock::kEvent;
    const int64_t untimed = by_events && clock_ > 0 ? clock_ : std::max(now, clock_);
    const int64_t time = change.time == kNoTime ? untimed : change.time;
    if (by_events && change.time != kNoTime) FollowEdge(change, std::min(time, now));
    if (time < horizon_) ++late_;
    if (time >= horizon_) times_[edge] = std::max(times_[edge], time);
  }

  void FollowEdge(const Change& edge, int64_t time) {
    const std::pair<TextEdge, int64_t> seen(std::minmax(edge.u, edge.v), time);
    const auto earlier = std::exchange(held_, std::nullopt);
    int64_t latest = time;
    if (time > clock_ + window_.seconds) {
      if (!earlier || earlier->first == seen.first) {
        held_ = seen;
        return;
      }
      latest = std::max(time, earlier->second);
      const int64_t earliest = std::min(time, earlier->second);
      time = latest - earliest > window_.seconds ? earliest : latest;
      if (seen.second > time) held_ = seen;
    }
    for (auto entry = times_.begin(); clock_ == 0 && entry != times_.end(); ++entry) {
      if (entry->second > latest) entry->second = time;
    }
    MoveClock(time);
  }

  void MoveClock(int64_t time) {
    clock_ = std::max(clock_, time);
    const int64_t start = clock_ - window_.seconds;
    if (start - start % window_.step <= horizon_) return;
    horizon_ = start - start % window_.step;
    std::erase_if(times_, [&](const auto& entry) { return entry.second < horizon_; });
  }

  bool directed_;
  Window window_;
  EdgeTimeMap times_;
  std::optional<std::pair<TextEdge, int64_t>> held_;
  int64_t clock_ = 0;
  int64_t horizon_ = 0;
  uint64_t late_ = 0;
};

}  // namespace twohop
