#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include <absl/container/flat_hash_set.h>
#include <absl/container/node_hash_map.h>
#include <fmt/core.h>

#include "client/reader/edges/edge_output.h"

namespace twohop {

// In some forms an edge refers to its ends by a key, such as a number, and their labels are the ids
// that people know. This holds the labels, so its memory grows with the vertices, up to a limit.
template <typename Key>
class VertexLabels {
 public:
  explicit VertexLabels(EdgeOutput& out) : out_(out) {}

  // A second label for one vertex is a bad line. Fails once the labels take too much memory.
  absl::Status Declare(uint64_t line, const Key& vertex, std::string_view label) {
    if (has_given_key_)
      return out_.Error(line, "an edge above may refer to this node; put the nodes first");
    if (labels_.contains(vertex)) return out_.BadLine(line, "the vertex is declared twice");
    // One byte too many is enough to refuse an id.
    std::string id = Unique(line, vertex, std::string(label.substr(0, kMaxFileIdBytes + 1)));
    bytes_ += kBytesForALabel + id.capacity();
    if constexpr (std::is_same_v<Key, std::string>) bytes_ += sizeof(Key) + vertex.capacity();
    if (bytes_ > out_.options().max_held_bytes) {
      return out_.Error(line,
                        fmt::format("the names of the nodes could take over {} MiB; convert the "
                                    "file to an edge list",
                                    out_.options().max_held_bytes >> 20));
    }
    used_.insert(labels_.emplace(vertex, std::move(id)).first->second);
    return absl::OkStatus();
  }

  bool empty() const { return labels_.empty(); }
  // Null if the vertex has no label.
  const std::string* Find(const Key& vertex) const {
    const auto entry = labels_.find(vertex);
    return entry == labels_.end() ? nullptr : &entry->second;
  }

  // The vertex's label or, if it has none, its key.
  std::string IdOf(uint64_t line, const Key& vertex) {
    const std::string* label = Find(vertex);
    has_given_key_ = has_given_key_ || label == nullptr;
    return label != nullptr ? *label : Unique(line, vertex, fmt::format("{}", vertex));
  }

 private:
  // Its node, and its slots in both tables while they grow.
  static constexpr size_t kBytesForALabel = 144;

  // Vertices are told apart by their keys, so two may share a label.
  std::string Unique(uint64_t line, const Key& vertex, std::string id) {
    if (!used_.contains(id)) return id;
    while (used_.contains(id)) id += fmt::format("#{}", vertex);
    if (out_.FirstTime("label")) {
      out_.Notice(line, fmt::format("vertices share a label, so later ones get their number after "
                                    "it: {}",
                                    Quoted(id)));
    }
    return id;
  }

  EdgeOutput& out_;
  absl::node_hash_map<Key, std::string> labels_;
  absl::flat_hash_set<std::string_view> used_;  // Views of the values of `labels_`.
  size_t bytes_ = 0;
  bool has_given_key_ = false;
};

}  // namespace twohop
