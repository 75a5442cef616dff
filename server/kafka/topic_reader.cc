#include "server/kafka/topic_reader.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "common/status.h"

namespace twohop {

absl::StatusOr<std::unique_ptr<TopicReader>> TopicReader::Open(const KafkaOptions& options,
                                                               const KafkaLimits& limits,
                                                               TopicPosition& position,
                                                               bool salvage) {
  const auto configure = [](rd_kafka_conf_t* settings) {
    // librdkafka has this since 2.2. Its default pauses for a second whenever a queue is full.
    rd_kafka_conf_set(settings, "fetch.queue.backoff.ms", "10", nullptr, 0);
  };
  TWOHOP_ASSIGN(KafkaClient client,
                KafkaClient::Open(options, RD_KAFKA_CONSUMER, limits.partitions, configure));
  // The bounds are read before fetching starts, because these requests would wait behind fetches.
  TWOHOP_ASSIGN(const auto firsts, client.Offsets(limits.partitions, RD_KAFKA_OFFSET_BEGINNING));
  TWOHOP_ASSIGN(const auto ends, client.Offsets(limits.partitions, RD_KAFKA_OFFSET_END));
  std::unique_ptr<TopicReader> reader(new TopicReader(std::move(client), limits, options));
  for (int i = 0; i < limits.partitions; ++i) {
    absl::Status status = reader->Resume(i, position.partitions[i], firsts[i], ends[i]);
    if (salvage && absl::IsDataLoss(status)) {
      spdlog::warn("salvaging: partition {} of the topic goes on from offset {}, not {}", i,
                   firsts[i], position.partitions[i].next);
      position.SkipTo(i, firsts[i]);
      status = reader->StartAt(i, firsts[i]);
    }
    TWOHOP_TRY(status);
  }
  return reader;
}

TopicReader::TopicReader(KafkaClient client, const KafkaLimits& limits, KafkaOptions options)
    : limits_(limits),
      options_(std::move(options)),
      client_(std::move(client)),
      partitions_(limits.partitions) {
  const auto wake = [](rd_kafka_t* /*client*/, void* opaque) {
    static_cast<TopicReader*>(opaque)->arrivals_.Push(true).IgnoreError();
  };
  for (Partition& partition : partitions_) {
    partition.queue.reset(rd_kafka_queue_new(client_.get()));
    rd_kafka_queue_cb_event_enable(partition.queue.get(), wake, this);
  }
}

TopicReader::~TopicReader() {
  for (int i = 0; i < std::ssize(partitions_); ++i) {
    if (partitions_[i].started) rd_kafka_consume_stop(client_.topic(), i);
  }
}

// Reads the last applied message again, to check that the topic has not been recreated.
absl::Status TopicReader::Resume(int partition, const PartitionPosition& position, int64_t first,
                                 int64_t end) {
  if (first > position.next) {
    return GapInTopic(
        fmt::format("offsets {} to {} have been purged from partition {} of the topic",
                    position.next, first - 1, partition));
  }
  const auto recreated = [&] {
    return GapInTopic(
        fmt::format("partition {} of the topic does not hold the messages that were read before "
                    "offset {}: it was recreated or cut short",
                    partition, position.next));
  };
  if (end < position.next) return recreated();
  if (!position.last || position.last->offset < first) return StartAt(partition, position.next);

  TWOHOP_TRY(StartAt(partition, position.last->offset));
  TWOHOP_ASSIGN(const std::optional<TopicMessage> message, Poll(partition, kBrokerTimeout));
  if (!message) return KafkaFailure("read the topic", RD_KAFKA_RESP_ERR__TIMED_OUT);
  const bool same = message->offset == position.last->offset &&
                    message->fingerprint == position.last->fingerprint;
  return same ? absl::OkStatus() : recreated();
}

absl::Status TopicReader::StartAt(int partition, int64_t offset) {
  Partition& own = partitions_[partition];
  if (own.started) rd_kafka_consume_stop(client_.topic(), partition);
  own.at_end = false;
  own.next = offset;
  own.started =
      rd_kafka_consume_start_queue(client_.topic(), partition, offset, own.queue.get()) == 0;
  return own.started ? absl::OkStatus() : KafkaFailure("read the topic", rd_kafka_last_error());
}

absl::StatusOr<std::optional<TopicMessage>> TopicReader::Poll(int partition,
                                                              std::chrono::milliseconds timeout) {
  Partition& own = partitions_[partition];
  const KafkaPointer<rd_kafka_message_t, rd_kafka_message_destroy> message(
      rd_kafka_consume_queue(own.queue.get(), static_cast<int>(timeout.count())));
  if (message == nullptr) return std::nullopt;
  own.at_end = message->err == RD_KAFKA_RESP_ERR__PARTITION_EOF;
  // An offset out of range is Unavailable. Opening the topic again then finds the cause.
  if (!own.at_end && message->err != RD_KAFKA_RESP_ERR_NO_ERROR)
    return KafkaFailure(fmt::format("read partition {} of the topic", partition), message->err);
  // Transaction markers use offsets that no message has, so the end can be past the last message.
  own.next = own.at_end ? message->offset : message->offset + 1;
  if (own.at_end) return TopicMessage{.partition = partition, .offset = own.next - 1};
  KeepFetching(partition, message->len);
  return FromKafka(*message, options_);
}

// Before version 2.2, librdkafka sleeps for up to a second once a queue is full, however fast that
// queue is emptied. Any request to the same broker wakes it, so this sends one and does not wait.
void TopicReader::KeepFetching(int partition, size_t taken_bytes) {
  double& drained = partitions_[partition].drained;
  drained +=
      std::max(static_cast<double>(taken_bytes) / static_cast<double>(limits_.fetch_queue_bytes),
               1 / static_cast<double>(limits_.fetch_queue_messages));
  if (drained < 0.25 || rd_kafka_version() >= 0x02020000) return;
  drained = 0;
  const PartitionList list(rd_kafka_topic_partition_list_new(1));
  rd_kafka_topic_partition_list_add(list.get(), client_.topic_name(), partition)->offset =
      RD_KAFKA_OFFSET_END;
  rd_kafka_offsets_for_times(client_.get(), list.get(), 0);
}

bool TopicReader::AtEnd(int partition) const {
  const Partition& own = partitions_[partition];
  return own.at_end || own.next == HighWatermark(partition);
}

std::optional<int64_t> TopicReader::OpenTransactionIn(int partition) const {
  const Partition& own = partitions_[partition];
  return own.at_end && own.next < HighWatermark(partition) ? std::optional(own.next) : std::nullopt;
}

// The end of a topic partition at the last fetch, with any open transaction. Negative before that.
int64_t TopicReader::HighWatermark(int partition) const {
  int64_t low = -1;
  int64_t high = -1;
  rd_kafka_get_watermark_offsets(client_.get(), client_.topic_name(), partition, &low, &high);
  return high;
}

}  // namespace twohop
