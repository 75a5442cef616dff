#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/btree_map.h>
#include <absl/container/inlined_vector.h>

#include "core/sketch/vertex_hash.h"
#include "core/store/dictionary.h"
#include "twohop/graph_options.h"

namespace twohop {

// The tags of ids. They are kept by id, since a tag may come before its vertex and outlive it, and
// each id has a row here for as long as it has any. A vertex finds its row without a look-up. With
// no tags, this takes no memory. Every graph partition holds all tags.
class TagStore {
 public:
  using Time = uint32_t;
  using Number = uint32_t;  // Stands for a name. It is never used for another.

  struct Held {
    Number tag;
    Time time;
  };

  // The ids whose hashes are the same. Cells are in order of falling value, so the first cells are
  // a fair sample of all ids, and hold those that are likeliest to set a sketch's register.
  struct Cell {
    static Cell Of(VertexHash hash) {
      return {static_cast<uint8_t>(UINT8_MAX - hash.value), hash.index};
    }
    int value() const { return UINT8_MAX - rank; }
    auto operator<=>(const Cell&) const = default;

    uint8_t rank = 0;
    uint16_t index = 0;
  };

  struct Tag {
    std::string name;
    Number number;
    absl::btree_map<std::pair<Cell, Row>, Time> ids;
  };

  explicit TagStore(const GraphOptions& options)
      : seed_(options.seed), registers_(options.registers) {}

  // In these three, `v` is the id's vertex if it is in the graph. An id that has the tag already
  // keeps the earlier time. The first two return whether the id has gained or lost the tag.
  bool Add(std::string_view name, const Key& id, std::optional<Vertex> v, Time time);
  bool Remove(std::string_view name, const Key& id, std::optional<Vertex> v);
  void RemoveAll(const Key& id, std::optional<Vertex> v);
  void Clear();

  // The Store reports its vertices through these. The last three may run in a phase.
  void SetVertexLimit(uint64_t limit);
  void OnNewVertex(Vertex v, const Key& id) {
    if (ids_ == nullptr) return;
    if (const std::optional<Row> row = ids_->dictionary.Find(id)) Attach(v, row);
  }
  void OnErase(Vertex v) {
    if (ids_ != nullptr) Attach(v, std::nullopt);
  }
  void OnMove(Vertex from, Vertex to) {
    if (ids_ != nullptr) std::swap(ids_->rows[from], ids_->rows[to]);
  }

  // What these return is valid until the tags change.
  std::span<const Tag> all() const { return tags_; }
  const Tag* Find(std::string_view name) const;
  const std::string& NameOf(Number number) const;
  std::span<const Held> Of(const Key& id) const;
  std::span<const Held> Of(Vertex v) const {
    const Row after = ids_ != nullptr ? ids_->rows[v] : 0;
    return after == 0 ? std::span<const Held>() : At(after - 1);
  }
  void PrefetchFor(Vertex v) const {
    if (ids_ != nullptr) Prefetch(&ids_->rows[v]);
  }
  // A row that is free has no tags, and no id.
  size_t rows() const { return ids_ != nullptr ? ids_->held.size() : 0; }
  std::span<const Held> At(Row row) const { return ids_->held[row]; }
  Key IdAt(Row row) const { return ids_->dictionary.KeyOf(row); }
  void PrefetchId(Row row) const { ids_->dictionary.PrefetchName(row); }

  bool empty() const { return tags_.empty(); }
  // The number of pairs of an id and a tag.
  uint64_t size() const;
  // What a few more tags can take at once, besides their own entries.
  uint64_t ImminentBytes() const;

 private:
  using HeldTags = absl::InlinedVector<Held, 2>;

  struct Ids {
    BlockPool pool;
    Dictionary dictionary{pool};
    std::deque<HeldTags> held;  // By row.
    Column<Row> rows;           // By Vertex: one more than its row, or 0.
  };

  void Attach(Vertex v, std::optional<Row> row) {
    if (const Row after = row ? *row + 1 : 0; ids_->rows[v] != after) ids_->rows[v] = after;
  }
  Tag& TagNamed(std::string_view name);
  std::pair<Cell, Row> EntryOf(const Key& id, Row row) const;
  // Removes the id's tag of this number, or all of its tags.
  bool Drop(std::optional<Number> number, const Key& id, std::optional<Vertex> v);

  uint64_t seed_;
  int registers_;
  uint64_t vertex_limit_ = 0;
  Number next_number_ = 0;
  std::vector<Tag> tags_;     // Each has at least one id.
  std::unique_ptr<Ids> ids_;  // Null while there are no tags.
};

}  // namespace twohop
