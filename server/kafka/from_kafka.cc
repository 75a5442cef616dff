#include <xxhash.h>

#include "common/numbers.h"
#include "server/kafka/topic_reader.h"

namespace twohop {
namespace {

class Headers {
 public:
  explicit Headers(const rd_kafka_message_t& fetched) {
    rd_kafka_message_headers(&fetched, &list_);
  }

  std::string_view Text(const char* name) const {
    const void* text = nullptr;
    size_t size = 0;
    if (list_ != nullptr) rd_kafka_header_get_last(list_, name, &text, &size);
    return {static_cast<const char*>(text), size};
  }

  std::optional<int64_t> Number(const char* name, int64_t least = 0,
                                int64_t most = INT64_MAX) const {
    const std::string_view text = Text(name);
    if (text.empty()) return std::nullopt;
    const auto number = ParseNumber<int64_t>(text, least, most);
    return number.ok() ? std::optional(*number) : std::nullopt;
  }

 private:
  rd_kafka_headers_t* list_ = nullptr;
};

// What a daemon has written for daemons alone. Its timestamp is left out, as a barrier's is.
void TakeOwnMessage(const Headers& headers, TopicMessage& message) {
  message.timestamp = -1;
  const auto asks = headers.Number(kAsksHeader, 0, 1000 * kLatestTime);
  const auto answers = headers.Number(kAnswersHeader, 0, 1000 * kLatestTime);
  if (asks || answers) {
    message.content = ClockReport{std::chrono::milliseconds(asks ? *asks : *answers), !answers};
  } else if (message.version > kMessageVersion) {
    message.content = TopicMessage::Decode("", {}, message.version);
  } else {
    message.content.emplace<EdgeBatch>();
    message.settings = headers.Text(kSettingsHeader);
  }
}

}  // namespace

TopicMessage FromKafka(const rd_kafka_message_t& fetched, const KafkaOptions& options) {
  const Headers headers(fetched);
  const std::string_view value(static_cast<const char*>(fetched.payload), fetched.len);
  const int64_t timestamp = rd_kafka_message_timestamp(&fetched, nullptr);
  TopicMessage message{
      .partition = fetched.partition,
      .offset = fetched.offset,
      .timestamp = timestamp,
      .fingerprint = XXH3_64bits_withSeed(value.data(), value.size(), timestamp),
      .bytes = value.size(),
      .writer = static_cast<uint64_t>(headers.Number(kWriterHeader).value_or(0)),
      .batch_id = static_cast<uint64_t>(headers.Number(kBatchIdHeader).value_or(0))};
  if (message.writer != 0) message.version = headers.Number(kVersionHeader, 1).value_or(1);

  const std::optional<int64_t> fence = headers.Number(kBarrierHeader, -1);
  if (fence && message.version >= 3 && message.partition == 0) {
    TakeOwnMessage(headers, message);
  } else if (fence) {
    message.content = Barrier{*fence, headers.Number(kClockHeader).value_or(0)};
  } else if (fetched.payload != nullptr && !options.headers_only) {
    message.content =
        TopicMessage::Decode(value, options.fields, message.version, options.with_times,
                             {static_cast<const char*>(fetched.key), fetched.key_len});
  }
  if (std::holds_alternative<EdgeBatch>(message.content)) {
    message.header.backlog = headers.Number(kBatchBacklogHeader).value_or(0);
    if (const auto arrival = headers.Number(kArrivalHeader, 0, kLatestTime);
        arrival && message.writer != 0) {
      message.header.stamp = {.arrival = *arrival,
                              .tick = headers.Number(kTickHeader, 0, *arrival).value_or(kNoTime),
                              .rewinds = headers.Number(kRewindHeader, 1).has_value()};
    }
  }
  if (options.with_times) message.DateEdges();
  return message;
}

KafkaHeaders HeadersOf(const BatchHeader& header) {
  KafkaHeaders headers;
  if (header.backlog > 0) headers.emplace_back(kBatchBacklogHeader, std::to_string(header.backlog));
  const Stamp& stamp = header.stamp;
  if (stamp.arrival != kNoTime) headers.emplace_back(kArrivalHeader, std::to_string(stamp.arrival));
  if (stamp.tick != kNoTime) headers.emplace_back(kTickHeader, std::to_string(stamp.tick));
  if (stamp.rewinds) headers.emplace_back(kRewindHeader, "1");
  return headers;
}

}  // namespace twohop
