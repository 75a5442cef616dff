#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <span>

#include "server/kafka/topic_place.h"

namespace twohop {

// How much of the topic the graph holds. Thread-safe.
class Progress {
 public:
  explicit Progress(TopicPlace place) : place_(std::move(place)) {}

  void MoveTo(TopicPlace place, uint64_t bytes) {
    const std::lock_guard lock(mutex_);
    place_ = std::move(place);
    bytes_ += bytes;
    moved_.notify_all();
  }

  TopicPlace place() const {
    const std::lock_guard lock(mutex_);
    return place_;
  }
  // Of the messages applied by this process.
  uint64_t bytes() const {
    const std::lock_guard lock(mutex_);
    return bytes_;
  }

  // The messages that are left before these offsets, once that is none or `patience` has run out.
  uint64_t LagBehind(std::span<const int64_t> offsets,
                     std::chrono::milliseconds patience = {}) const {
    uint64_t lag = 0;
    std::unique_lock lock(mutex_);
    moved_.wait_for(lock, patience, [&] {
      lag = 0;
      for (size_t i = 0; i < offsets.size(); ++i) {
        const int64_t next = i < place_.partitions.size() ? place_.partitions[i].next : 0;
        lag += std::max(offsets[i], next) - next;
      }
      return lag == 0;
    });
    return lag;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::condition_variable moved_;
  TopicPlace place_;
  uint64_t bytes_ = 0;
};

}  // namespace twohop
