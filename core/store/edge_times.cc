#include "core/store/edge_times.h"

#include <algorithm>
#include <utility>

namespace twohop {
namespace {

// A table is resized to be this many per cent full when it leaves the range around that.
constexpr size_t kFewestPercent = 62;
constexpr size_t kResizedPercent = 68;
constexpr size_t kMostPercent = 80;

}  // namespace

size_t EdgeTimes::Table::Probe(Arc edge, uint64_t hash) const {
  size_t i = Home(hash);
  while (slots[i].edge != edge && slots[i].time != kNever) i = Next(i);
  return i;
}

void EdgeTimes::Table::Put(size_t i, const Entry& entry) {
  slots[i] = entry;
  earliest_in_run[i / kRun] = std::min(earliest_in_run[i / kRun], entry.time);
  earliest = std::min(earliest, entry.time);
}

// Shifts back the later entries that a look-up could not find across the gap.
void EdgeTimes::Table::EraseAt(size_t i) {
  const auto distance = [&](size_t from, size_t to) {
    return to - from + (to < from ? slots.size() : 0);
  };
  for (size_t next = Next(i); slots[next].time != kNever; next = Next(next)) {
    if (distance(Home(HashOf(slots[next].edge)), next) >= distance(i, next))
      Put(std::exchange(i, next), slots[next]);
  }
  slots[i] = {};
  --used;
}

std::optional<EdgeTimes::Time> EdgeTimes::Find(Arc edge) const {
  const uint64_t hash = HashOf(edge);
  const Table& table = tables_[IndexOf(hash)];
  const Time time = table.used == 0 ? kNever : table.slots[table.Probe(edge, hash)].time;
  return time == kNever ? std::nullopt : std::optional(time);
}

void EdgeTimes::Note(Arc edge, Time time) {
  const uint64_t hash = HashOf(edge);
  Table& table = tables_[IndexOf(hash)];
  if (100 * table.used >= kMostPercent * table.slots.size()) Resize(table);
  const size_t i = table.Probe(edge, hash);
  if (table.slots[i].time != kNever) {
    table.slots[i].time = std::max(table.slots[i].time, time);
    return;
  }
  table.Put(i, {edge, time});
  ++table.used;
  ++size_;
}

std::optional<EdgeTimes::Time> EdgeTimes::Erase(Arc edge) {
  const uint64_t hash = HashOf(edge);
  Table& table = tables_[IndexOf(hash)];
  if (table.used == 0) return std::nullopt;
  const size_t i = table.Probe(edge, hash);
  const Time time = table.slots[i].time;
  if (time == kNever) return std::nullopt;
  table.EraseAt(i);
  --size_;
  return time;
}

void EdgeTimes::EraseIf(absl::FunctionRef<bool(Arc)> test) {
  std::vector<Arc> chosen;
  for (const Table& table : tables_) {
    for (const Entry& entry : table.slots) {
      if (entry.time != kNever && test(entry.edge)) chosen.push_back(entry.edge);
    }
  }
  for (const Arc edge : chosen) Erase(edge);
}

// An erasure moves entries only into the slot that is being read and those after it, or round the
// end of the table, where all have been read already.
void EdgeTimes::TakeBefore(Time horizon, size_t most, Scratch<Arc>& taken) {
  constexpr size_t kRunsAhead = 64;
  for (; next_table_ < kTables; ++next_table_, next_run_ = 0) {
    Table& table = tables_[next_table_];
    if (table.earliest >= horizon) continue;
    std::vector<Time>& runs = table.earliest_in_run;
    for (; next_run_ < runs.size(); ++next_run_) {
      if (const size_t soon = next_run_ + kRunsAhead; soon < runs.size() && runs[soon] < horizon)
        PrefetchStart(std::span(table.slots).subspan(soon * kRun, kRun));
      if (runs[next_run_] >= horizon) continue;
      if (taken.size() >= most) return;
      Time earliest = kNever;
      for (size_t i = next_run_ * kRun; i < (next_run_ + 1) * kRun; ++i) {
        for (; table.slots[i].time < horizon; --size_) {
          taken.Add(table.slots[i].edge);
          table.EraseAt(i);
        }
        earliest = std::min(earliest, table.slots[i].time);
      }
      runs[next_run_] = earliest;
    }
    table.earliest = std::ranges::min(runs);
  }
  next_table_ = 0;
}

bool EdgeTimes::ShrinkATable() {
  for (Table& table : tables_) {
    if (100 * (table.used + 2 * kRun) >= kFewestPercent * table.slots.size()) continue;
    Resize(table);
    return true;
  }
  return false;
}

void EdgeTimes::Resize(Table& table) {
  const size_t runs = 100 * table.used / kResizedPercent / kRun + 1;
  const Table old = std::exchange(table, {.slots = std::vector<Entry>(runs * kRun),
                                          .earliest_in_run = std::vector<Time>(runs, kNever),
                                          .used = table.used});
  slots_ += table.slots.size() - old.slots.size();
  for (const Entry& entry : old.slots) {
    if (entry.time != kNever) table.Put(table.Probe(entry.edge, HashOf(entry.edge)), entry);
  }
}

}  // namespace twohop
