#pragma once

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <vector>

#include "server/kafka/kafka_client.h"
#include "server/kafka/topic_message.h"
#include "server/kafka/topic_place.h"

namespace twohop {

// Reads each partition of a topic at its own pace, with no consumer group. For one thread.
//
// It fails with DataLoss if the topic does not go on from where the graph stands, and with
// Unavailable if it cannot tell.
class TopicReader {
 public:
  // With `salvage`, it moves `place` to the start of any partition that does not go on from there.
  static absl::StatusOr<std::unique_ptr<TopicReader>> Open(const KafkaOptions& options,
                                                           TopicPlace& place, bool salvage);
  ~TopicReader();

  // The partition's next message, if one has been fetched.
  absl::StatusOr<std::optional<TopicMessage>> Poll(int partition,
                                                   std::chrono::milliseconds patience = {});
  // Returns early if any partition that had none gets a message.
  void Wait(std::chrono::milliseconds patience);

  // Whether the last message that Poll gave was the partition's last.
  bool AtEnd(int partition) const { return partitions_[partition].at_end; }
  // As of the last fetch.
  int64_t LastOffsetOf(int partition) const;

 private:
  struct Partition {
    KafkaPointer<rd_kafka_queue_t, rd_kafka_queue_destroy> queue;
    bool started = false;
    bool at_end = false;
  };

  TopicReader(KafkaClient client, size_t partitions);
  absl::Status Resume(int partition, const PartitionPlace& place,
                      const KafkaClient::Bounds& bounds);
  absl::Status StartAt(int partition, int64_t offset);

  std::mutex mutex_;
  std::condition_variable fetched_;
  bool has_news_ = false;
  KafkaClient client_;
  std::vector<Partition> partitions_;
};

// The order of the messages rests on their number, so it may not change.
absl::Status PartitionsChanged(size_t before, size_t now);

}  // namespace twohop
