#pragma once

#include <librdkafka/rdkafka.h>

#include <memory>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include "server/config/daemon_options.h"

namespace twohop {

// Owns one of librdkafka's objects.
template <auto Destroy>
struct KafkaDeleter {
  void operator()(auto* object) const { Destroy(object); }
};
template <typename T, auto Destroy>
using KafkaPointer = std::unique_ptr<T, KafkaDeleter<Destroy>>;

// Makes an Unavailable error that reads "cannot VERB: reason".
absl::Status KafkaFailure(std::string_view verb, rd_kafka_resp_err_t error);

// A producer or a consumer of the topic, with the settings of the properties file. Its errors go to
// the daemon's log. Thread-safe.
class KafkaClient {
 public:
  struct Bounds {
    int64_t first = 0;  // The oldest offset that retention has left.
    int64_t end = 0;    // The offset after the last committed one.
  };

  // An error never quotes a value of the file, since those may be secret.
  static absl::StatusOr<KafkaClient> Open(
      const KafkaOptions& options, rd_kafka_type_t type,
      absl::FunctionRef<void(rd_kafka_conf_t*)> configure = [](rd_kafka_conf_t*) {});

  // Each of these asks a broker. A topic that is absent or forbidden fails as FailedPrecondition.
  absl::StatusOr<int> CountPartitions() const;
  absl::StatusOr<Bounds> BoundsOf(int partition) const;
  std::string ClusterId() const;

  rd_kafka_t* get() const { return client_.get(); }
  rd_kafka_topic_t* topic() const { return topic_.get(); }

 private:
  KafkaPointer<rd_kafka_t, rd_kafka_destroy> client_;
  KafkaPointer<rd_kafka_topic_t, rd_kafka_topic_destroy> topic_;
};

}  // namespace twohop
