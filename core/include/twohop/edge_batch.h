#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/status/status.h>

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
  // Removes the vertex, its edges and its id.
  absl::Status DeleteVertex(const Id& id);
  // Removes every vertex and edge. It must be the batch's first change, and size() leaves it out.
  absl::Status DeleteAll();

  void Reserve(size_t edges);

  // The time of each insertion, or kNoTime. Those after the last that has a time are left out.
  std::span<const int64_t> times() const { return times_; }

  // The number of changes of all three kinds, and the number that add an edge.
  size_t size() const { return std::max(order_.size(), insertions()); }
  size_t insertions() const { return ids_[kInsertion].words.size() / 2; }
  bool deletes_all() const { return deletes_all_; }
  size_t MemoryBytes() const;

 private:
  friend class BatchChanges;
  friend class Endpoints;
  friend class Rounds;

  enum Kind : uint8_t { kInsertion, kDeletion, kVertexDeletion };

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
  absl::Status Begin(Kind kind);
  void SetTimeOfLastInsertion(int64_t time);

  std::array<Ids, 3> ids_;   // By Kind.
  std::vector<Kind> order_;  // This stays empty while the batch holds only insertions.
  std::vector<int64_t> times_;
  bool deletes_all_ = false;
};

}  // namespace twohop
