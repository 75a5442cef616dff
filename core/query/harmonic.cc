#include "core/query/harmonic.h"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>

#include "common/status.h"
#include "core/query/vertex_lists.h"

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

class ParallelSearch {
 public:
  // Vertices that are added after this are left out.
  explicit ParallelSearch(Query& query) : query_(&query), limit_(query.view().VertexLimit()) {}

  // Adds to sums[i] what sources[i] scores within `max_hops`.
  absl::Status Run(std::span<const Vertex> sources, uint64_t max_hops, std::span<double> sums) {
    if (seen_.size() == 0) TWOHOP_TRY(query_->ReserveMemory(MostBytes()));
    query_->WithoutLockIfLong(limit_, [&] {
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
    for (uint64_t hops = 1; hops <= max_hops && !frontier_.empty(); ++hops) {
      TWOHOP_ASSIGN(const CountBySearch found, hops < max_hops ? Hop() : LastHop(nearer));
      for (size_t i = 0; i < sums.size(); ++i) {
        sums[i] += static_cast<double>(found[i]) / static_cast<double>(hops);
        nearer[i] += found[i];
      }
    }
    return absl::OkStatus();
  }

 private:
  // Each of the two columns may be rounded up to whole huge pages.
  uint64_t MostBytes() const {
    const size_t column = limit_ * sizeof(Searches);
    return 3 * column + 2 * limit_ * sizeof(Vertex) + 2 * std::min(column, kHugePageBytes);
  }

  // Moves the frontier one hop on, and returns how many new vertices each search found.
  absl::StatusOr<CountBySearch> Hop() {
    TWOHOP_TRY(Expand([&](size_t y, Searches searches) {
      const Searches fresh = searches & ~seen_[y];
      if (fresh == 0) return;
      if (arriving_[y] == 0) reached_.push_back(static_cast<Vertex>(y));
      seen_[y] |= fresh;
      arriving_[y] |= fresh;
    }));
    CountBySearch found;
    query_->WithoutLockIfLong(4 * reached_.size(), [&] {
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
  absl::StatusOr<CountBySearch> LastHop(const CountBySearch& nearer) {
    TWOHOP_TRY(Expand([&](size_t y, Searches searches) { seen_[y] |= searches; }));
    CountBySearch found;
    query_->WithoutLockIfLong(limit_, [&] { found = CountBits({&seen_[0], limit_}); });
    for (size_t i = 0; i < found.size(); ++i) found[i] -= nearer[i];
    return found;
  }

  // Calls reach(y, searches) for each neighbour y of the frontier. An empty slot or a new vertex
  // comes as `limit_`, which every search has seen.
  template <typename Reach>
  absl::Status Expand(Reach reach) {
    constexpr size_t kLookahead = 4;
    const auto prefetch = [&](std::span<const Vertex> slots) {
      for (const Vertex y : slots) Prefetch(&seen_[std::min<size_t>(y, limit_)]);
    };
    // Reaching a vertex twice changes nothing, so a step can be run again.
    return query_->RunEach(frontier_.size(), {kSearchesAtOnce}, [&](size_t i) -> absl::Status {
      if (i + 4 * kLookahead < frontier_.size()) {
        query_->Ahead(frontier_[i + 4 * kLookahead]).PrefetchSize();
        query_->Ahead(frontier_[i + 2 * kLookahead]).PrefetchList();
        const NeighbourSet& soon = query_->Ahead(frontier_[i + kLookahead]).list(/*at_least=*/0);
        if (!soon.is_hub()) prefetch(soon.slots());
      }
      const uint32_t degree = query_->Ahead(frontier_[i]).size();
      TWOHOP_TRY(query_->Charge(degree));
      return query_->ReadNeighbours(frontier_[i], [&](std::span<const Vertex> slots) {
        if (degree >= NeighbourSet::kHubDegree) prefetch(slots);
        const Searches searches = searches_[i];
        const size_t limit = limit_;
        for (const Vertex y : slots) reach(std::min<size_t>(y, limit), searches);
      });
    });
  }

  Query* query_;
  size_t limit_;
  Column<Searches> seen_;        // By vertex: the searches that have reached it.
  Column<Searches> arriving_;    // By vertex: those that reached it in this hop.
  std::vector<Vertex> reached_;  // The vertices that any reached in this hop.
  std::vector<Vertex> frontier_;
  std::vector<Searches> searches_;  // Those that go on from each vertex of the frontier.
};

}  // namespace

absl::StatusOr<std::vector<double>> HarmonicCentralities(Query& query,
                                                         std::span<const Vertex> sources,
                                                         uint64_t max_hops) {
  std::vector<double> sums(sources.size());
  if (sources.empty()) return sums;
  TWOHOP_TRY(ListVertices(query).status());
  auto search = std::make_unique<ParallelSearch>(query);
  absl::Status status;
  for (size_t first = 0; first < sources.size() && status.ok(); first += kSearchesAtOnce) {
    const size_t count = std::min(kSearchesAtOnce, sources.size() - first);
    status =
        search->Run(sources.subspan(first, count), max_hops, std::span(sums).subspan(first, count));
  }
  // Giving the memory of a large search back takes milliseconds.
  query.WithoutLockIfLong(query.view().VertexLimit(), [&] { search.reset(); });
  TWOHOP_TRY(status);
  return sums;
}

}  // namespace twohop
