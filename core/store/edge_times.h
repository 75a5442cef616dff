#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/functional/function_ref.h>

#include "core/memory/prefetch.h"
#include "core/memory/scratch.h"
#include "core/store/vertex.h"

namespace twohop {

// The latest time at which each of one shard's edges and self-loops was seen, in a graph with a
// window. It takes 15 to 20 bytes for each, however often they are seen, and nothing while empty.
//
// The entries are spread over hash tables of buckets, which grow one at a time. Each bucket knows a
// lower bound on its times, so expiry reads little but the buckets that it changes.
class EdgeTimes {
 public:
  using Time = uint32_t;
  static constexpr size_t kBytesPerEdge = 20;  // At most.

  void PrefetchFor(Arc edge) const {
    const uint64_t hash = HashOf(edge);
    const Table& table = tables_[IndexOf(hash)];
    if (table.buckets.empty()) return;
    const size_t home = table.Home(hash);
    Prefetch(&table.summaries[home]);
    PrefetchStart(std::span(table.buckets).subspan(home, 1));
  }

  std::optional<Time> Find(Arc edge) const;
  // Adds the edge, or raises its time.
  void Note(Arc edge, Time time);
  // Returns the time that it had.
  std::optional<Time> Erase(Arc edge);
  // Calls test(edge) once for each edge, and then erases those for which it was true.
  void EraseIf(absl::FunctionRef<bool(Arc)> test);
  // Gives `time` to each edge whose own is after `after`.
  void Redate(int64_t after, int64_t time);
  // Counts the edges, other than self-loops, from before `horizon`.
  uint64_t CountBefore(int64_t horizon) const;
  // Erases edges from before `horizon` and lists them, until `taken` has about `most`. Nothing else
  // may be added or erased until a call leaves fewer than that, which shows that none is left.
  void TakeBefore(Time horizon, size_t most, Scratch<Arc>& taken);
  // Shrinks one of the tables that are too large for their entries. Returns false if none is.
  bool ShrinkATable();

  size_t size() const { return size_; }
  size_t MemoryBytes() const { return buckets_ * (sizeof(Bucket) + sizeof(Summary)); }

 private:
  static constexpr size_t kTables = 64;
  static constexpr size_t kSlots = 16;
  static constexpr size_t kBucketsAtOnce = 128;
  static constexpr Time kNever = UINT32_MAX;  // The time of an empty slot.

  // Its entries are in its first slots.
  struct alignas(kCacheLineBytes) Bucket {
    Bucket();
    Arc edge(size_t slot) const { return {tails[slot], heads[slot]}; }
    // These two return a bit for each slot.
    uint32_t Holding(Arc edge) const;
    uint32_t Before(Time horizon) const;

    std::array<Vertex, kSlots> tails;
    std::array<Vertex, kSlots> heads;
    std::array<Time, kSlots> times;
  };
  struct Summary {
    Time earliest = kNever;  // A lower bound.
    uint32_t size : 5 = 0;
    // The entries that found the bucket full, and went on to the next. Without any, a look-up ends
    // here, so erasing moves nothing from one bucket to another.
    uint32_t passed : 27 = 0;
  };
  struct Place {
    size_t bucket;
    size_t slot;  // kSlots if the edge is not there.
  };

  struct Table {
    size_t Home(uint64_t hash) const { return Reduce(hash, buckets.size()); }
    size_t Next(size_t i) const { return i + 1 == buckets.size() ? 0 : i + 1; }
    Place Find(Arc edge, uint64_t hash) const;
    // Adds an edge that is not there.
    void Add(Arc edge, uint64_t hash, Time time);
    void EraseAt(Place place);
    void TakeFrom(size_t bucket, Time horizon, Scratch<Arc>& taken);
    // Calls visit(edge, time) for each entry.
    void ForEach(auto visit) const;

    std::vector<Bucket> buckets;
    std::vector<Summary> summaries;
    Time earliest = kNever;  // This too is a lower bound.
    size_t used = 0;
  };

  static uint64_t HashOf(Arc edge) { return Mix(uint64_t{edge.tail} << 32 | edge.head); }
  static size_t IndexOf(uint64_t hash) { return (hash >> 26) % kTables; }
  void Resize(Table& table);

  std::array<Table, kTables> tables_;
  size_t size_ = 0;
  size_t buckets_ = 0;
  // Where TakeBefore goes on.
  size_t next_table_ = 0;
  size_t next_bucket_ = 0;
};

}  // namespace twohop
