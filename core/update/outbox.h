#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/memory/scratch.h"
#include "core/ranking/threshold.h"
#include "core/store/store.h"

namespace twohop {

// A 1-ball, or the new part of one, on its way into 2-balls.
struct Message {
  // A hub's whole sketch, which a target needs if its smallest register is below `rest_max`. It
  // points into the store, and is safe to read in the receive phase, when no 1-ball is written.
  const uint8_t* sketch = nullptr;
  uint32_t degree = 0;  // The sender's degree.
  uint32_t first_hash = 0;
  uint8_t hash_count = 0;
  uint8_t rest_max = 0;  // The largest value that may be new and is not among the hashes.
};

// One union of a message into B2(target).
struct Push {
  Row target;
  uint32_t message;
};

// The pushes that one shard sends in a round, grouped by the shard that receives them. A push that
// cannot change its target is dropped, and a message that no target needs is never packed.
class Outbox {
 public:
  Outbox(const Store& store, int shard, const RankThreshold& threshold);

  // Sends all of B1(x).
  void SendBall(Row x, const VertexState& state, Vertex target) {
    Send({x, Part::kWhole}, state, state.max_register, {&target, 1});
  }
  // Sends x's delta to each vertex in some slots of a NeighbourSet. Until Seal is called, x must
  // gain no edge and keep its delta.
  void SendDelta(Row x, const VertexState& state, std::span<const Vertex> slots) {
    Send({x, Part::kDelta}, state, state.delta_max, slots);
  }

  // Ends the send phase: packs the messages, and replaces the previous pushes with the new ones.
  void Seal();

  std::span<const Push> PushesTo(int shard) const { return pushes_[shard].items(); }
  const Message& MessageOf(Push push) const { return messages_.items()[push.message]; }
  std::span<const VertexHash> HashesOf(const Message& message) const {
    return hashes_.items().subspan(message.first_hash, message.hash_count);
  }

 private:
  enum class Part : uint8_t { kWhole, kDelta };

  struct Contents {
    bool operator==(const Contents&) const = default;

    Row sender;
    Part part;
  };
  struct QueuedPush {
    Contents contents;
    Vertex target;
  };

  void Send(Contents contents, const VertexState& state, uint8_t max_register,
            std::span<const Vertex> slots) {
    QueuedPush* queued = queued_.Reserve(slots.size());
    size_t count = 0;
    store_->min_registers().Filter(
        slots,
        threshold_->IsHighDegree(state.out.size()) ? MinRegisters::kPassUnstored : max_register,
        [&](Vertex target, bool passes) {
          queued[count] = {contents, target};
          count += passes ? 1 : 0;
        });
    queued_.Commit(count);
  }
  Message Pack(Contents contents);

  const Store* store_;
  const ShardStore* own_;
  const RankThreshold* threshold_;
  int shard_;
  Scratch<QueuedPush> queued_;
  Scratch<Message> messages_;
  Scratch<VertexHash> hashes_;
  std::vector<Scratch<Push>> pushes_;
};

}  // namespace twohop
