#include "core/traversal/parallel_search.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

namespace twohop {
namespace {

using Searches = uint64_t;  // One bit for each search that is running.
using CountBySearch = std::array<uint64_t, kSearchesAtOnce>;

// For each of the 64 bit positions, counts the words that have that bit set. Eight words of byte
// counters take 255 words at a time, so one addition serves eight positions.
CountBySearch CountBits(std::span<const Searches> words) {
  constexpr uint64_t kLowBitOfEachByte = 0x0101010101010101;
  CountBySearch counts{};
  for (size_t first = 0; first < words.size(); first += UINT8_MAX) {
    std::array<uint64_t, 8> bytes{};
    for (const Searches word :
         words.subspan(first, std::min<size_t>(UINT8_MAX, words.size() - first))) {
      for (size_t bit = 0; bit < 8; ++bit) bytes[bit] += word >> bit & kLowBitOfEachByte;
    }
    for (size_t i = 0; i < counts.size(); ++i) counts[i] += bytes[i % 8] >> (i / 8 * 8) & UINT8_MAX;
  }
  return counts;
}

class ParallelSearch : Traversal {
 public:
  // Vertices that are added after this are left out.
  explicit ParallelSearch(Query& query)
      : Traversal(query), limit_(query.Step([&] { return view().ListVertices(); })) {
    pacer().ReserveMemory(MostBytes());
  }
  // Giving the memory of a large search back takes milliseconds.
  ~ParallelSearch() {
    pacer().WithoutLockIfLong(limit_, [&] {
      seen_.Truncate(0);
      arriving_.Truncate(0);
      searches_ = std::vector<Searches>();
    });
  }

  // Searches from up to 64 sources, of which the first has the index `first`.
  void Run(std::span<const Vertex> sources, size_t first, uint64_t max_hops, TakeCount take) {
    if (!pacer().status().ok()) return;
    pacer().WithoutLockIfLong(limit_, [&] {
      // Filling both now also keeps their page faults from happening while the lock is held.
      for (Column<Searches>* column : {&seen_, &arriving_}) {
        column->Resize(limit_ + 1);
        std::fill_n(&(*column)[0], limit_, 0);
      }
      seen_[limit_] = ~Searches{0};
      reached_.reserve(limit_);
      frontier_.reserve(limit_);
      searches_.reserve(limit_);
    });
    frontier_.assign(sources.begin(), sources.end());
    searches_.clear();
    for (size_t i = 0; i < sources.size(); ++i) {
      searches_.push_back(seen_[sources[i]] = Searches{1} << i);
    }
    CountBySearch nearer;
    nearer.fill(1);
    for (uint64_t hops = 1; hops <= max_hops && !frontier_.empty() && pacer().status().ok();
         ++hops) {
      const CountBySearch found = hops < max_hops ? Hop() : LastHop(nearer);
      for (size_t i = 0; i < sources.size(); ++i) {
        take(first + i, hops, found[i]);
        nearer[i] += found[i];
      }
    }
  }

 private:
  // Each of the two columns may be rounded up to whole huge pages.
  uint64_t MostBytes() const {
    const size_t column = limit_ * sizeof(Searches);
    return 3 * column + 2 * limit_ * sizeof(Vertex) + 2 * std::min(column, kHugePageBytes);
  }

  // Moves the frontier one hop on, and returns how many new vertices each search found.
  CountBySearch Hop() {
    Expand([&](size_t y, Searches searches) {
      const Searches fresh = searches & ~seen_[y];
      if (fresh == 0) return;
      if (arriving_[y] == 0) reached_.push_back(static_cast<Vertex>(y));
      seen_[y] |= fresh;
      arriving_[y] |= fresh;
    });
    CountBySearch found;
    pacer().WithoutLockIfLong(4 * reached_.size(), [&] {
      frontier_.assign(reached_.begin(), reached_.end());
      // A large frontier is put in order of vertex, so that the next hop reads the store in order.
      if (frontier_.size() > limit_ / 64) {
        for (size_t y = 0, next = 0; next < frontier_.size(); ++y) {
          frontier_[next] = static_cast<Vertex>(y);
          next += arriving_[y] != 0 ? 1 : 0;
        }
      }
      reached_.clear();
      searches_.resize(frontier_.size());
      std::ranges::transform(frontier_, searches_.begin(),
                             [&](Vertex y) { return std::exchange(arriving_[y], 0); });
      found = CountBits(searches_);
    });
    return found;
  }

  // No frontier is needed after the last hop, so it sets bits without a branch and counts them all.
  CountBySearch LastHop(const CountBySearch& nearer) {
    Expand([&](size_t y, Searches searches) { seen_[y] |= searches; });
    CountBySearch found;
    pacer().WithoutLockIfLong(limit_, [&] { found = CountBits({&seen_[0], limit_}); });
    for (size_t i = 0; i < found.size(); ++i) found[i] -= nearer[i];
    return found;
  }

  // Calls reach(y, searches) for each neighbour y of the frontier. An empty slot or a new vertex
  // comes as `limit_`, which every search has seen.
  template <typename Reach>
  [[gnu::flatten]] void Expand(Reach reach) {
    constexpr size_t kLookahead = 4;
    const auto prefetch = [&](std::span<const Vertex> slots) {
      for (const Vertex y : slots) Prefetch(&seen_[std::min<size_t>(y, limit_)]);
    };
    // Reaching a vertex twice changes nothing, so a step can be run again.
    steps().Run(frontier_.size(), {.at_once = kSearchesAtOnce, .reads = Reads::kNothing},
                [&](size_t i) {
                  if (i + 4 * kLookahead < frontier_.size()) {
                    query().Stored(frontier_[i + 4 * kLookahead]).PrefetchSize();
                    query().Stored(frontier_[i + 2 * kLookahead]).PrefetchList();
                    const NeighbourSet& soon =
                        query().Stored(frontier_[i + kLookahead]).list(/*at_least=*/0);
                    if (!soon.is_hub()) prefetch(soon.slots());
                  }
                  const uint32_t degree = query().Ahead(frontier_[i]).size();
                  if (!query().Charge(degree)) return;
                  ReadSlots(frontier_[i], [&](std::span<const Vertex> slots) {
                    if (degree >= NeighbourSet::kHubDegree) prefetch(slots);
                    const Searches searches = searches_[i];
                    const size_t limit = limit_;
                    for (const Vertex y : slots) reach(std::min<size_t>(y, limit), searches);
                  });
                });
  }

  size_t limit_;
  Column<Searches> seen_;        // By vertex: the searches that have reached it.
  Column<Searches> arriving_;    // By vertex: those that reached it in this hop.
  std::vector<Vertex> reached_;  // The vertices that any reached in this hop.
  std::vector<Vertex> frontier_;
  std::vector<Searches> searches_;  // Those that go on from each vertex of the frontier.
};

}  // namespace

void CountByDistance(Query& query, std::span<const Vertex> sources, uint64_t max_hops,
                     TakeCount take) {
  if (sources.empty()) return;
  ParallelSearch search(query);
  for (size_t first = 0; first < sources.size(); first += kSearchesAtOnce) {
    const size_t count = std::min(kSearchesAtOnce, sources.size() - first);
    search.Run(sources.subspan(first, count), first, max_hops, take);
  }
}

}  // namespace twohop
