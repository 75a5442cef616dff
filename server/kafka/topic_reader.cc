#include "server/kafka/topic_reader.h"

#include <spdlog/spdlog.h>
#include <xxhash.h>

#include "common/numbers.h"
#include "common/status.h"

namespace twohop {
namespace {

std::optional<int64_t> NumberInHeader(const rd_kafka_message_t& message, const char* name) {
  rd_kafka_headers_t* headers = nullptr;
  const void* value = nullptr;
  size_t size = 0;
  if (rd_kafka_message_headers(&message, &headers) != RD_KAFKA_RESP_ERR_NO_ERROR ||
      rd_kafka_header_get_last(headers, name, &value, &size) != RD_KAFKA_RESP_ERR_NO_ERROR) {
    return std::nullopt;
  }
  const auto number = ParseNumber<int64_t>({static_cast<const char*>(value), size}, 0, INT64_MAX);
  return number.ok() ? std::optional(*number) : std::nullopt;
}

TopicMessage FromKafka(const rd_kafka_message_t& message) {
  const std::string_view value(static_cast<const char*>(message.payload), message.len);
  const std::optional<int64_t> barrier = NumberInHeader(message, kBarrierHeader);
  return {.offset = message.offset,
          .content = barrier ? Barrier{*barrier} : TopicMessage::Decode(message.partition, value),
          .fingerprint = XXH3_64bits_withSeed(value.data(), value.size(),
                                              rd_kafka_message_timestamp(&message, nullptr)),
          .bytes = value.size(),
          .writer = static_cast<uint64_t>(NumberInHeader(message, kWriterHeader).value_or(0)),
          .batch_id = static_cast<uint64_t>(NumberInHeader(message, kBatchIdHeader).value_or(0))};
}

}  // namespace

absl::StatusOr<std::unique_ptr<TopicReader>> TopicReader::Open(const KafkaOptions& options,
                                                               TopicPosition& position,
                                                               bool salvage) {
  TWOHOP_ASSIGN(KafkaClient client, KafkaClient::Open(options, RD_KAFKA_CONSUMER));
  const auto partitions = static_cast<int>(position.partitions.size());
  // The bounds are read before fetching starts, because these requests would wait behind fetches.
  std::vector<KafkaClient::Bounds> bounds(partitions);
  for (int i = 0; i < partitions; ++i) {
    TWOHOP_ASSIGN(bounds[i], client.BoundsOf(i));
  }
  std::unique_ptr<TopicReader> reader(new TopicReader(std::move(client), partitions));
  for (int i = 0; i < partitions; ++i) {
    absl::Status status = reader->Resume(i, position.partitions[i], bounds[i]);
    if (salvage && absl::IsDataLoss(status)) {
      spdlog::warn("salvaging: partition {} of the topic goes on from offset {}, not {}", i,
                   bounds[i].first, position.partitions[i].next);
      position.partitions[i] = {.next = bounds[i].first};
      status = reader->StartAt(i, bounds[i].first);
    }
    TWOHOP_TRY(status);
  }
  return reader;
}

TopicReader::TopicReader(KafkaClient client, size_t partitions)
    : client_(std::move(client)), partitions_(partitions) {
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
absl::Status TopicReader::Resume(int partition, const PartitionPosition& position,
                                 const KafkaClient::Bounds& bounds) {
  if (bounds.first > position.next) {
    return GapInTopic(
        fmt::format("offsets {} to {} have been purged from partition {} of the topic",
                    position.next, bounds.first - 1, partition));
  }
  const auto recreated = [&] {
    return GapInTopic(
        fmt::format("partition {} of the topic does not hold the messages that were read before "
                    "offset {}: it was recreated or cut short",
                    partition, position.next));
  };
  if (bounds.end < position.next) return recreated();
  if (!position.last || position.last->offset < bounds.first)
    return StartAt(partition, position.next);

  TWOHOP_TRY(StartAt(partition, position.last->offset));
  TWOHOP_ASSIGN(const std::optional<TopicMessage> message,
                Poll(partition, std::chrono::seconds(10)));
  if (!message) return KafkaFailure("read the topic", RD_KAFKA_RESP_ERR__TIMED_OUT);
  const bool same = message->offset == position.last->offset &&
                    message->fingerprint == position.last->fingerprint;
  return same ? absl::OkStatus() : recreated();
}

absl::Status TopicReader::StartAt(int partition, int64_t offset) {
  Partition& own = partitions_[partition];
  if (own.started) rd_kafka_consume_stop(client_.topic(), partition);
  own.started =
      rd_kafka_consume_start_queue(client_.topic(), partition, offset, own.queue.get()) == 0;
  return own.started ? absl::OkStatus() : KafkaFailure("read the topic", rd_kafka_last_error());
}

absl::StatusOr<std::optional<TopicMessage>> TopicReader::Poll(int partition,
                                                              std::chrono::milliseconds timeout) {
  const KafkaPointer<rd_kafka_message_t, rd_kafka_message_destroy> message(rd_kafka_consume_queue(
      partitions_[partition].queue.get(), static_cast<int>(timeout.count())));
  if (message == nullptr) return std::nullopt;
  partitions_[partition].at_end = message->err == RD_KAFKA_RESP_ERR__PARTITION_EOF;
  // Transaction markers use offsets that no message has, so the end can be past the last message.
  if (AtEnd(partition)) return TopicMessage{.offset = message->offset - 1};
  if (message->err == RD_KAFKA_RESP_ERR_NO_ERROR) return FromKafka(*message);
  // An offset out of range is Unavailable too. Opening the topic again then finds the cause.
  return KafkaFailure(fmt::format("read partition {} of the topic", partition), message->err);
}

int64_t TopicReader::LastOffsetOf(int partition) const {
  KafkaClient::Bounds bounds;
  rd_kafka_get_watermark_offsets(client_.get(), rd_kafka_topic_name(client_.topic()), partition,
                                 &bounds.first, &bounds.end);
  return bounds.end - 1;
}

}  // namespace twohop
