#include "core/update/resolver.h"

namespace twohop {
namespace {

constexpr size_t kKeyLookahead = 16;

}  // namespace

void Resolver::Resolve(const Endpoints& endpoints) {
  const std::span<const uint64_t> words = endpoints.words();
  if (vertices_.size() < words.size()) vertices_.resize(words.size());

  uint32_t* own = endpoint_buffer_.Reserve(words.size());
  size_t count = 0;
  for (uint32_t i = 0; i < words.size(); ++i) {
    own[count] = i;
    count += layout_.OwnerOf(words[i]) == shard_ ? 1 : 0;
  }
  own_endpoints_ = {own, count};

  for (size_t i = 0; i < count; ++i) {
    if (i + kKeyLookahead < count) own_->dictionary.PrefetchSlot(words[own[i + kKeyLookahead]]);
    const Key key = endpoints[own[i]];
    const std::optional<Row> row = own_->dictionary.Find(key);
    vertices_[own[i]] = row ? layout_.VertexAt(shard_, *row) : store_->AddVertex(shard_, key);
  }
}

}  // namespace twohop
