#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "twohop/edge_batch.h"

namespace twohop {

// An id, ready for look-up. One that is the plain decimal form of a number below 2^63 is held as
// that number, which is faster and smaller. Nothing outside the store can tell.
struct Key {
  static constexpr uint64_t kTextBit = uint64_t{1} << 63;

  // The result points into `id`.
  static Key Of(std::string_view id);

  EdgeBatch::Id AsId() const { return text.empty() ? EdgeBatch::Id(word) : EdgeBatch::Id(text); }
  std::string AsText() const { return text.empty() ? std::to_string(word) : std::string(text); }

  uint64_t word = 0;      // The number, or kTextBit and a hash of the text.
  std::string_view text;  // Empty for a number.
};

// A run of ids from a batch, as keys. In a run of edges, edge i goes from id 2i to id 2i + 1.
class Endpoints {
 public:
  Endpoints(const EdgeBatch::Ids& ids, size_t first, size_t size)
      : ids_(&ids), first_(first), size_(size) {}

  bool empty() const { return size_ == 0; }
  std::span<const uint64_t> words() const { return std::span(ids_->words).subspan(first_, size_); }

  Key operator[](size_t endpoint) const {
    const size_t i = first_ + endpoint;
    const uint64_t word = ids_->words[i];
    if (word < Key::kTextBit) return {word};
    const size_t start = i == 0 ? 0 : ids_->text_ends[i - 1];
    return {word, {&ids_->text[start], ids_->text_ends[i] - start}};
  }

 private:
  const EdgeBatch::Ids* ids_;
  size_t first_;
  size_t size_;
};

}  // namespace twohop
