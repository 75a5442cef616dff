// What the partitions of a graph say to each other. A request is the Projection that it is about
// and a run of questions, and a reply is the partition's Totals and then a run of facts. A reply
// may hold facts that were not asked for, which saves later rounds. Vertices are named by id, since
// each partition has its own numbers.

#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include "common/bytes.h"
#include "core/store/key.h"
#include "core/view/projection.h"
#include "twohop/answers.h"

namespace twohop {

// Partitions refuse each other unless this is the same. Raise it with any change to this file.
inline constexpr uint32_t kPeerProtocol = 3;

// A question is its topic, an id and a 32-bit argument. A fact is its topic, an id and the fields
// that are listed here. A list is a 32-bit count and that many ids.
enum class Topic : uint8_t {
  // These go to the vertex's owner, which also states kDegrees with a list or a 1-ball.
  kDegrees,  // Whether it is there, and its degrees out and in.
  kOut,      // Up to `argument` neighbours: a list, and whether that is all of them.
  kIn,       // The same for in-neighbours.
  kOneBall,  // The registers of B1.
  kEdge,     // In the question too, the id of the head. Then whether the arc is there.
  // The same for an edge as it was given, whatever the projection, and then its time.
  kTime,

  // These go to every partition, and one that has nothing to add says nothing.
  kTwoBall,  // The pending growth and shrinkage, and the registers, of its part of B2.
  // Of the neighbours that it owns: whether it summed their degrees, that sum, and the id of the
  // best anchor. It sums those of a large hub only if `argument` is 1.
  kBounds,

  // So do these, in which the id means nothing.
  // Its best `argument` vertices, a bound on the others' scores, and Ranker::incomplete.
  kLeaders,
  // Its own vertices in one slice. There are as many slices as the highest bit of `argument` says,
  // and the other bits choose one.
  kVertices,
  // The same, but the id is a text to find in theirs. The fact is one of kVertices.
  kMatches,
};

// Whether a question names a second vertex.
inline bool IsOfAnEdge(Topic topic) { return topic == Topic::kEdge || topic == Topic::kTime; }

// What a partition says of itself, or the sum of that over the partitions.
struct Totals {
  Position position;
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t pending_red_edges = 0;
  uint64_t pending_repairs = 0;
  int64_t horizon = 0;             // Of a sum, the earliest.
  double stale_share_of_hubs = 0;  // See GraphReader.
};

inline void PutFlag(bool flag, std::string& out) { Put<uint8_t>(flag ? 1 : 0, out); }
inline bool TakeFlag(ByteReader& fields) { return fields.Get<uint8_t>() != 0; }

inline void PutReal(double value, std::string& out) { Put(std::bit_cast<uint64_t>(value), out); }

// An id is a number below 2^63, or else 2^63 plus the length of its text and then that text.
inline void PutId(const Key& id, std::string& out) {
  Put<uint64_t>(id.text.empty() ? id.word : Key::kTextBit + id.text.size(), out);
  if (!id.text.empty()) out.append(id.text);
}
// The result points into the message. An id of an impossible length makes the reader fail.
inline Key TakeId(ByteReader& fields) {
  const auto word = fields.Get<uint64_t>();
  if (word < Key::kTextBit) return {word};
  const uint64_t length = word - Key::kTextBit;
  const std::string_view text =
      fields.Take(length > 0 && length <= kMaxIdBytes ? length : SIZE_MAX);
  return text.empty() ? Key() : Key::Of(text);
}

inline void PutProjection(const Projection& projection, std::string& out) {
  PutFlag(projection.undirected, out);
  Put(projection.since, out);
}
inline Projection TakeProjection(ByteReader& fields) {
  return {.undirected = TakeFlag(fields), .since = fields.Get<int64_t>()};
}

inline void PutTopic(Topic topic, const Key& id, std::string& out) {
  Put(static_cast<uint8_t>(topic), out);
  PutId(id, out);
}

inline void PutTotals(const Totals& totals, std::string& out) {
  PutFlag(totals.position.settled, out);
  for (const uint64_t count : {totals.position.sequence, totals.vertices, totals.edges,
                               totals.pending_red_edges, totals.pending_repairs}) {
    Put(count, out);
  }
  Put(totals.horizon, out);
  PutReal(totals.stale_share_of_hubs, out);
}
inline Totals TakeTotals(ByteReader& fields) {
  Totals totals{.position = {.settled = TakeFlag(fields)}};
  for (uint64_t* count : {&totals.position.sequence, &totals.vertices, &totals.edges,
                          &totals.pending_red_edges, &totals.pending_repairs}) {
    *count = fields.Get<uint64_t>();
  }
  totals.horizon = fields.Get<int64_t>();
  totals.stale_share_of_hubs = fields.Get<double>();
  return totals;
}

}  // namespace twohop
