#include "core/update/resolver.h"

#include <algorithm>
#include <array>

namespace twohop {

size_t Resolver::GroupOf(uint32_t degree) {
  static constexpr auto kTable = [] {
    std::array<uint8_t, kGroupsFrom.back() + 1> table{};
    for (uint8_t group = 0; group < kGroups; ++group)
      std::fill(table.begin() + kGroupsFrom[group], table.end(), group);
    return table;
  }();
  return kTable[std::min(degree, kGroupsFrom.back())];
}

void Resolver::FindOwnEndpoints(std::span<const uint64_t> words) {
  if (vertices_.size() < words.size()) {
    endpoint_buffer_.resize(words.size());
    unknown_.resize(words.size());
    lookups_.resize(words.size());
    owners_.resize(words.size());
    vertices_.resize(words.size());
  }
  const Layout layout = store_->layout();
  const int shard = own_->index;
  size_t count = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    const int owner = layout.OwnerOf(words[i]);
    owners_[i] = static_cast<uint16_t>(owner);
    endpoint_buffer_[count] = static_cast<uint32_t>(i);
    count += owner == shard ? 1 : 0;
  }
  own_endpoints_ = {endpoint_buffer_.data(), count};
}

std::span<const uint32_t> Resolver::FindSmallNumbers(std::span<const uint64_t> words) {
  const SmallNumbers& small = store_->small_numbers();
  Vertex* const vertices = vertices_.data();
  uint32_t* const unknown = unknown_.data();
  size_t count = 0;
  Pipeline(
      own_endpoints_, [&](uint32_t i) { Prefetch(&small[words[i]]); },
      [&](uint32_t i) {
        const Vertex v = vertices[i] = small[words[i]];
        unknown[count] = i;
        count += v == kNoVertex ? 1 : 0;
      });
  return {unknown, count};
}

[[gnu::flatten]] void Resolver::Resolve(const Endpoints& endpoints) {
  FindOwnEndpoints(endpoints.words());
  const std::span<const uint32_t> unknown = FindSmallNumbers(endpoints.words());
  const Dictionary& dictionary = own_->dictionary;
  const std::span<Dictionary::Lookup> lookups(lookups_.data(), unknown.size());
  for (size_t i = 0; i < unknown.size(); ++i)
    lookups[i] = dictionary.LookupOf(endpoints[unknown[i]]);

  const Layout layout = store_->layout();
  const int shard = own_->index;
  SmallNumbers& small = store_->small_numbers();
  const uint32_t* endpoint = unknown.data();
  Pipeline(
      lookups, [&](Dictionary::Lookup lookup) { dictionary.PrefetchSlot(lookup); },
      [&](Dictionary::Lookup& lookup) { dictionary.Guess(lookup); },
      [&](Dictionary::Lookup lookup) { dictionary.PrefetchText(lookup); },
      [&](Dictionary::Lookup lookup) {
        const uint32_t i = *endpoint++;
        const Key key = endpoints[i];
        // It may have come earlier in this round.
        vertices_[i] = small[key.word];
        if (vertices_[i] != kNoVertex) return;
        const Row row = dictionary.Find(lookup, key);
        vertices_[i] =
            row != kNoVertex ? layout.VertexAt(shard, row) : store_->AddVertex(shard, key);
        small.Set(key.word, vertices_[i]);
      });
}

[[gnu::flatten]] std::span<const HalfEdge> Resolver::NextHalfEdges(
    std::span<const Resolver* const> all) {
  const Layout layout = store_->layout();
  const size_t count = std::min(own_endpoints_.size(), kHalfEdgesAtOnce);
  HalfEdge* const first = half_edges_.data();
  std::array<HalfEdge*, kGroups> ends;
  for (size_t group = 0; group < kGroups; ++group) ends[group] = first + group * count;
  const Vertex* const vertices = vertices_.data();
  const uint32_t source_parity = own_->reversed ? 1 : 0;
  Pipeline(
      own_endpoints_.first(count),
      [&](uint32_t i) { Prefetch(&own_->states[layout.RowOf(vertices[i])]); },
      [&](uint32_t i) {
        const Row row = layout.RowOf(vertices[i]);
        const Vertex other = VertexAt(i ^ 1, all);
        *ends[GroupOf(own_->states[row].out.size())]++ = {row, other, i % 2 == source_parity};
      });
  own_endpoints_ = own_endpoints_.subspan(count);
  for (size_t group = 1; group < kGroups; ++group)
    ends[0] = std::move(first + group * count, ends[group], ends[0]);
  return {first, count};
}

}  // namespace twohop
