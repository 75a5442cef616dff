#pragma once

#include <chrono>
#include <memory>
#include <vector>

#include "server/kafka/kafka_client.h"
#include "server/kafka/topic_message.h"
#include "server/kafka/topic_position.h"
#include "server/write/work_queue.h"

namespace twohop {

// Reads each topic partition at its own pace, with no consumer group. Not thread-safe.
//
// It fails as DataLoss if the topic does not continue from the graph's position, and as Unavailable
// if it cannot find out.
class TopicReader {
 public:
  // Starts at `position`, which has an entry for each topic partition. With `salvage`, an entry
  // from which the topic does not continue is moved to the oldest message that is left.
  static absl::StatusOr<std::unique_ptr<TopicReader>> Open(const KafkaOptions& options,
                                                           TopicPosition& position, bool salvage);
  ~TopicReader();

  // Returns the next message of a topic partition, if one has been fetched.
  absl::StatusOr<std::optional<TopicMessage>> Poll(int partition,
                                                   std::chrono::milliseconds timeout = {});
  // Sleeps until a message arrives in a topic partition that had none waiting.
  void Wait(std::chrono::milliseconds timeout) { arrivals_.TakeAll(timeout); }

  // Whether the last message that Poll returned was the last of its topic partition.
  bool AtEnd(int partition) const { return partitions_[partition].at_end; }
  // The last committed offset, as of the last fetch.
  int64_t LastOffsetOf(int partition) const;

 private:
  struct Partition {
    KafkaPointer<rd_kafka_queue_t, rd_kafka_queue_destroy> queue;
    bool started = false;
    bool at_end = false;
  };

  TopicReader(KafkaClient client, size_t partitions);
  absl::Status Resume(int partition, const PartitionPosition& position,
                      const KafkaClient::Bounds& bounds);
  absl::Status StartAt(int partition, int64_t offset);

  WorkQueue<bool> arrivals_;  // Has an item for each queue that has filled since the last Wait.
  KafkaClient client_;
  std::vector<Partition> partitions_;
};

}  // namespace twohop
