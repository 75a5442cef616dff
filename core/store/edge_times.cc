#include "core/store/edge_times.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace twohop {
namespace {

// A table is resized to be this many per cent full when it leaves the range around that.
constexpr size_t kFewestPercent = 63;
constexpr size_t kResizedPercent = 68;
constexpr size_t kMostPercent = 80;

using FourSlots = uint32_t __attribute__((vector_size(16)));

FourSlots FourAt(const uint32_t& first) {
  FourSlots four;
  std::memcpy(&four, &first, sizeof(four));
  return four;
}

// Returns a bit for each of sixteen slots, given test(first) for four at a time, with no branch.
uint32_t BitsWhere(auto test) {
  FourSlots bits{};
  for (uint32_t i = 0; i < 16; i += 4)
    bits |= std::bit_cast<FourSlots>(test(i)) & FourSlots{1, 2, 4, 8} << i;
  return bits[0] | bits[1] | bits[2] | bits[3];
}

}  // namespace

EdgeTimes::Bucket::Bucket() {  // NOLINT(cppcoreguidelines-pro-type-member-init)
  tails.fill(kNoVertex);
  heads.fill(kNoVertex);
  times.fill(kNever);
}

uint32_t EdgeTimes::Bucket::Holding(Arc edge) const {
  return BitsWhere(
      [&](size_t i) { return (FourAt(tails[i]) == edge.tail) & (FourAt(heads[i]) == edge.head); });
}

uint32_t EdgeTimes::Bucket::Before(Time horizon) const {
  return BitsWhere([&](size_t i) { return FourAt(times[i]) < horizon; });
}

// In a small table every bucket may have been passed, so the search also ends after one lap.
EdgeTimes::Place EdgeTimes::Table::Find(Arc edge, uint64_t hash) const {
  size_t i = Home(hash);
  for (size_t left = buckets.size(); left > 0; --left, i = Next(i)) {
    if (const uint32_t found = buckets[i].Holding(edge))
      return {i, static_cast<size_t>(std::countr_zero(found))};
    if (summaries[i].passed == 0) break;
  }
  return {i, kSlots};
}

void EdgeTimes::Table::Add(Arc edge, uint64_t hash, Time time) {
  size_t i = Home(hash);
  for (; summaries[i].size == kSlots; i = Next(i)) ++summaries[i].passed;
  const size_t slot = summaries[i].size++;
  buckets[i].tails[slot] = edge.tail;
  buckets[i].heads[slot] = edge.head;
  buckets[i].times[slot] = time;
  summaries[i].earliest = std::min(summaries[i].earliest, time);
  earliest = std::min(earliest, time);
  ++used;
}

void EdgeTimes::Table::EraseAt(Place place) {
  Bucket& bucket = buckets[place.bucket];
  for (size_t i = Home(HashOf(bucket.edge(place.slot))); i != place.bucket; i = Next(i))
    --summaries[i].passed;
  const size_t last = --summaries[place.bucket].size;
  for (std::array<uint32_t, kSlots>* column : {&bucket.tails, &bucket.heads, &bucket.times}) {
    (*column)[place.slot] = (*column)[last];
    (*column)[last] = UINT32_MAX;
  }
  --used;
}

void EdgeTimes::Table::TakeFrom(size_t bucket, Time horizon, Scratch<Arc>& taken) {
  Time least = kNever;
  for (const Time time : buckets[bucket].times) least = std::min(least, time - horizon);
  // The differences wrap round, which passes over the entries that go.
  summaries[bucket].earliest = least + horizon >= horizon ? least + horizon : kNever;
  for (uint32_t due = buckets[bucket].Before(horizon); due != 0; due -= std::bit_floor(due)) {
    const size_t slot = std::bit_width(due) - 1;
    taken.Add(buckets[bucket].edge(slot));
    EraseAt({bucket, slot});
  }
}

void EdgeTimes::Table::ForEach(auto visit) const {
  for (size_t i = 0; i < buckets.size(); ++i) {
    for (size_t slot = 0; slot < summaries[i].size; ++slot)
      visit(buckets[i].edge(slot), buckets[i].times[slot]);
  }
}

