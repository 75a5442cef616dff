#include "server/kafka/kafka_client.h"

#include <array>
#include <functional>

#include <absl/strings/ascii.h>
#include <absl/strings/strip.h>
#include <spdlog/spdlog.h>

#include "common/secret_file.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr int kBrokerTimeoutMs = 5000;

using Setting = std::pair<const char*, const char*>;
using Conf = KafkaPointer<rd_kafka_conf_t, rd_kafka_conf_destroy>;

// The file of --kafka-properties may override these.
constexpr auto kDefaultSettings = std::to_array<Setting>({{"client.id", "twohopd"},
                                                          {"compression.type", "lz4"},
                                                          {"fetch.error.backoff.ms", "100"},
                                                          {"fetch.wait.max.ms", "100"},
                                                          {"linger.ms", "1"},
                                                          {"log_level", "3"},
                                                          {"message.timeout.ms", "10000"},
                                                          {"queued.max.messages.kbytes", "16384"},
                                                          {"reconnect.backoff.max.ms", "1000"},
                                                          {"socket.nagle.disable", "true"}});

// Durability and ordering depend on these, so the file may not name them. One with an empty value
// comes from a flag or must stay unset.
constexpr auto kFixedSettings = std::to_array<Setting>({{"acks", "all"},
                                                        {"request.required.acks", "all"},
                                                        {"auto.offset.reset", "error"},
                                                        {"enable.auto.commit", "false"},
                                                        {"enable.idempotence", "true"},
                                                        {"enable.partition.eof", "true"},
                                                        {"isolation.level", "read_committed"},
                                                        {"bootstrap.servers", ""},
                                                        {"metadata.broker.list", ""},
                                                        {"group.id", ""},
                                                        {"transactional.id", ""}});

absl::Status Set(const Conf& conf, const std::string& name, const std::string& value) {
  const rd_kafka_conf_res_t result =
      rd_kafka_conf_set(conf.get(), name.c_str(), value.c_str(), nullptr, 0);
  if (result == RD_KAFKA_CONF_OK) return absl::OkStatus();
  return absl::InvalidArgumentError(result == RD_KAFKA_CONF_UNKNOWN
                                        ? "librdkafka has no such property"
                                        : "librdkafka cannot take this value for " + name);
}

absl::Status SetFromLine(const Conf& conf, absl::string_view line) {
  const size_t equals = line.find('=');
  if (equals == absl::string_view::npos) return absl::InvalidArgumentError("expected name=value");
  const std::string name(absl::StripAsciiWhitespace(line.substr(0, equals)));
  const std::string value(absl::StripAsciiWhitespace(line.substr(equals + 1)));
  for (const Setting& fixed : kFixedSettings) {
    if (absl::StripPrefix(name, "topic.") == fixed.first)
      return absl::InvalidArgumentError(name + " is for twohopd to set");
  }
  return Set(conf, name, value);
}

}  // namespace

absl::Status KafkaFailure(std::string_view verb, rd_kafka_resp_err_t error) {
  return absl::UnavailableError(fmt::format("cannot {}: {}", verb, rd_kafka_err2str(error)));
}

absl::StatusOr<KafkaClient> KafkaClient::Open(const KafkaOptions& options, rd_kafka_type_t type,
                                              absl::FunctionRef<void(rd_kafka_conf_t*)> configure) {
  Conf conf(rd_kafka_conf_new());
  for (const auto& [name, value] : kDefaultSettings) TWOHOP_TRY(Set(conf, name, value));
  for (const auto& [name, value] : kFixedSettings) {
    if (*value != '\0') TWOHOP_TRY(Set(conf, name, value));
  }
  TWOHOP_TRY(Set(conf, "bootstrap.servers", options.brokers));
  if (!options.properties.empty())
    TWOHOP_TRY(
        InContext("--kafka-properties",
                  ForEachEntry(options.properties, std::bind_front(SetFromLine, std::cref(conf)))));
  rd_kafka_conf_set_log_cb(conf.get(), [](const rd_kafka_t*, int, const char*, const char* text) {
    spdlog::warn("Kafka: {}", text);
  });
  configure(conf.get());

  KafkaClient client;
  std::array<char, 512> error{};
  client.client_.reset(rd_kafka_new(type, conf.get(), error.data(), error.size()));
  if (client.client_ == nullptr)
    return absl::InvalidArgumentError(fmt::format("--kafka-properties: {}", error.data()));
  std::ignore = conf.release();
  client.topic_.reset(rd_kafka_topic_new(client.get(), options.topic.c_str(), nullptr));
  if (client.topic_ != nullptr) return client;
  return absl::InvalidArgumentError(
      fmt::format("--kafka-topic: {}", rd_kafka_err2str(rd_kafka_last_error())));
}

absl::StatusOr<int> KafkaClient::CountPartitions() const {
  const rd_kafka_metadata_t* found = nullptr;
  rd_kafka_resp_err_t error = rd_kafka_metadata(get(), 0, topic(), &found, kBrokerTimeoutMs);
  if (error != RD_KAFKA_RESP_ERR_NO_ERROR) return KafkaFailure("reach Kafka", error);
  const KafkaPointer<const rd_kafka_metadata_t, rd_kafka_metadata_destroy> metadata(found);
  error =
      metadata->topic_cnt == 1 ? metadata->topics->err : RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART;
  if (error == RD_KAFKA_RESP_ERR_NO_ERROR && metadata->topics->partition_cnt > 0)
    return metadata->topics->partition_cnt;
  return absl::FailedPreconditionError(fmt::format(
      "--kafka-topic: cannot use {}: {}", rd_kafka_topic_name(topic()), rd_kafka_err2str(error)));
}

absl::StatusOr<KafkaClient::Bounds> KafkaClient::BoundsOf(int partition) const {
  Bounds bounds;
  const rd_kafka_resp_err_t error = rd_kafka_query_watermark_offsets(
      get(), rd_kafka_topic_name(topic()), partition, &bounds.first, &bounds.end, kBrokerTimeoutMs);
  if (error == RD_KAFKA_RESP_ERR_NO_ERROR) return bounds;
  return KafkaFailure(fmt::format("reach Kafka for partition {} of the topic", partition), error);
}

std::string KafkaClient::ClusterId() const {
  char* id = rd_kafka_clusterid(get(), kBrokerTimeoutMs);
  if (id == nullptr) return "";
  std::string copy = id;
  rd_kafka_mem_free(get(), id);
  return copy;
}

}  // namespace twohop
