#include "core/query/harmonic.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/status.h"

namespace twohop {
namespace {

using Searches = uint64_t;  // One bit for each search that is running.
constexpr size_t kSearchesAtOnce = 64;
constexpr size_t kLongFrontier = 16'384;

// For each of the 64 bit positions, counts the added words that have that bit set. It is a binary
// counter in which every digit is a word, so all 64 counts advance at once.
class BitCounts {
 public:
  void Add(Searches carry) {
    for (size_t digit = 0; carry != 0; ++digit)
      carry &= std::exchange(digits_[digit], digits_[digit] ^ carry);
  }

  uint64_t operator[](size_t bit) const {
    uint64_t count = 0;
    for (size_t digit = 0; digit < digits_.size(); ++digit)
      count |= (digits_[digit] >> bit & 1) << digit;
    return count;
  }

 private:
  std::array<Searches, 32> digits_{};
};

class ParallelSearch {
 public:
  // Vertices that are added after this are left out.
  explicit ParallelSearch(Query& query) : query_(&query), limit_(query.store().VertexLimit()) {}

  absl::Status Run(std::span<const Vertex> sources, std::span<double> sums) {
    query_->WithoutLock([&] { marks_.assign(limit_, {}); });
    for (size_t i = 0; i < sources.size(); ++i) {
      marks_[sources[i]].seen = Searches{1} << i;
      frontier_.push_back({sources[i], Searches{1} << i});
    }
    for (uint64_t distance = 1; !frontier_.empty(); ++distance) {
      TWOHOP_TRY(Expand());
      BitCounts counts;
      if (reached_.size() < kLongFrontier) {
        Advance(counts);
      } else {
        query_->WithoutLock([&] { Advance(counts); });
      }
      for (size_t i = 0; i < sums.size(); ++i)
        sums[i] += static_cast<double>(counts[i]) / static_cast<double>(distance);
    }
    return absl::OkStatus();
  }

 private:
  struct Marks {
    Searches seen = 0;
    Searches arriving = 0;
  };
  struct Visit {
    Vertex vertex;
    Searches searches;
  };

  absl::Status Expand() {
    constexpr uint64_t kEntriesPerYield = 4096;
    constexpr size_t kLookahead = 8;
    const Store& store = query_->store();
    uint64_t entries = 0;
    for (size_t i = 0; i < frontier_.size(); ++i) {
      if (i + 2 * kLookahead < frontier_.size()) {
        Prefetch(&store.state(frontier_[i + 2 * kLookahead].vertex));
        PrefetchStart(store.state(frontier_[i + kLookahead].vertex).out.slots());
      }
      const NeighbourSet& neighbours = store.state(frontier_[i].vertex).out;
      for (const Vertex y : neighbours.slots()) Reach(y, frontier_[i].searches);
      entries += neighbours.size() + 1;
      if (entries < kEntriesPerYield && i + 1 < frontier_.size()) continue;
      TWOHOP_TRY(query_->Charge(std::exchange(entries, 0)));
      TWOHOP_TRY(query_->Yield());
    }
    return absl::OkStatus();
  }

  void Reach(Vertex y, Searches searches) {
    if (y >= limit_) return;
    Marks& marks = marks_[y];
    const Searches fresh = searches & ~marks.seen;
    if (fresh == 0) return;
    if (marks.arriving == 0) reached_.push_back(y);
    marks.seen |= fresh;
    marks.arriving |= fresh;
  }

  // Makes the vertices just reached the frontier, and counts them for each search.
  void Advance(BitCounts& counts) {
    frontier_.clear();
    for (const Vertex y : reached_) {
      frontier_.push_back({y, std::exchange(marks_[y].arriving, 0)});
      counts.Add(frontier_.back().searches);
    }
    reached_.clear();
  }

  Query* query_;
  size_t limit_;
  std::vector<Marks> marks_;
  std::vector<Visit> frontier_;
  std::vector<Vertex> reached_;
};

}  // namespace

absl::StatusOr<std::vector<double>> HarmonicCentralities(Query& query,
                                                         std::span<const Vertex> sources) {
  std::vector<double> sums(sources.size());
  ParallelSearch search(query);
  for (size_t first = 0; first < sources.size(); first += kSearchesAtOnce) {
    const size_t count = std::min(kSearchesAtOnce, sources.size() - first);
    TWOHOP_TRY(search.Run(sources.subspan(first, count), std::span(sums).subspan(first, count)));
  }
  return sums;
}

}  // namespace twohop
