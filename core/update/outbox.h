#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/memory/scratch.h"
#include "core/store/store.h"
#include "core/update/bar.h"

namespace twohop {

// A 1-ball, or the new part of one, on its way into 2-balls.
struct Parcel {
  // A hub's whole sketch, which a receiver needs if its floor is below `rest_ceiling`. Safe to read
  // in phase two: no shard writes a 1-ball then.
  const uint8_t* sketch = nullptr;
  uint32_t degree = 0;  // Of the sender.
  uint32_t first_token = 0;
  uint8_t token_count = 0;
  uint8_t rest_ceiling = 0;  // The largest value that may be new and is not among the tokens.
};

// One union: B2(target) gets a parcel.
struct Push {
  Row target;
  uint32_t parcel;
};

// The pushes that one shard lists in phase one, sorted by the shard that applies them in phase two.
// A push that cannot change its target is dropped, and a parcel that nobody needs is never packed.
class Outbox {
 public:
  Outbox(const Store& store, int shard, const Bar& bar);

  // Sends all of B1(x).
  void SendBall(Row x, const Node& node, Vertex target) {
    Send({x, Part::kWhole}, node, node.ceiling, {&target, 1});
  }
  // Sends what B1(x) has gained since its last flush, to each vertex in some slots of a
  // NeighbourSet. Until Seal, x must gain no edge and keep its HubNews.
  void SendNews(Row x, const Node& node, std::span<const Vertex> slots) {
    Send({x, Part::kNews}, node, node.news_ceiling, slots);
  }

  // Ends phase one: packs the parcels, and replaces the pushes of the last phase.
  void Seal();

  std::span<const Push> PushesTo(int shard) const { return pushes_[shard].items(); }
  const Parcel& ParcelOf(Push push) const { return parcels_.items()[push.parcel]; }
  std::span<const Token> TokensOf(const Parcel& parcel) const {
    return tokens_.items().subspan(parcel.first_token, parcel.token_count);
  }

 private:
  enum class Part : uint8_t { kWhole, kNews };

  struct Contents {
    bool operator==(const Contents&) const = default;

    Row sender;
    Part part;
  };
  struct Order {
    Contents contents;
    Vertex target;
  };

  void Send(Contents contents, const Node& node, uint8_t ceiling, std::span<const Vertex> slots) {
    Order* orders = orders_.Room(slots.size());
    size_t count = 0;
    store_->floors().Sift(slots, bar_->IsLoud(node.out.size()) ? Floors::kLoud : ceiling,
                          [&](Vertex target, bool passes) {
                            orders[count] = {contents, target};
                            count += passes ? 1 : 0;
                          });
    orders_.Keep(count);
  }
  Parcel Pack(Contents contents);

  const Store* store_;
  const ShardStore* own_;
  const Bar* bar_;
  int shard_;
  Scratch<Order> orders_;
  Scratch<Parcel> parcels_;
  Scratch<Token> tokens_;
  std::vector<Scratch<Push>> pushes_;
};

}  // namespace twohop
