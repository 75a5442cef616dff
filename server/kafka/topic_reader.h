#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <span>
#include <vector>

#include "server/kafka/kafka_client.h"
#include "server/kafka/topic_message.h"
#include "server/kafka/topic_position.h"
#include "server/kafka/unpack_limit.h"
#include "server/memory/waiting_line.h"
#include "server/write/work_queue.h"

namespace twohop {

// Reads each topic partition at its own pace, with no consumer group. Not thread-safe.
//
// It fails as DataLoss if the topic does not continue from the graph's position, and as Unavailable
// if it cannot find out.
class TopicReader {
 public:
  // Starts at `position`, which has an entry for each topic partition. With `salvage`, an entry
  // from which the topic does not continue is moved to the oldest message that is left, and
  // an entry at RD_KAFKA_OFFSET_BEGINNING always is.
  static absl::StatusOr<std::unique_ptr<TopicReader>> Open(const KafkaOptions& options,
                                                           const KafkaLimits& limits,
                                                           TopicPosition& position, bool salvage);
  ~TopicReader();
  // Opens the topic anew, and visits the messages that are left before `ends`, which has an offset
  // for each of the first topic partitions. In each it stops short at an open transaction.
  static absl::Status Scan(const KafkaOptions& options, const KafkaLimits& limits,
                           std::span<const int64_t> ends, const CancelCheck& cancelled,
                           absl::FunctionRef<void(const TopicMessage&)> visit);

  // Returns the next message of a topic partition, if one has been fetched. A record batch beyond
  // kMaxRecordBatchBytes comes as one Malformed message at its last offset, with no fingerprint.
  absl::StatusOr<std::optional<TopicMessage>> Poll(int partition,
                                                   std::chrono::milliseconds timeout = {});
  // Frees all that has been fetched. Each topic partition goes on at its next Poll.
  void Pause();
  // Sleeps until a message arrives in a topic partition that had none waiting.
  void Wait(std::chrono::milliseconds timeout) { arrivals_.TakeAll(timeout); }

  // Whether Poll has returned all that could be read of a topic partition at the last fetch.
  bool AtEnd(int partition) const;
  // If a topic partition goes on but cannot be read further, returns the offset at which it stops.
  // A transaction that begins there is still open. For a moment, new messages look the same.
  std::optional<int64_t> OpenTransactionIn(int partition) const;

 private:
  using Fetched = KafkaPointer<rd_kafka_message_t, rd_kafka_message_destroy>;
  struct Partition {
    KafkaPointer<rd_kafka_queue_t, rd_kafka_queue_destroy> queue;
    bool started = false;
    bool at_end = false;
    int64_t next = 0;
    int refusals = 0;    // The fetches in a row that had no room to unpack the next record batch.
    double drained = 0;  // The share of a full queue that Poll has taken since KeepFetching acted.
  };

  static bool WasNotUnpacked(const Fetched& fetched) {
    return fetched != nullptr && fetched->err == RD_KAFKA_RESP_ERR__BAD_COMPRESSION;
  }

  TopicReader(const KafkaLimits& limits, KafkaOptions options);
  absl::Status Connect();
  absl::Status Resume(int partition, const PartitionPosition& position, int64_t first, int64_t end);
  absl::Status StartAt(int partition, int64_t offset);
  void Stop(int partition);
  absl::StatusOr<TopicMessage> Accept(int partition, const rd_kafka_message_t& fetched);
  absl::StatusOr<TopicMessage> ReadLargeBatch(int partition);
  absl::StatusOr<Fetched> FetchAt(int partition, int64_t offset);
  absl::StatusOr<int64_t> EndOfBatch(int partition, int64_t first);
  void KeepFetching(int partition, size_t taken_bytes);
  int64_t HighWatermark(int partition) const;

  const KafkaLimits limits_;
  const KafkaOptions options_;
  WorkQueue<bool> arrivals_;  // Has an item for each queue that has filled since the last Wait.
  std::atomic<uint64_t> unpack_limit_;
  std::optional<KafkaClient> client_;
  std::vector<Partition> partitions_;
};

// Turns what librdkafka has fetched into a message, by its headers and its value.
TopicMessage FromKafka(const rd_kafka_message_t& fetched, const KafkaOptions& options);
// The headers from which FromKafka restores what a batch holds beside its request.
KafkaHeaders HeadersOf(const BatchHeader& header);

}  // namespace twohop
