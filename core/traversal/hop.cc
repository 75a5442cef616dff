#include "core/traversal/hop.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/store/occupied_slots.h"
#include "core/traversal/vertex_set.h"

namespace twohop {

// Giving back the memory of a large hop takes milliseconds.
Hop::~Hop() {
  pacer().WithoutLockIfLong(steps_.size() / 64, [&] {
    steps_.Take();
    sources_.Take();
    reached_.Take();
    numbering_ = {};
    std::exchange(weights_, {});
  });
}

void Hop::Spread(std::vector<Source> sources, Side side, Limits limits) {
  if (steps().HasMissed()) return;
  uint64_t edges = 0;
  double weight = 0;
  pacer().WithoutLockIfLong(sources.size(), [&] {
    for (const Source& source : sources) {
      edges += source.degree;
      entries_ += std::min<uint64_t>(source.degree, limits.entries_of_one_list);
      weight += source.weight;
    }
    std::ranges::make_heap(sources, std::less());
  });
  entries_ = std::min(entries_, limits.entries);
  complete_ = entries_ == edges;
  const size_t most_read = std::min<uint64_t>(entries_, sources.size());
  if (!query().Charge(entries_) || !sources_.MakeRoom(most_read) || !ends_.MakeRoom(most_read) ||
      !steps_.MakeRoom(std::min(4 * entries_, entries_ + 2 * NeighbourSet::kSliceSlots))) {
    return;
  }

  double passed_on = 0;
  for (uint64_t left = entries_; left > 0 && pacer().YieldAfter(8);) {
    std::ranges::pop_heap(sources, std::less());
    const Source source = sources.back();
    sources.pop_back();
    if (!sources.empty()) query().Stored(sources.front().vertex, side).PrefetchList();
    const uint64_t most = std::min({left, uint64_t{source.degree}, limits.entries_of_one_list});
    Read(source, side, most);
    EndSource(source, most);
    passed_on += source.weight * static_cast<double>(most) / source.degree;
    left -= most;
  }
  if (!complete_ && weight > 0) coverage_ = std::min(passed_on / weight, 1.0);
  AddUp();
}

// A list that is read in slices gives its first few neighbours again at the end. If it changes
// meanwhile, any of them may come twice.
void Hop::Read(const Source& source, Side side, uint64_t most) {
  std::vector<Vertex>& read = steps_.items();
  const size_t first = read.size();
  const bool whole = most == source.degree;
  if (whole) most = query().Neighbours(source.vertex, side).size();
  const uint64_t version = query().version();
  size_t slices = 0;
  for (NeighbourSet::Cursor cursor; !cursor.done && !WasDeleted(source.vertex); ++slices) {
    const NeighbourSet& list =
        query().Neighbours(source.vertex, side).list(static_cast<uint32_t>(most));
    const size_t slots = list.VisitSlice(cursor, [&](std::span<const Vertex> slice) {
      const size_t before = read.size();
      read.insert(read.end(), slice.begin(), slice.end());
      if (list.is_hub()) read.resize(before + CopyOccupied(slice, read.data() + before).size());
    });
    if (!pacer().YieldAfter(slots / 4) || (!whole && read.size() - first >= most))
      cursor.done = true;
  }
  const bool changed = slices > 1 && query().version() != version;
  if (changed) {
    VertexSet seen(query());
    pacer().WithoutLockIfLong(read.size() - first, [&] {
      const auto repeats = std::ranges::remove_if(std::span(read).subspan(first),
                                                  [&](Vertex x) { return !seen.Add(x); });
      read.resize(read.size() - repeats.size());
    });
  }
  if (!changed || !whole) read.resize(std::min<uint64_t>(read.size(), first + most));
}

void Hop::EndSource(const Source& source, uint64_t degree) {
  sources_.Add(source);
  ends_.Add(static_cast<uint32_t>(steps_.size()));
  total_weight_ += source.weight * static_cast<double>(degree);
}

void Hop::Gather(std::vector<Source> sources, std::vector<Source> targets, Side back) {
  Hop backwards(query());
  backwards.Spread(std::move(targets), back, {UINT64_MAX});
  entries_ = backwards.entries();
  List<Vertex> vertices(query());
  if (!vertices.MakeRoom(sources.size()) || !sources_.MakeRoom(sources.size()) ||
      !ends_.MakeRoom(sources.size()) || !steps_.MakeRoom(backwards.steps_.size())) {
    return;
  }
  pacer().WithoutLockIfLong(16 * sources.size(), [&] {
    std::ranges::sort(sources, [](const Source& a, const Source& b) { return b < a; });
    for (const Source& source : sources) vertices.Add(source.vertex);
  });
  const Arrivals arrivals = backwards.ArrivalsAt(vertices.items());
  pacer().WithoutLockIfLong(sources.size() + entries_, [&] {
    for (size_t i = 0; i < sources.size(); ++i) {
      for (const uint32_t target : arrivals[i]) steps_.Add(backwards.sources()[target].vertex);
      EndSource(sources[i], sources[i].degree);
    }
  });
  AddUp();
}

void Hop::AddUp() {
  const uint64_t limit = view().VertexLimit();
  if (!pacer().ReserveMemory(Numbering::MostBytes(steps_.size(), limit, sizeof(double))) ||
      !reached_.MakeRoom(std::min<uint64_t>(limit, steps_.size()) + 1)) {
    return;
  }
  pacer().WithoutLockIfLong(steps_.size() / 4, [&] {
    numbering_.Renumber(steps_.items(), limit);
    weights_.assign(numbering_.size(), 0);
    const uint32_t* step = steps_.items().data();
    for (size_t i = 0; i < sources_.size(); ++i) {
      const double weight = sources()[i].weight;
      for (const uint32_t* end = steps_.items().data() + ends_.items()[i]; step != end; ++step)
        weights_[*step] += weight;
    }
    // Writing each vertex and keeping only some takes no branch.
    std::vector<Reached>& reached = reached_.items();
    reached.resize(std::min(weights_.size(), steps_.size()) + 1);
    size_t count = 0;
    for (uint32_t number = 0; number < weights_.size(); ++number) {
      reached[count] = {numbering_.VertexAt(number), weights_[number]};
      count += static_cast<size_t>(weights_[number] > 0);
    }
    reached.resize(count);
  });
}

double Hop::WeightOf(Vertex v) const {
  const uint32_t number = numbering_.NumberOf(v);
  return number < weights_.size() ? weights_[number] : 0;
}

Hop::Arrivals Hop::ArrivalsAt(std::span<const Vertex> targets) const {
  Arrivals arrivals;
  const uint64_t words = weights_.size() + 3 * steps_.size() + 2 * targets.size();
  if (weights_.empty() || targets.empty() || !pacer().ReserveMemory(words * sizeof(uint32_t)))
    return arrivals;
  pacer().WithoutLockIfLong(words / 16, [&] {
    std::vector<uint32_t> target_at(weights_.size());  // By number, from 1.
    for (uint32_t i = 0; i < targets.size(); ++i) {
      if (WeightOf(targets[i]) > 0) target_at[numbering_.NumberOf(targets[i])] = i + 1;
    }
    std::vector<std::array<uint32_t, 2>> hits(steps_.size() + 1);  // A target and a source.
    size_t count = 0;
    for (uint32_t source = 0, step = 0; source < ends_.size(); ++source) {
      for (const uint32_t end = ends_.items()[source]; step < end; ++step) {
        const uint32_t target = target_at[steps_.items()[step]];
        hits[count] = {target, source};
        count += static_cast<size_t>(target != 0);
      }
    }
    hits.resize(count);
    // This is a counting sort, which leaves each start where the next target's was.
    arrivals.starts.resize(targets.size() + 2);
    for (const auto& [target, source] : hits) ++arrivals.starts[target + 1];
    std::partial_sum(arrivals.starts.begin(), arrivals.starts.end(), arrivals.starts.begin());
    arrivals.sources.resize(count);
    for (const auto& [target, source] : hits) arrivals.sources[arrivals.starts[target]++] = source;
  });
  return arrivals;
}

}  // namespace twohop
