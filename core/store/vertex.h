#pragma once

#include <bit>
#include <cstdint>

namespace twohop {

// A vertex's number within its shard, in order of arrival.
using Row = uint32_t;
// A vertex's number in the whole graph. The low bits are its shard, and the rest are its row.
using Vertex = uint32_t;

inline constexpr Vertex kNoVertex = UINT32_MAX;

// A directed edge. An undirected edge is two of them.
struct Arc {
  Vertex tail;
  Vertex head;

  bool operator==(const Arc&) const = default;
};

// Scrambles a word, so that each bit of the result depends on all of the input's.
inline uint64_t Mix(uint64_t x) {
  x *= 0x9e3779b97f4a7c15;
  return (x ^ (x >> 32)) * 0xd6e8feb86659fd93;
}

// Maps the high bits of a hash evenly onto [0, n), for n up to 2^32.
inline uint32_t Reduce(uint64_t hash, uint64_t n) {
  return static_cast<uint32_t>((hash >> 32) * n >> 32);
}

// How vertices are spread over shards and numbered.
class Layout {
 public:
  explicit Layout(int shards)
      : shards_(shards), bits_(static_cast<int>(std::bit_width(shards_ - 1))) {}

  int shards() const { return static_cast<int>(shards_); }
  uint64_t max_rows() const { return kNoVertex >> bits_; }

  // The shard of the vertex with this Key::word.
  int OwnerOf(uint64_t word) const { return static_cast<int>(Reduce(Mix(word), shards_)); }

  Vertex VertexAt(int shard, Row row) const { return row << bits_ | shard; }
  int ShardOf(Vertex vertex) const { return static_cast<int>(vertex & ((1U << bits_) - 1)); }
  Row RowOf(Vertex vertex) const { return vertex >> bits_; }

 private:
  uint32_t shards_;
  int bits_;
};

}  // namespace twohop
