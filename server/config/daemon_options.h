#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <absl/status/statusor.h>

#include "common/address.h"
#include "server/config/message_fields.h"
#include "server/storage/recovery.h"
#include "server/write/window_change.h"

namespace twohop {

struct Limits {
  uint64_t max_message_bytes = uint64_t{16} << 20;
  uint64_t max_batch_edges = 1'000'000;
  uint64_t max_query_vertices = 100'000;
  uint64_t max_streams = 256;
  uint64_t max_watchers = 256;
  uint64_t idle_stream_seconds = 30;
  uint64_t max_queued_bytes = uint64_t{64} << 20;
  uint64_t max_exact_work = 10'000'000'000;
  uint64_t max_memory = 0;
};

// Paths, each empty if not given.
struct AccessFiles {
  std::string tls_cert;
  std::string tls_key;
  std::string tls_client_ca;
  std::string peer_tls_ca;
  std::string tokens;
  std::string read_only_tokens;
};

struct KafkaOptions {
  std::string brokers;  // Empty if the log is local.
  std::string topic;
  std::string properties;  // The path of a file of librdkafka's settings, or empty.
  bool create_topic = false;
  uint64_t max_lag_seconds = 30;
  MessageFields fields;
  // No flag sets these two. They say how much of a message is decoded.
  bool with_times = false;
  bool headers_only = false;
};

struct DaemonOptions {
  Address listen{"127.0.0.1", 50051};
  std::optional<Address> metrics_listen = Address{"127.0.0.1", 9464};
  std::optional<Address> http_listen;
  std::vector<std::string> http_hosts;
  std::string data_dir = "./twohop-data";
  bool in_memory = false;
  uint64_t snapshot_log_bytes = uint64_t{128} << 20;
  RecoveryOptions recovery;  // Includes the graph's options.
  WindowFlags window;
  bool allow_loss = false;
  KafkaOptions kafka;
  std::vector<Address> peers;
  std::vector<std::string> from_snapshots;
  bool idle_settle = true;
  bool json_log = false;
  int parent = 0;  // The id of the process that the daemon must not outlive, or 0.
  int metrics_top = 0;
  double audit_budget = 0.01;
  Limits limits;
  AccessFiles access;
};

// Reads the flags from the command line, then from TWOHOP_* variables, then from a --config file;
// the first to give a flag wins. An error names the flag. For --help or --version, it prints the
// text and returns nullopt.
absl::StatusOr<std::optional<DaemonOptions>> ParseFlags(int argc, const char* const* argv);

}  // namespace twohop
