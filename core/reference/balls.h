// The three ways in which the paper represents a set of vertices.

#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include <absl/container/flat_hash_set.h>

#include "core/reference/tabulation_hash.h"

namespace twohop::reference {

using Vertex = uint32_t;

template <typename T>
concept Ball = std::copyable<T> && requires(T ball, const T& other, Vertex v) {
  ball.Add(v);
  ball.Unite(other);
};

class ExactSet {
 public:
  void Add(Vertex v) { members_.insert(v); }
  void Unite(const ExactSet& other) {
    members_.insert(other.members_.begin(), other.members_.end());
  }

  double Size() const { return static_cast<double>(members_.size()); }
  const absl::flat_hash_set<Vertex>& members() const { return members_; }

 private:
  absl::flat_hash_set<Vertex> members_;
};

// The K minimum values of a hash (Bar-Yossef et al., 2002). Estimates sizes.
template <size_t K>
class Kmv {
 public:
  // `hash` outlives the sketch and its copies.
  explicit Kmv(const TabulationHash& hash) : hash_(&hash) { least_.fill(kNone); }

  void Add(Vertex v) {
    const uint32_t value = (*hash_)(v);
    const auto place = std::ranges::lower_bound(least_, value);
    if (place == least_.end() || *place == value) return;
    std::shift_right(place, least_.end(), 1);
    *place = value;
  }

  void Unite(const Kmv& other) {
    const std::array<uint32_t, K> own = least_;
    size_t a = 0;
    size_t b = 0;
    for (uint32_t& value : least_) {
      value = std::min(own[a], other.least_[b]);
      a += own[a] == value ? 1 : 0;
      b += other.least_[b] == value ? 1 : 0;
    }
  }

  double Size() const {
    if (least_.back() == kNone) return static_cast<double>(K - std::ranges::count(least_, kNone));
    return (K - 1) * 0x1p32 / least_.back();
  }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  const TabulationHash* hash_;
  std::array<uint32_t, K> least_;  // Ascending.
};

// The minimum of each of H hashes (Broder, 1997). Estimates Jaccard similarity.
template <size_t H>
class MinHash {
 public:
  // `hashes` outlive the sketch and its copies.
  explicit MinHash(std::span<const TabulationHash, H> hashes) : hashes_(hashes) {
    least_.fill(UINT32_MAX);
  }

  void Add(Vertex v) {
    for (size_t i = 0; i < H; ++i) least_[i] = std::min(least_[i], hashes_[i](v));
  }

  void Unite(const MinHash& other) {
    for (size_t i = 0; i < H; ++i) least_[i] = std::min(least_[i], other.least_[i]);
  }

  double Jaccard(const MinHash& other) const {
    size_t equal = 0;
    for (size_t i = 0; i < H; ++i) equal += least_[i] == other.least_[i] ? 1 : 0;
    return static_cast<double>(equal) / H;
  }

 private:
  std::span<const TabulationHash, H> hashes_;
  std::array<uint32_t, H> least_;
};

}  // namespace twohop::reference
