#include "server/kafka/kafka_settings.h"

#include <algorithm>
#include <array>
#include <functional>

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/strip.h>

#include "common/secret_file.h"
#include "common/status.h"
#include "server/kafka/unpack_limit.h"

namespace twohop {
namespace {

using Setting = std::pair<const char*, const char*>;

// The file of --kafka-properties may override these.
constexpr auto kDefaultSettings = std::to_array<Setting>({{"client.id", "twohopd"},
                                                          {"compression.type", "lz4"},
                                                          {"fetch.error.backoff.ms", "10"},
                                                          {"fetch.wait.max.ms", "50"},
                                                          {"linger.ms", "1"},
                                                          {"log_level", "3"},
                                                          {"max.partition.fetch.bytes", "65536"},
                                                          {"message.timeout.ms", "10000"},
                                                          {"queue.buffering.max.kbytes", "4096"},
                                                          {"reconnect.backoff.max.ms", "1000"},
                                                          {"socket.nagle.disable", "true"},
                                                          {"socket.timeout.ms", "10000"}});

// Durability and ordering depend on these, so the file may not name them. One with an empty value
// comes from a flag or must stay unset.
constexpr auto kFixedSettings = std::to_array<Setting>({{"acks", "all"},
                                                        {"request.required.acks", "all"},
                                                        {"allow.auto.create.topics", "false"},
                                                        {"auto.offset.reset", "error"},
                                                        {"enable.auto.commit", "false"},
                                                        {"enable.idempotence", "true"},
                                                        {"enable.partition.eof", "true"},
                                                        {"isolation.level", "read_committed"},
                                                        {"bootstrap.servers", ""},
                                                        {"metadata.broker.list", ""},
                                                        {"group.id", ""},
                                                        {"transactional.id", ""}});

// About what librdkafka adds to each message in a queue.
constexpr uint64_t kBytesPerQueuedMessage = 384;
// 64 KiB of the smallest messages, compressed. Producers put fewer in a record batch by default.
constexpr uint64_t kMessagesPerFetch = 16'384;

// The topic partitions share out 6 MiB, within limits.
uint64_t FetchQueueBytes(int partitions) {
  return std::clamp((6 << 20) / partitions, 128 << 10, 2 << 20);
}

uint64_t NumberIn(const KafkaSettings& settings, const char* name) {
  std::array<char, 32> text{};
  size_t size = text.size();
  rd_kafka_conf_get(settings.get(), name, text.data(), &size);
  return std::stoull(text.data());
}

absl::Status Set(const KafkaSettings& settings, const std::string& name, const std::string& value) {
  std::array<char, 512> text{};
  const rd_kafka_conf_res_t result =
      rd_kafka_conf_set(settings.get(), name.c_str(), value.c_str(), text.data(), text.size());
  if (result == RD_KAFKA_CONF_OK) return absl::OkStatus();
  // What is not spelled like a property may be part of a key or a password.
  if (result == RD_KAFKA_CONF_UNKNOWN &&
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789._") != std::string::npos) {
    return absl::InvalidArgumentError("librdkafka has no such property");
  }
  absl::string_view reason = absl::StripTrailingAsciiWhitespace(text.data());
  absl::ConsumeSuffix(&reason, ": " + value);
  return absl::InvalidArgumentError(
      "librdkafka: " + absl::StrReplaceAll(reason, {{"value \"" + value + '"', "value"}}));
}

absl::Status SetFromLine(const KafkaSettings& settings, absl::string_view line) {
  const size_t equals = line.find('=');
  if (equals == absl::string_view::npos) return absl::InvalidArgumentError("expected name=value");
  const std::string name(absl::StripAsciiWhitespace(line.substr(0, equals)));
  const std::string value(absl::StripAsciiWhitespace(line.substr(equals + 1)));
  for (const Setting& fixed : kFixedSettings) {
    if (absl::StripPrefix(name, "topic.") == fixed.first)
      return absl::InvalidArgumentError(name + " is for twohopd to set");
  }
  return Set(settings, name, value);
}

// Whatever its file says, a daemon writes no record batch that replicas would skip, and it skips no
// other ones than they do. librdkafka gives up on zstd at a third of receive.message.max.bytes.
absl::Status KeepRecordBatchesReadable(const KafkaSettings& settings) {
  const auto clamp = [&](const char* name, uint64_t least, uint64_t most) {
    return Set(settings, name, std::to_string(std::clamp(NumberIn(settings, name), least, most)));
  };
  TWOHOP_TRY(clamp("message.max.bytes", 0, kMaxRecordBatchBytes * 2 / 3));
  return clamp("receive.message.max.bytes", 3 * kMaxRecordBatchBytes, UINT64_MAX);
}

}  // namespace

absl::StatusOr<KafkaSettings> LoadKafkaSettings(const KafkaOptions& options, int partitions) {
  KafkaSettings settings(rd_kafka_conf_new());
  for (const auto& [name, value] : kDefaultSettings) TWOHOP_TRY(Set(settings, name, value));
  for (const auto& [name, value] : kFixedSettings) {
    if (*value != '\0') TWOHOP_TRY(Set(settings, name, value));
  }
  TWOHOP_TRY(Set(settings, "bootstrap.servers", options.brokers));
  // The wheel's OpenSSL knows only where Debian keeps the system's certificates.
  if (secure_getenv("SSL_CERT_FILE") == nullptr && secure_getenv("SSL_CERT_DIR") == nullptr)
    TWOHOP_TRY(Set(settings, "ssl.ca.location", "probe"));
  const uint64_t queue_bytes = FetchQueueBytes(partitions);
  TWOHOP_TRY(Set(settings, "queued.max.messages.kbytes", std::to_string(queue_bytes >> 10)));
  TWOHOP_TRY(Set(settings, "queued.min.messages", std::to_string(queue_bytes / 256)));
  if (options.properties.empty()) return settings;
  TWOHOP_TRY(InContext(
      "--kafka-properties",
      ForEachEntry(options.properties, std::bind_front(SetFromLine, std::cref(settings)))));
  TWOHOP_TRY(KeepRecordBatchesReadable(settings));
  return settings;
}

absl::StatusOr<KafkaLimits> KafkaLimits::Load(const KafkaOptions& options, int partitions) {
  TWOHOP_ASSIGN(const KafkaSettings settings, LoadKafkaSettings(options, partitions));
  const auto number = std::bind_front(NumberIn, std::cref(settings));
  const uint64_t fetch_bytes = std::max<uint64_t>(number("max.partition.fetch.bytes"), 1000);
  const uint64_t timeout_ms = number("message.timeout.ms");  // 0 stands for no limit.
  const uint64_t produce_queue_bytes = number("queue.buffering.max.kbytes") << 10;
  return KafkaLimits{
      .partitions = partitions,
      .timeout = std::chrono::milliseconds(timeout_ms > 0 ? timeout_ms : INT32_MAX),
      .message_bytes = std::min(number("message.max.bytes"), produce_queue_bytes),
      .produce_queue_bytes = produce_queue_bytes,
      .fetch_queue_bytes = number("queued.max.messages.kbytes") << 10,
      .fetch_queue_messages = number("queued.min.messages"),
      .read_ahead_bytes = FetchQueueBytes(partitions) / 2,
      .fetch_bytes = fetch_bytes,
      .unpacked_bytes = std::clamp<uint64_t>(4 * fetch_bytes, 2 << 20, kMaxRecordBatchBytes)};
}

uint64_t KafkaLimits::MaxBufferBytes() const {
  // A queue that is just short of its limits takes one more fetch, and its first message keeps the
  // whole of an earlier fetch alive.
  const uint64_t fetched = fetch_queue_bytes + 2 * std::max(unpacked_bytes, message_bytes) +
                           (fetch_queue_messages + kMessagesPerFetch) * kBytesPerQueuedMessage;
  // The Merger takes one more message too. A decoded batch is up to twice its message, and a
  // produced one is also held compressed.
  return partitions * (fetched + 2 * (read_ahead_bytes + message_bytes)) + 2 * produce_queue_bytes;
}

}  // namespace twohop
