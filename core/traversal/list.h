// The plain containers of a query.

#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/traversal/query.h"

namespace twohop {

// A list that may grow with the graph. It takes its memory from the query's budget, and lets
// changes in while it is copied or sorted. Once the query has failed, it grows no more.
template <typename Item, typename Items = std::vector<Item>>
class List : Traversal {
 public:
  explicit List(Query& query) : Traversal(query) {}

  void Add(Item item) {
    if (MakeRoom(1)) items_.push_back(std::move(item));
  }
  // Returns whether this many more items can be added to items() without allocating.
  bool MakeRoom(size_t more) {
    return items_.size() + more <= items_.capacity() ||
           Grow(std::max(items_.size() + more, 2 * items_.size() + 8));
  }
  void Sort(auto order, auto key) {
    Rearrange([&](Items& items) { std::ranges::sort(items, order, key); });
  }
  // Calls work(items()), which must not read the graph, and takes about as long as a sort at most.
  void Rearrange(auto work) {
    pacer().WithoutLockIfLong(16 * items_.size(), [&] { work(items_); });
  }
  // Makes an empty list the results of `count` steps, as Query::Fill does.
  void Fill(size_t count, Pace pace, auto step) {
    if (!MakeRoom(count)) return;
    pacer().WithoutLockIfLong(count, [&] { items_.resize(count); });
    query().Fill(std::span(items_), pace, step);
    if (!pacer().status().ok()) items_.clear();
  }

  Items& items() { return items_; }
  const Items& items() const { return items_; }
  size_t size() const { return items_.size(); }
  Items Take() { return std::exchange(items_, {}); }

 private:
  bool Grow(size_t capacity) {
    if (!pacer().ReserveMemory(capacity * sizeof(Item))) return false;
    pacer().WithoutLockIfLong(items_.size() * sizeof(Item) / 16, [&] { items_.reserve(capacity); });
    return true;
  }

  Items items_;
};

// Holds at most one vertex, until that is deleted.
class HeldVertex : Traversal {
 public:
  explicit HeldVertex(Query& query, std::optional<Vertex> v = {}) : Traversal(query), v_(v) {}

  void set(Vertex v) { v_ = v; }
  std::optional<Vertex> get() const { return lost() ? std::nullopt : v_; }
  bool lost() const { return v_ && WasDeleted(*v_); }

 private:
  std::optional<Vertex> v_;
};

}  // namespace twohop
