#pragma once

#include <cstdint>
#include <string>

namespace twohop {

struct KafkaOptions {
  std::string brokers;  // Empty if the log is local.
  std::string topic;
  std::string properties;  // The path of a file of librdkafka's settings, or empty.
  uint64_t max_lag_seconds = 30;
};

}  // namespace twohop
