#include "server/kafka/kafka_client.h"

#include <algorithm>
#include <array>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <spdlog/spdlog.h>

#include "common/secret_file.h"
#include "common/status.h"

namespace twohop {
namespace {

constexpr int kBrokerTimeoutMs = 5000;

using Setting = std::pair<std::string, std::string>;
using Conf = KafkaPointer<rd_kafka_conf_t, rd_kafka_conf_destroy>;

// The file of --kafka-properties may override these.
const std::vector<Setting>& DefaultSettings() {
  static const std::vector<Setting> settings = {{"client.id", "twohopd"},
                                                {"compression.type", "lz4"},
                                                {"fetch.error.backoff.ms", "100"},
                                                {"fetch.wait.max.ms", "100"},
                                                {"linger.ms", "1"},
                                                {"log_level", "3"},
                                                {"message.timeout.ms", "10000"},
                                                {"queued.max.messages.kbytes", "16384"},
                                                {"reconnect.backoff.max.ms", "1000"},
                                                {"socket.nagle.disable", "true"}};
  return settings;
}

// Durability and ordering depend on these, so the file may not name them. One with an empty value
// comes from a flag or must stay unset.
const std::vector<Setting>& FixedSettings() {
  static const std::vector<Setting> settings = {{"acks", "all"},
                                                {"request.required.acks", "all"},
                                                {"auto.offset.reset", "error"},
                                                {"enable.auto.commit", "false"},
                                                {"enable.idempotence", "true"},
                                                {"enable.partition.eof", "true"},
                                                {"isolation.level", "read_committed"},
                                                {"bootstrap.servers", ""},
                                                {"metadata.broker.list", ""},
                                                {"group.id", ""},
                                                {"transactional.id", ""}};
  return settings;
}

absl::Status Set(const Conf& conf, const Setting& setting) {
  const rd_kafka_conf_res_t result =
      rd_kafka_conf_set(conf.get(), setting.first.c_str(), setting.second.c_str(), nullptr, 0);
  if (result == RD_KAFKA_CONF_OK) return absl::OkStatus();
  return absl::InvalidArgumentError(result == RD_KAFKA_CONF_UNKNOWN
                                        ? "librdkafka has no such property"
                                        : "librdkafka cannot take this value for " + setting.first);
}

absl::Status SetFromLine(const Conf& conf, absl::string_view line) {
  line = absl::StripAsciiWhitespace(line);
  if (line.empty() || line.front() == '#') return absl::OkStatus();
  if (line.find('=') == absl::string_view::npos)
    return absl::InvalidArgumentError("expected name=value");
  Setting setting = absl::StrSplit(line, absl::MaxSplits('=', 1));
  absl::StripAsciiWhitespace(&setting.first);
  absl::StripAsciiWhitespace(&setting.second);
  if (std::ranges::count(FixedSettings(), absl::StripPrefix(setting.first, "topic."),
                         &Setting::first) > 0) {
    return absl::InvalidArgumentError(setting.first + " is for twohopd to set");
  }
  return Set(conf, setting);
}

absl::Status SetFromFile(const Conf& conf, const std::string& path) {
  TWOHOP_ASSIGN(const std::string text, ReadSmallFile(path));
  int number = 0;
  for (const absl::string_view line :
       absl::StrSplit(absl::StripPrefix(text, "\xef\xbb\xbf"), '\n')) {
    TWOHOP_TRY(InContext(fmt::format("{}:{}", path, ++number), SetFromLine(conf, line)));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status KafkaFailure(std::string_view verb, rd_kafka_resp_err_t error) {
  return absl::UnavailableError(fmt::format("cannot {}: {}", verb, rd_kafka_err2str(error)));
}

absl::StatusOr<KafkaClient> KafkaClient::Open(const KafkaOptions& options, rd_kafka_type_t type,
                                              absl::FunctionRef<void(rd_kafka_conf_t*)> configure) {
  Conf conf(rd_kafka_conf_new());
  for (const auto* settings : {&DefaultSettings(), &FixedSettings()}) {
    for (const Setting& setting : *settings) {
      if (!setting.second.empty()) TWOHOP_TRY(Set(conf, setting));
    }
  }
  TWOHOP_TRY(Set(conf, {"bootstrap.servers", options.brokers}));
  if (!options.properties.empty())
    TWOHOP_TRY(InContext("--kafka-properties", SetFromFile(conf, options.properties)));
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
