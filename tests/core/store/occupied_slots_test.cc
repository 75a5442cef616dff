#include "core/store/occupied_slots.h"

#include <random>

#include <gmock/gmock.h>
#include <hwy/targets.h>

namespace twohop {
namespace {

TEST(OccupiedSlots, AreCopiedInOrderByEverySimdTarget) {
  std::mt19937_64 random(1);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (size_t size = 0; size < 300; ++size) {
      std::vector<Vertex> slots(size);
      for (Vertex& slot : slots)
        slot = random() % 4 < size % 5 ? kNoVertex : static_cast<Vertex>(random());
      std::vector<Vertex> expected = slots;
      std::erase(expected, kNoVertex);
      std::vector<Vertex> copy(size);
      copy.resize(CopyOccupied(slots, copy.data()).size());
      EXPECT_EQ(copy, expected) << hwy::TargetName(target);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace twohop
