#include "core/update/resolver.h"

#include <algorithm>
#include <array>

namespace twohop {

void Resolver::FindOwnEndpoints(std::span<const uint64_t> words) {
  if (vertices_.size() < words.size()) {
    endpoint_buffer_.resize(words.size());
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

[[gnu::flatten]] void Resolver::Resolve(const Endpoints& endpoints) {
  const std::span<const uint64_t> words = endpoints.words();
  FindOwnEndpoints(words);
  const Dictionary& dictionary = own_->dictionary;
  const std::span<const uint32_t> own = own_endpoints_;
  const std::span<Dictionary::Lookup> lookups(lookups_.data(), own.size());
  for (size_t i = 0; i < own.size(); ++i) {
    const uint64_t word = words[own[i]];
    lookups[i] =
        word < Key::kTextBit ? dictionary.LookupOf({word}) : dictionary.LookupOf(endpoints[own[i]]);
  }

  const Layout layout = store_->layout();
  const int shard = own_->index;
  const uint32_t* endpoint = own.data();
  Vertex* const vertices = vertices_.data();
  Pipeline(
      lookups, [&](Dictionary::Lookup lookup) { dictionary.PrefetchSlot(lookup); },
      [&](Dictionary::Lookup lookup) {
        const uint32_t i = *endpoint++;
        const Row row = dictionary.Find(lookup, [&] { return endpoints[i]; });
        vertices[i] =
            row != kNoVertex ? layout.VertexAt(shard, row) : store_->AddVertex(shard, endpoints[i]);
      });
}

[[gnu::flatten]] std::span<const HalfEdge> Resolver::NextHalfEdges(
    std::span<const Resolver* const> all) {
  const Layout layout = store_->layout();
  const size_t count = std::min(own_endpoints_.size(), kHalfEdgesAtOnce);
  HalfEdge* const first = half_edges_.data();
  std::array<HalfEdge*, 3> ends = {first, first + count, first + 2 * count};
  const Vertex* const vertices = vertices_.data();
  const uint32_t source_parity = own_->reversed ? 1 : 0;
  Pipeline(
      own_endpoints_.first(count),
      [&](uint32_t i) { Prefetch(&own_->states[layout.RowOf(vertices[i])]); },
      [&](uint32_t i) {
        const Row row = layout.RowOf(vertices[i]);
        const Vertex other = VertexAt(i ^ 1, all);
        *ends[own_->states[row].out.form()]++ = {row, other, i % 2 == source_parity};
      });
  own_endpoints_ = own_endpoints_.subspan(count);
  std::move(first + 2 * count, ends[2], std::move(first + count, ends[1], ends[0]));
  return {first, count};
}

}  // namespace twohop
