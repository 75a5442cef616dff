#include <algorithm>
#include <climits>

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "common/actions.h"
#include "common/flag_parser.h"
#include "server/config/daemon_options.h"
#include "server/config/machine.h"
#include "server/config/window_flags.h"

namespace twohop {
namespace {

// The values of the flags that do not map directly to a field of DaemonOptions.
struct Extras {
  double epsilon = 0.5;
  std::pair<int, int> partition = {0, 1};
  bool no_idle_settle = false;
  bool insecure = false;
  bool insecure_metrics = false;
};

absl::StatusOr<Direction> ParseDirection(std::string_view text) {
  if (text == "out" || text == "in") return text == "in" ? Direction::kIn : Direction::kOut;
  return absl::InvalidArgumentError(fmt::format("expected out or in, not '{}'", text));
}

void DeclareGraph(Flags& flags, GraphOptions& graph, Extras& extras) {
  flags.Group("Graph");
  flags.Switch("--directed", graph.directed, "An edge leads from its source to its target");
  flags.Add("--sketch-direction", "out|in", "out", graph.sketch_direction,
            "The edges that sketches and the ranking follow", ParseDirection);
  flags.Number("--phi", graph.phi, "Laziness, from 0 (every update at once) to 1");
  flags.Number("--epsilon", extras.epsilon, "Sets phi to N / (1 - N), as in the paper", 0.0, 0.5);
  flags.Number("--k", graph.k, "Random neighbours told of each lazy edge");
  flags.Number("--registers", graph.registers, "Bytes in a sketch: a power of two, 64 to 4096");
  flags.Number("--seed", graph.seed, "Of the sketches' hash");
  flags.Number("--shards", graph.shards, "Threads that apply a batch");
  flags.Number("--top-capacity", graph.top_capacity, "The largest h of a ranking");
  flags.Switch("--no-idle-settle", extras.no_idle_settle, "Settle only when asked to");
}

void DeclareStorage(Flags& flags, DaemonOptions& options) {
  flags.Group("Storage");
  flags.Path("--data-dir", options.data_dir, "Where the log and the snapshots are kept");
  flags.Switch("--in-memory", options.in_memory, "Keep nothing on disk");
  flags.Bytes("--snapshot-log-bytes", options.snapshot_log_bytes, "The least log between snapshots",
              1);
  flags.Switch("--salvage", options.recovery.salvage,
               "Start from what is intact in a damaged directory");
  flags.Switch("--allow-loss", options.allow_loss,
               "Let this start drop edges or times because a setting has changed");
}

absl::StatusOr<std::string> ParseTopic(std::string_view text) {
  const auto legal = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '_' || c == '-';
  };
  if (!text.empty() && text.size() < 250 && std::ranges::all_of(text, legal))
    return std::string(text);
  return absl::InvalidArgumentError(
      "a topic's name is 1 to 249 letters, digits, dots, dashes and underscores");
}

absl::StatusOr<std::pair<int, int>> ParsePartition(std::string_view text) {
  const size_t slash = text.find('/');
  if (slash == std::string_view::npos)
    return absl::InvalidArgumentError(fmt::format("expected I/N, not '{}'", text));
  TWOHOP_ASSIGN(const int count, InContext("N", ParseNumber(text.substr(slash + 1), 1, 1024)));
  TWOHOP_ASSIGN(const int index, InContext("I", ParseNumber(text.substr(0, slash), 0, count - 1)));
  return std::pair(index, count);
}

absl::StatusOr<std::vector<std::string>> ParsePaths(std::string_view text) {
  std::vector<std::string> paths = absl::StrSplit(std::string(text), ',');
  if (std::ranges::count(paths, "") == 0) return paths;
  return absl::InvalidArgumentError("expected paths with commas between");
}

void DeclareKafka(Flags& flags, DaemonOptions& options, Extras& extras) {
  KafkaOptions& kafka = options.kafka;
  flags.Group("Kafka");
  flags.Add("--kafka-brokers", "HOST:PORT,...", "", kafka.brokers, "Keep the log in Kafka",
            Address::CheckList);
  flags.Add("--kafka-topic", "NAME", "", kafka.topic, "The topic to follow and write to",
            ParseTopic);
  flags.Switch("--kafka-create-topic", kafka.create_topic, "Create the topic if it is absent");
  flags.Path("--kafka-properties", kafka.properties, "librdkafka's settings, such as TLS and SASL");
  flags.Add("--kafka-id-fields", "SOURCE,TARGET", "", kafka.fields.ids,
            "The keys of the two ids in JSON messages", MessageFields::ParseIds);
  flags.Add("--kafka-time-field", "KEY", "", kafka.fields.time,
            "The key of their times; none takes each message's timestamp", MessageFields::ParseKey);
  flags.Add("--kafka-action-field", "KEY", "", kafka.fields.action,
            "The key that says which of them delete", MessageFields::ParseKey);
  flags.Add("--kafka-delete-on", "WORD,...", "", kafka.fields.delete_on,
            "Only messages with these actions delete", ParseDeleteWords);
  flags.Number("--kafka-max-lag-seconds", kafka.max_lag_seconds, "Health fails beyond this lag");
  flags.Add("--partition", "I/N", "0/1", extras.partition, "Hold part I, from 0, of N of the graph",
            ParsePartition);
  flags.Add("--peers", "HOST:PORT,...", "", options.peers, "The daemons of the other partitions",
            Address::ParseList);
  flags.Path("--peer-tls-ca", options.access.peer_tls_ca, "Signs their certificates");
  flags.Add("--from-snapshots", "FILE,...", "", options.from_snapshots,
            "With no data yet, start from a snapshot of each partition", ParsePaths);
}

void DeclareLimits(Flags& flags, Limits& limits) {
  flags.Group("Limits");
  flags.Bytes("--max-memory", limits.max_memory, "Resident memory stays under this", 1 << 20);
  flags.Bytes("--max-message-bytes", limits.max_message_bytes, "Of one request", 4096, 1 << 30);
  flags.Number("--max-batch-edges", limits.max_batch_edges, "Edges in one batch", 1);
  flags.Number("--max-query-vertices", limits.max_query_vertices, "Ids in one query", 2);
  flags.Number("--max-streams", limits.max_streams, "Open ingest and export streams", 1, 1 << 16);
  flags.Number("--max-watchers", limits.max_watchers, "Open watch streams", 1, 1 << 16);
  flags.Number("--idle-stream-seconds", limits.idle_stream_seconds,
               "A stream this idle gives way to a new one", 0, 1 << 30);
  flags.Bytes("--max-queued-bytes", limits.max_queued_bytes, "Of batches waiting to be applied", 1);
  flags.Number("--max-exact-work", limits.max_exact_work,
               "Adjacency entries that one query may read");
}

void DeclareMetrics(Flags& flags, DaemonOptions& options) {
  flags.Group("Metrics");
  flags.Number("--metrics-top", options.metrics_top,
               "Central vertices named in /metrics; 0 for none", 0, 100);
  flags.Number("--audit-budget", options.audit_budget,
               "Share of a core for measuring the error; 0 for none", 0.0, 1.0);
}

absl::StatusOr<std::optional<Address>> ParseAddressOrOff(std::string_view text) {
  if (text == "off") return std::nullopt;
  return Address::Parse(text);
}

absl::StatusOr<std::vector<std::string>> ParseHostNames(std::string_view text) {
  std::vector<std::string> names = absl::StrSplit(std::string(text), ',');
  for (std::string& name : names) {
    absl::StripAsciiWhitespace(&name);
    if (name.empty() || name.find_first_of(":/* ") != std::string::npos) {
      return absl::InvalidArgumentError(
          fmt::format("expected a name with no scheme, port or wildcard, not '{}'", name));
    }
  }
  return names;
}

void DeclareAccess(Flags& flags, DaemonOptions& options, Extras& extras) {
  flags.Group("Access");
  flags.Add("--listen", "HOST:PORT", options.listen.ToString(), options.listen,
            "For gRPC, or unix:/PATH; port 0 picks a free one", Address::ParseGrpc);
  flags.Add("--metrics-listen", "HOST:PORT", options.metrics_listen.value_or(Address()).ToString(),
            options.metrics_listen, "For /metrics, or off", ParseAddressOrOff);
  flags.Add("--http-listen", "HOST:PORT", "", options.http_listen,
            "For the console, and calls as JSON", Address::Parse);
  flags.Add("--http-hosts", "NAME,...", "", options.http_hosts,
            "DNS names that may reach it without TLS", ParseHostNames);
  flags.Path("--tls-cert", options.access.tls_cert, "The daemon's certificate chain");
  flags.Path("--tls-key", options.access.tls_key, "Its private key");
  flags.Path("--tls-client-ca", options.access.tls_client_ca,
             "Require client certificates from this CA");
  flags.Path("--token-file", options.access.tokens, "Read-write bearer tokens, one a line");
  flags.Path("--read-only-token-file", options.access.read_only_tokens, "Read-only bearer tokens");
  flags.Switch("--insecure", extras.insecure,
               "Listen beyond loopback without TLS and authentication");
  flags.Switch("--insecure-metrics", extras.insecure_metrics, "The same, for /metrics alone");
}

absl::Status CheckTogether(const Flags& flags, const DaemonOptions& options) {
  const auto refuse = [](const std::string& why) { return absl::InvalidArgumentError(why); };
  if (flags.Given("--phi") && flags.Given("--epsilon"))
    return refuse("give --phi or --epsilon, not both");
  if (options.in_memory && flags.Given("--data-dir")) {
    return refuse("give --data-dir or --in-memory, not both");
  }
  if (options.in_memory && options.recovery.salvage && !options.recovery.follows_topic)
    return refuse("--salvage needs a data directory");
  if (options.access.tls_cert.empty() != options.access.tls_key.empty()) {
    return refuse("--tls-cert and --tls-key go together");
  }
  if (!options.access.tls_client_ca.empty() && options.access.tls_cert.empty()) {
    return refuse("--tls-client-ca needs --tls-cert and --tls-key");
  }
  if (!options.http_hosts.empty() && !options.http_listen)
    return refuse("--http-hosts needs --http-listen");
  // Only recovery can tell what a flag that is left out stands for.
  const bool may_be_stored = !options.in_memory || options.recovery.follows_topic;
  if (!may_be_stored || options.window.seconds) TWOHOP_TRY(options.window.Over({}).status());
  GraphOptions assumed = options.recovery.graph;
  if (may_be_stored && !flags.Given("--directed")) assumed.directed = true;
  const absl::Status graph = CheckOptions(assumed);
  if (!graph.ok()) return refuse("--" + absl::StrReplaceAll(graph.message(), {{"_", "-"}}));
  return absl::OkStatus();
}

absl::Status CheckKafka(const Flags& flags, const DaemonOptions& options) {
  const auto refuse = [](const std::string& why) { return absl::InvalidArgumentError(why); };
  if (options.kafka.brokers.empty() != options.kafka.topic.empty())
    return refuse("--kafka-brokers and --kafka-topic go together");
  if (options.kafka.brokers.find("unix:/") != std::string::npos)
    return refuse("--kafka-brokers takes HOST:PORT, and no Unix socket");
  for (const std::string flag : {"--kafka-create-topic", "--kafka-properties", "--kafka-id-fields",
                                 "--kafka-time-field", "--kafka-action-field", "--kafka-delete-on",
                                 "--kafka-max-lag-seconds", "--partition", "--from-snapshots"}) {
    if (flags.Given(flag) && options.kafka.topic.empty())
      return refuse(flag + " needs --kafka-brokers and --kafka-topic");
  }
  if (options.peers.empty() != (options.recovery.graph.partitions == 1))
    return refuse("--partition I/N, with N above 1, and --peers go together");
  if (!options.access.peer_tls_ca.empty() && options.access.tls_cert.empty())
    return refuse("--peer-tls-ca needs --tls-cert and --tls-key");
  return absl::OkStatus();
}

absl::Status CheckExposure(const DaemonOptions& options, const Extras& extras) {
  const AccessFiles& access = options.access;
  const bool authenticated =
      !access.tls_client_ca.empty() || !access.tokens.empty() || !access.read_only_tokens.empty();
  if (extras.insecure) return absl::OkStatus();
  const auto check = [&](const char* flag, const Address& address) {
    if (address.IsLoopback() || (!access.tls_cert.empty() && authenticated))
      return absl::OkStatus();
    return absl::InvalidArgumentError(fmt::format(
        "{} {} is open to other machines, which needs TLS (--tls-cert, --tls-key) and "
        "authentication (--token-file or --tls-client-ca); pass --insecure to do without",
        flag, address.ToString()));
  };
  TWOHOP_TRY(check("--listen", options.listen));
  if (options.http_listen) TWOHOP_TRY(check("--http-listen", *options.http_listen));
  if (access.tls_cert.empty() && !std::ranges::all_of(options.peers, &Address::IsLoopback)) {
    return absl::InvalidArgumentError(
        "--peers has other machines, which needs TLS (--tls-cert, --tls-key); pass --insecure to "
        "do without");
  }
  if (options.metrics_listen && !options.metrics_listen->IsLoopback() && !extras.insecure_metrics) {
    return absl::InvalidArgumentError(fmt::format(
        "--metrics-listen {} is open to other machines, with neither TLS nor authentication; pass "
        "--insecure-metrics to allow that",
        options.metrics_listen->ToString()));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::optional<DaemonOptions>> ParseFlags(int argc, const char* const* argv) {
  DaemonOptions options;
  GraphOptions& graph = options.recovery.graph;
  graph.shards = std::min(UsableCores(), 64);
  options.limits.max_memory = UsableMemory();

  Flags flags(Flags::Style::kDaemon, "twohopd",
              "Answers questions about the 2-hop neighbourhoods of a changing graph.");
  Extras extras;
  flags.Add(
      "--log-format", "text|json", "text", options.json_log, "Of the log, on stderr",
      [](std::string_view text) -> absl::StatusOr<bool> {
        if (text == "text" || text == "json") return text == "json";
        return absl::InvalidArgumentError(fmt::format("expected text or json, not '{}'", text));
      });
  flags.Add("--parent", "PID", "", options.parent, "Stop when this parent process has ended",
            [](std::string_view text) { return ParseNumber(text, 1, INT_MAX); });
  DeclareGraph(flags, graph, extras);
  DeclareWindow(flags, options.window);
  DeclareStorage(flags, options);
  DeclareKafka(flags, options, extras);
  DeclareLimits(flags, options.limits);
  DeclareMetrics(flags, options);
  DeclareAccess(flags, options, extras);
  TWOHOP_ASSIGN(const bool run, flags.Parse(argc, argv));
  if (!run) return std::nullopt;

  if (flags.Given("--epsilon")) graph.phi = extras.epsilon / (1 - extras.epsilon);
  if (Limits& limits = options.limits; !flags.Given("--max-message-bytes")) {
    limits.max_message_bytes =
        std::clamp(limits.max_memory / 64, uint64_t{1} << 20, limits.max_message_bytes);
  }
  std::tie(graph.partition, graph.partitions) = extras.partition;
  options.recovery.follows_topic = !options.kafka.topic.empty();
  options.idle_settle = !extras.no_idle_settle;
  options.recovery.direction_chosen = flags.Given("--directed");
  options.recovery.seed_chosen = flags.Given("--seed");
  options.recovery.registers_chosen = flags.Given("--registers");
  options.recovery.sketch_direction_chosen = flags.Given("--sketch-direction");
  TWOHOP_TRY(CheckTogether(flags, options));
  TWOHOP_TRY(CheckKafka(flags, options));
  TWOHOP_TRY(CheckExposure(options, extras));
  return options;
}

}  // namespace twohop
