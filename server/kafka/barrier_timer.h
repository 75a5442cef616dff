#pragma once

#include <algorithm>
#include <chrono>
#include <utility>

#include "server/kafka/topic_message.h"

namespace twohop {

// Decides when a daemon writes barriers for a change that waits for idle topic partitions. Every
// replica waits for the same change, and one set of barriers is enough for all of them.
class BarrierTimer {
 public:
  using Clock = std::chrono::steady_clock;

  // `id` is random. It gives each daemon another delay, so that one of them usually goes first.
  explicit BarrierTimer(uint64_t id) : own_delay_(25 + static_cast<int>(id % 50)) {}

  // Returns whether to write `barrier` now. `urgent` skips the delay.
  bool IsDue(const TopicMessage& waiting, const Barrier& barrier, bool urgent,
             Clock::time_point now) {
    // A daemon that wrote a batch follows it with barriers within milliseconds, unless it dies.
    const std::pair place(waiting.partition, waiting.offset);
    if (std::exchange(waiting_, place) != place)
      due_ = now + (waiting.writer != 0 ? std::chrono::milliseconds(500) : own_delay_);

    const bool already_sent =
        waiting.AwaitsBarriers() ? waiting.offset <= sent_.offset : waiting.clock < sent_.clock;
    if (already_sent ? now < resend_ : !urgent && now < due_) return false;
    // Barriers that have not come back may be lost, or stuck behind an open transaction.
    pause_ = already_sent ? std::min(2 * pause_, kLongestPause) : std::chrono::seconds(1);
    resend_ = now + pause_;
    sent_ = barrier;
    return true;
  }

 private:
  static constexpr std::chrono::seconds kLongestPause{8};

  std::chrono::milliseconds own_delay_;
  std::pair<int, int64_t> waiting_ = {-1, 0};
  Clock::time_point due_;
  Barrier sent_;
  std::chrono::seconds pause_{1};
  Clock::time_point resend_;
};

}  // namespace twohop
