#include "core/store/tag_store.h"

#include <algorithm>

namespace twohop {

bool TagStore::Add(std::string_view name, const Key& id, std::optional<Vertex> v, Time time) {
  if (ids_ == nullptr) {
    ids_ = std::make_unique<Ids>();
    SetVertexLimit(vertex_limit_);
    // Its pages become resident now, while a batch has been charged for them.
    std::ranges::fill(ids_->rows.items(), 0);
  }
  const std::optional<Row> found = ids_->dictionary.Find(id);
  const Row row = found ? *found : ids_->dictionary.Add(id);
  if (row == ids_->held.size()) ids_->held.emplace_back();
  if (v) Attach(*v, row);

  Tag& tag = TagNamed(name);
  const auto [entry, is_new] = tag.ids.try_emplace(EntryOf(id, row), time);
  entry->second = std::min(entry->second, time);
  HeldTags& held = ids_->held[row];
  if (is_new) held.push_back({tag.number, time});
  std::ranges::find(held, tag.number, &Held::tag)->time = entry->second;
  return is_new;
}

bool TagStore::Remove(std::string_view name, const Key& id, std::optional<Vertex> v) {
  const Tag* tag = Find(name);
  return tag != nullptr && Drop(tag->number, id, v);
}

void TagStore::RemoveAll(const Key& id, std::optional<Vertex> v) { Drop(std::nullopt, id, v); }

bool TagStore::Drop(std::optional<Number> number, const Key& id, std::optional<Vertex> v) {
  const std::optional<Row> row = empty() ? std::nullopt : ids_->dictionary.Find(id);
  if (!row) return false;
  HeldTags& held = ids_->held[*row];
  const auto dropped = std::ranges::partition(
      held, [&](const Held& one) { return one.tag != number.value_or(one.tag); });
  const bool any = !dropped.empty();
  for (const Held& one : dropped) {
    const auto tag = std::ranges::find(tags_, one.tag, &Tag::number);
    tag->ids.erase(EntryOf(id, *row));
    if (tag->ids.empty()) tags_.erase(tag);
  }
  held.erase(dropped.begin(), dropped.end());
  if (held.empty()) {
    ids_->dictionary.Erase(*row);
    if (v) Attach(*v, std::nullopt);
  }
  if (tags_.empty()) Clear();
  return any;
}

void TagStore::Clear() {
  tags_.clear();
  ids_.reset();
}

void TagStore::SetVertexLimit(uint64_t limit) {
  vertex_limit_ = limit;
  if (ids_ == nullptr) return;
  ids_->rows.Resize(limit);
  ids_->rows.Truncate(limit);
}

const TagStore::Tag* TagStore::Find(std::string_view name) const {
  const auto tag = std::ranges::find(tags_, name, &Tag::name);
  return tag != tags_.end() ? &*tag : nullptr;
}

TagStore::Tag& TagStore::TagNamed(std::string_view name) {
  const auto tag = std::ranges::find(tags_, name, &Tag::name);
  return tag != tags_.end() ? *tag : tags_.emplace_back(Tag{std::string(name), next_number_++});
}

const std::string& TagStore::NameOf(Number number) const {
  return std::ranges::find(tags_, number, &Tag::number)->name;
}

std::span<const TagStore::Held> TagStore::Of(const Key& id) const {
  const std::optional<Row> row = empty() ? std::nullopt : ids_->dictionary.Find(id);
  return row ? At(*row) : std::span<const Held>();
}

std::pair<TagStore::Cell, Row> TagStore::EntryOf(const Key& id, Row row) const {
  return {Cell::Of(HashVertex(id.word, seed_, registers_)), row};
}

uint64_t TagStore::size() const {
  uint64_t size = 0;
  for (const Tag& tag : tags_) size += tag.ids.size();
  return size;
}

uint64_t TagStore::ImminentBytes() const {
  return kHugePageBytes + (empty() ? vertex_limit_ * sizeof(Row) : ids_->pool.imminent_bytes());
}

}  // namespace twohop