std::optional<EdgeTimes::Time> EdgeTimes::Find(Arc edge) const {
  const uint64_t hash = HashOf(edge);
  const Table& table = tables_[IndexOf(hash)];
  const auto [bucket, slot] = table.Find(edge, hash);
  return slot == kSlots ? std::nullopt : std::optional(table.buckets[bucket].times[slot]);
}

void EdgeTimes::Note(Arc edge, Time time) {
  const uint64_t hash = HashOf(edge);
  Table& table = tables_[IndexOf(hash)];
  if (const auto [bucket, slot] = table.Find(edge, hash); slot != kSlots) {
    table.buckets[bucket].times[slot] = std::max(table.buckets[bucket].times[slot], time);
    return;
  }
  if (100 * table.used >= kMostPercent * kSlots * table.buckets.size()) Resize(table);
  table.Add(edge, hash, time);
  ++size_;
}

std::optional<EdgeTimes::Time> EdgeTimes::Erase(Arc edge) {
  const uint64_t hash = HashOf(edge);
  Table& table = tables_[IndexOf(hash)];
  const Place place = table.Find(edge, hash);
  if (place.slot == kSlots) return std::nullopt;
  const Time time = table.buckets[place.bucket].times[place.slot];
  table.EraseAt(place);
  --size_;
  return time;
}

void EdgeTimes::EraseIf(absl::FunctionRef<bool(Arc)> test) {
  std::vector<Arc> chosen;
  for (const Table& table : tables_) {
    table.ForEach([&](Arc edge, Time /*time*/) {
      if (test(edge)) chosen.push_back(edge);
    });
  }
  for (const Arc edge : chosen) Erase(edge);
}

void EdgeTimes::Redate(int64_t after, int64_t time) {
  for (Table& table : tables_) {
    for (size_t i = 0; i < table.buckets.size(); ++i) {
      Summary& summary = table.summaries[i];
      for (Time& own : std::span(table.buckets[i].times).first(summary.size)) {
        if (std::cmp_greater(own, after)) own = static_cast<Time>(time);
        summary.earliest = std::min(summary.earliest, own);
      }
      table.earliest = std::min(table.earliest, summary.earliest);
    }
  }
}

uint64_t EdgeTimes::CountBefore(int64_t horizon) const {
  uint64_t count = 0;
  for (const Table& table : tables_) {
    table.ForEach([&](Arc edge, Time time) {
      count += std::cmp_less(time, horizon) && edge.tail != edge.head ? 1 : 0;
    });
  }
  return count;
}

void EdgeTimes::TakeBefore(Time horizon, size_t most, Scratch<Arc>& taken) {
  for (; next_table_ < kTables; ++next_table_, next_bucket_ = 0) {
    Table& table = tables_[next_table_];
    if (table.earliest >= horizon) continue;
    while (next_bucket_ < table.buckets.size()) {
      std::array<size_t, kBucketsAtOnce> due;
      size_t count = 0;
      for (const size_t end = std::min(next_bucket_ + kBucketsAtOnce, table.buckets.size());
           next_bucket_ < end; ++next_bucket_) {
        due[count] = next_bucket_;
        count += table.summaries[next_bucket_].earliest < horizon ? 1 : 0;
      }
      for (const size_t i : std::span(due).first(count))
        PrefetchStart(std::span(table.buckets).subspan(i, 1));
      for (const size_t i : std::span(due).first(count)) {
        if (taken.size() >= most) {
          next_bucket_ = i;
          return;
        }
        const size_t used = table.used;
        table.TakeFrom(i, horizon, taken);
        size_ -= used - table.used;
      }
    }
    table.earliest = kNever;
    for (const Summary& summary : table.summaries)
      table.earliest = std::min(table.earliest, summary.earliest);
  }
  next_table_ = 0;
}

bool EdgeTimes::ShrinkATable() {
  for (Table& table : tables_) {
    if (100 * (table.used + 2 * kSlots) >= kFewestPercent * kSlots * table.buckets.size()) continue;
    Resize(table);
    return true;
  }
  return false;
}

void EdgeTimes::Resize(Table& table) {
  const size_t buckets = 100 * table.used / kResizedPercent / kSlots + 1;
  const Table old =
      std::exchange(table, {std::vector<Bucket>(buckets), std::vector<Summary>(buckets)});
  buckets_ += buckets - old.buckets.size();
  old.ForEach([&](Arc edge, Time time) { table.Add(edge, HashOf(edge), time); });
}

}  // namespace twohop
