#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/status/status.h>

namespace twohop {

inline constexpr size_t kMaxIdBytes = 1024;

// Checks that `id` is 1 to kMaxIdBytes bytes of UTF-8.
absl::Status CheckId(std::string_view id);

// Edges on their way into a Graph. Ids are checked and hashed here, on the caller's thread, so that
// a batch holds valid edges only.
class EdgeBatch {
 public:
  // An id is text, compared byte for byte. A number is short for its decimal text: 42 is "42".
  using Id = std::variant<uint64_t, std::string_view>;

  // Copies one edge in. After a failure the batch is unchanged.
  absl::Status Add(const Id& source, const Id& target);

  void Reserve(size_t edges);
  size_t size() const { return words_.size() / 2; }
  size_t MemoryBytes() const;

 private:
  friend class Endpoints;

  void Append(const Id& id);

  // For each endpoint, sources and targets in turn: its Key::word, and where its text ends.
  std::vector<uint64_t> words_;
  std::vector<uint32_t> text_ends_;
  std::string text_;
};

}  // namespace twohop
