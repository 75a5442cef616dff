#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/status/status.h>

#include "twohop/walk_parameters.h"
#include "twohop/window.h"

namespace twohop {

inline constexpr size_t kMaxIdBytes = 1024;

// Checks that `id` is 1 to kMaxIdBytes bytes of UTF-8.
absl::Status CheckId(std::string_view id);

// A list of changes for Graph::Apply, which take effect in the order in which they were added. Ids
// are checked, copied and hashed on the caller's thread, so a batch holds only valid changes. A
// call that fails leaves the batch as it was.
class EdgeBatch {
 public:
  // An id is text, compared byte for byte. A number is short for its decimal text: 42 is "42".
  using Id = std::variant<uint64_t, std::string_view>;

  absl::Status Add(const Id& source, const Id& target);
  // The same, for an edge that was seen at `time`, which only a graph with a window keeps.
  absl::Status Add(const Id& source, const Id& target, int64_t time);
  // Adds an edge from each of `sources` to the number at the same place in `targets`.
  absl::Status Add(std::span<const uint64_t> sources, std::span<const uint64_t> targets);
  // Removes the edge. Its ends stay in the graph.
  absl::Status Delete(const Id& source, const Id& target);
  // Removes the vertex, its edges, its id and its tags.
  absl::Status DeleteVertex(const Id& id);
  // Removes every vertex, edge and tag. It must be the batch's first change, and size() leaves it
  // out.
  absl::Status DeleteAll();
  // Gives an id a tag that became known at `time`, whether the id is in the graph or not. An id
  // that has the tag keeps the earlier time. With no time, the tag is dated as an edge would be
  // under a window, and otherwise from the arrival of the batch.
  absl::Status Tag(std::string_view name, const Id& id, int64_t time = kNoTime);
  absl::Status Untag(std::string_view name, const Id& id);
  // Gives the graph these parameters for recommendations, or else the defaults. They outlast
  // DeleteAll, and size() leaves this out.
  absl::Status SetWalk(const std::optional<WalkParameters>& walk);

  void Reserve(size_t edges);

  // The time of each insertion, or kNoTime. Those after the last that has a time are left out.
  std::span<const int64_t> times() const { return times_; }
  // The time of each tag, or kNoTime.
  std::span<const int64_t> tag_times() const { return tag_times_; }

  // The number of changes of all kinds, and of those that add an edge, add a tag and remove one.
  size_t size() const { return std::max(order_.size(), insertions()); }
  size_t insertions() const { return ids_[kInsertion].words.size() / 2; }
  size_t tags() const { return tag_times_.size(); }
  size_t untags() const { return ids_[kUntag].words.size() / 2; }
  bool deletes_all() const { return deletes_all_; }
  bool sets_walk() const { return sets_walk_; }
  const std::optional<WalkParameters>& walk() const { return walk_; }
  size_t MemoryBytes() const;

 private:
  friend class BatchChanges;
  friend class Endpoints;
  friend class Rounds;

  enum Kind : uint8_t { kInsertion, kDeletion, kVertexDeletion, kTag, kUntag, kKinds };

  // A change to a tag is held as an edge from the id to the tag's name.
  //
  // For each id, sources and targets in turn: its Key::word, and where its text ends. The
  // numbers after the last text have no entry in `text_ends`.
  struct Ids {
    void Append(const Id& id);
    void Append(uint64_t word, std::string_view id_text);

    std::vector<uint64_t> words;
    std::vector<uint32_t> text_ends;
    std::string text;
  };

  absl::Status AddEdge(Kind kind, const Id& source, const Id& target);
  absl::Status AddTagChange(Kind kind, std::string_view name, const Id& id);
  absl::Status Begin(Kind kind);
  void SetTimeOfLastInsertion(int64_t time);

  std::array<Ids, kKinds> ids_;  // By Kind.
  std::vector<Kind> order_;      // This stays empty while the batch holds only insertions.
  std::vector<int64_t> times_;
  std::vector<int64_t> tag_times_;
  bool deletes_all_ = false;
  bool sets_walk_ = false;
  std::optional<WalkParameters> walk_;
};

inline std::string TextOfId(const EdgeBatch::Id& id) {
  const auto* number = std::get_if<uint64_t>(&id);
  return number != nullptr ? std::to_string(*number) : std::string(std::get<std::string_view>(id));
}

}  // namespace twohop
