#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/memory/scratch.h"
#include "core/store/store.h"

namespace twohop {

// A 1-ball, or the new part of one, on its way into 2-balls. It names the sender's list of
// neighbours or its sketch, so it also carries whatever those gain before it is sealed.
struct Message {
  static constexpr uint8_t kWholeBall = UINT8_MAX;
  static constexpr uint8_t kHubDelta = UINT8_MAX - 1;

  static Message BallOf(Row x, const VertexState& state) {
    return {x, state.max_register, kWholeBall};
  }
  // A hub must keep its delta until the message is sealed.
  static Message DeltaOf(Row x, const VertexState& state) {
    const auto first = static_cast<uint8_t>(state.out.size() - state.delta_size);
    return {x, state.delta_max, state.out.is_hub() ? kHubDelta : first};
  }

  Row sender;
  uint8_t max_register;  // The largest value in it.
  uint8_t first;         // Its first position in the sender's list, or one of the two constants.
  uint16_t unused = 0;   // With no padding, a message is copied as one word.
};

// Adds one vertex to B2(target).
struct HashPush {
  Row target;
  VertexHash hash;
};

// Adds a hub's whole 1-ball to B2(target). The sketch lies in the store, and is safe to read in the
// receive phase, when no 1-ball is written.
struct SketchPush {
  Row target;
  const uint8_t* sketch;
};

// The pushes that one shard sends in a round, grouped by the shard that receives them. Sending only
// lists the targets. Seal then looks up all of their smallest registers in one loop, and keeps just
// what could change them, which is little.
class Outbox {
 public:
  struct Pushes {
    Scratch<HashPush> hashes;
    Scratch<SketchPush> sketches;
  };

  Outbox(const Store& store, int shard);

  // A target may be an empty slot of a NeighbourSet.
  void Send(Message message, Vertex target) {
    targets_.Add(target);
    messages_.Add(message);
  }
  void Send(Message message, std::span<const Vertex> targets);
  // This does the same for a set that is no hub's, in fewer instructions.
  void SendToList(Message message, const NeighbourSet& targets) {
    targets.CopyListTo(targets_.Reserve(NeighbourSet::kHubDegree));
    targets_.Commit(targets.size());
    messages_.AddCopies(message, targets.size());
  }

  // Ends the send phase, and replaces the previous pushes with the new ones. Returns how many of
  // the targets it kept.
  size_t Seal();
  const Pushes& PushesTo(int shard) const { return pushes_[shard]; }
  // Call it only between rounds.
  void FreeBuffers();

 private:
  void PrefetchFor(Message message) const;
  void Deliver(Message message, Vertex target);

  const Store* store_;
  const ShardStore* own_;
  Scratch<Vertex> targets_;
  Scratch<Message> messages_;  // One for each target.
  Scratch<uint32_t> positions_;
  std::vector<Pushes> pushes_;
};

}  // namespace twohop
