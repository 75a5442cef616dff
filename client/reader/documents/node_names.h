#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

#include "client/reader/documents/record.h"
#include "client/reader/edges/vertex_labels.h"

namespace twohop {

// In node-link JSON for D3, and from NetworkX 1, a link gives the positions of its ends in the list
// of nodes. This puts the nodes' names in their place.
class NodeNames {
 public:
  explicit NodeNames(EdgeOutput& out) : out_(out) {}

  // Fails once the names take too much memory.
  absl::Status AddNode(const Record& node) {
    const uint64_t position = nodes_++;
    const RecordField* name = nullptr;
    for (const char* key : {"id", "key", "name", "label"}) {
      if (name == nullptr) name = node.Find(key);
    }
    // A node with a number of its own, other than its position, is referred to by that number.
    const bool has_number = std::ranges::any_of(node.fields(), [&](const RecordField& field) {
      const std::string key = LowerAscii(field.key);
      const bool identifies = key.ends_with("id") || key == "node" || key == "index";
      return IsDigits(field.value) &&
             (&field == name || (identifies && ParseCount(field.value) != position));
    });
    if (has_number) names_.reset();
    if (!names_ || name == nullptr || name->kind != RecordField::kText || name->value.empty())
      return absl::OkStatus();
    if (!has_links_) return names_->Declare(node.line, position, name->value);
    out_.Notice(node.line,
                "the nodes come after the links, so their positions are the ids; put them first to "
                "get their names");
    names_.reset();
    return absl::OkStatus();
  }

  // Changes the ends of `link`, if the first link showed that they are positions. Returns false if
  // one is the position of no node.
  bool Resolve(Record& link) {
    const auto is_position = [&](const char* key) {
      return link.Find(key) != nullptr && IsDigits(link.Find(key)->value);
    };
    if (!std::exchange(has_links_, true) && !(is_position("source") && is_position("target")))
      names_.reset();
    if (!names_ || names_->empty()) return true;
    for (const char* end : {"source", "target"}) {
      const uint64_t position =
          is_position(end) ? ParseCount(link.Find(end)->value).value_or(nodes_) : nodes_;
      if (position >= nodes_) return false;
      link.Set(end, names_->IdOf(link.line, position));
    }
    return true;
  }

 private:
  EdgeOutput& out_;
  // Unset once it is clear that links give ids.
  std::optional<VertexLabels<uint64_t>> names_{std::in_place, out_};
  uint64_t nodes_ = 0;
  bool has_links_ = false;
};

}  // namespace twohop
