#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "client/reader/edges/edge_output.h"

namespace twohop {

// In some forms an edge refers to its ends by a key, such as a number, and their labels are the ids
// that people know. This holds the labels, so its memory grows with the vertices.
template <typename Key>
class VertexLabels {
 public:
  explicit VertexLabels(EdgeOutput& out) : out_(out) {}

  // Returns false if the vertex has a label already.
  bool Declare(uint64_t line, const Key& vertex, std::string_view label) {
    if (labels_.contains(vertex)) return false;
    used_.insert(labels_.emplace(vertex, Unique(line, vertex, std::string(label))).first->second);
    return true;
  }

  // Null if the vertex has no label.
  const std::string* Find(const Key& vertex) const {
    const auto entry = labels_.find(vertex);
    return entry == labels_.end() ? nullptr : &entry->second;
  }

  // The vertex's label or, if it has none, its key.
  std::string IdOf(uint64_t line, const Key& vertex) {
    const std::string* label = Find(vertex);
    return label != nullptr ? *label : Unique(line, vertex, fmt::format("{}", vertex));
  }

 private:
  // Vertices are told apart by their keys, so two may share a label.
  std::string Unique(uint64_t line, const Key& vertex, std::string id) {
    if (!used_.contains(id)) return id;
    while (used_.contains(id)) id += fmt::format("#{}", vertex);
    if (out_.FirstTime("label")) {
      out_.Notice(line, fmt::format("vertices share a label, so later ones get their number after "
                                    "it: {}",
                                    Excerpt(id)));
    }
    return id;
  }

  EdgeOutput& out_;
  std::unordered_map<Key, std::string> labels_;
  std::unordered_set<std::string_view> used_;  // Views of the values of `labels_`.
};

}  // namespace twohop
