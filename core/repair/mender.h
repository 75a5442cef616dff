#pragma once

#include <span>
#include <vector>

#include "core/repair/doubter.h"
#include "core/store/store.h"
#include "core/update/receiver.h"

namespace twohop {

// Keeps count of the doubts on one shard's 2-balls, and makes them anew from their neighbours'
// 1-balls: at once when more than kBallDoubt * phi of the filled registers are in doubt, and else
// on settling.
//
// Each register samples the ball, so that share also bounds how much of the ball may be gone.
class Mender {
 public:
  static constexpr double kBallDoubt = 1.0 / 2;

  Mender(Store& store, int shard, double phi, Receiver& receiver)
      : store_(&store), own_(&store.shard(shard)), shard_(shard), phi_(phi), receiver_(&receiver) {}

  void Take(std::span<const Doubt> doubts);
  // Makes some balls due that have fewer doubts.
  void QueueSettling();
  // Call before a vertex is erased.
  void Forget(Row row);

  // While any is due(), take these in turn. The first only reads the store.
  void Assemble();
  void Install();

  size_t due() const { return due_.size(); }
  // Balls with any doubt.
  uint64_t pending() const { return pending_; }
  uint64_t mended() const { return mended_; }

 private:
  void Count(Doubt doubt);
  bool IsOverdue(const Node& node) const;
  Registers SketchAt(size_t i);

  Store* store_;
  ShardStore* own_;
  int shard_;
  double phi_;
  Receiver* receiver_;

  std::vector<Row> to_repair_;  // Those with Node::to_repair.
  std::vector<Row> due_;
  size_t assembled_ = 0;  // From the end of due_.
  std::vector<uint8_t> sketches_;
  uint64_t pending_ = 0;
  uint64_t mended_ = 0;
};

}  // namespace twohop
