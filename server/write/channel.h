#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace twohop {

// A queue from many threads to one, which takes all that has gathered at once.
template <typename T>
class Channel {
 public:
  // Returns false, and leaves `item` alone, if the channel is closed.
  bool Push(T& item) {
    const std::lock_guard lock(mutex_);
    if (closed_) return false;
    items_.push_back(std::move(item));
    changed_.notify_one();
    return true;
  }

  // Waits for items, and gives none if `patience` runs out first. Once the channel is closed and
  // drained, gives nullopt.
  std::optional<std::vector<T>> TakeAll(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, patience, [this] { return closed_ || !items_.empty(); });
    if (closed_ && items_.empty()) return std::nullopt;
    return std::exchange(items_, {});
  }

  void Close() {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    changed_.notify_one();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<T> items_;
  bool closed_ = false;
};

}  // namespace twohop
