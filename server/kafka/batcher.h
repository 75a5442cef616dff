#pragma once

#include <chrono>
#include <functional>
#include <stop_token>

#include "server/kafka/producer.h"
#include "server/kafka/roll_call.h"
#include "server/kafka/tie_detector.h"
#include "server/kafka/topic_progress.h"
#include "server/memory/memory_budget.h"

namespace twohop {

// Turns messages, in the Merger's order, into batches for the applier. Only the Consumer's thread
// may call Add and Flush. It must outlive the tasks that it has posted.
class Batcher {
 public:
  // All of these outlive the batcher.
  struct Parts {
    Applier* applier;
    Producer* producer;
    TopicProgress* progress;
    MemoryBudget* memory;
    RollCall* roll_call;
    std::function<void(uint64_t bytes)> on_applied;  // Called on the applier's thread.
    std::function<void(const absl::Status&)> on_fatal;
  };

  // It starts at the position of `parts.progress`. `free_memory` is called when a batch does not
  // fit.
  Batcher(Parts parts, std::function<void()> free_memory);

  // Both wait at the memory limit, until there is room or `stop` is requested. Add fails as
  // DataLoss at a message of a later version, once it has posted all that came before. It takes no
  // Truncate, which the caller turns into what it means.
  absl::Status Add(TopicMessage message, const std::stop_token& stop);
  absl::Status Flush(const std::stop_token& stop) { return Post(/*batch_id=*/0, stop); }

  // Just after the messages that have been added.
  const TopicPosition& position() const { return position_; }
  bool has_window() const { return window_.seconds > 0; }
  void set_tables(FollowedTables tables) { position_.tables = std::move(tables); }
  // The error for which it waits at the memory limit, or OK.
  absl::Status stall() const;

 private:
  struct Place {
    int partition;
    int64_t offset;
  };

  void TakeSettings(const TopicMessage& message);
  absl::Status MatchArrival(const TopicMessage& message, const std::stop_token& stop);
  absl::Status AddSingleChanges(const TopicMessage& message, const SingleChanges& changes);
  // `batch_id` is 0 unless this daemon sent the pending batch.
  absl::Status Post(uint64_t batch_id, const std::stop_token& stop);
  absl::Status PostPart(EdgeBatch part, const BatchHeader& header, uint64_t steps, AckCallback done,
                        const std::stop_token& stop);
  absl::Status Reserve(const BatchCost& cost, const std::stop_token& stop);
  uint64_t EstimateBacklog();
  void NoteMalformed(Place place, std::string_view why);
  bool MayWarn();

  const Parts parts_;
  const std::function<void()> free_memory_;
  mutable Mutex mutex_;
  absl::Status stall_ ABSL_GUARDED_BY(mutex_);
  uint64_t warnings_ ABSL_GUARDED_BY(mutex_) = 0;
  std::chrono::steady_clock::time_point next_warning_ ABSL_GUARDED_BY(mutex_);

  TopicPosition position_;
  Window window_;  // The graph's, at that position.
  struct {
    EdgeBatch batch;
    BatchHeader header;
    uint64_t offsets = 0;
    uint64_t bytes = 0;
    std::optional<int64_t> counted_offset;  // That of a batch whose writer will want its counts.
    std::optional<Place> doubted;           // That of a deletion that may lack an id.
  } pending_;                               // What has been added but not posted.
  // Sums over the latest batches, in which older ones weigh less.
  double recent_insertions_ = 0;
  double recent_offsets_ = 0;
  TieDetector ties_;
};

}  // namespace twohop
