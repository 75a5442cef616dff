#include "server/observe/graph_metrics.h"

#include <chrono>
#include <limits>
#include <utility>

#include "common/text.h"
#include "core/engine/graph_reader.h"
#include "server/memory/call_memory.h"

namespace twohop {
namespace {

using prometheus::MetricFamily;
using prometheus::MetricType;
using Series = std::vector<std::pair<std::string, uint64_t>>;

// If `label` is empty, the family has a single series with no label.
MetricFamily Family(MetricType type, const std::string& name, const std::string& help,
                    const std::string& label, const Series& series) {
  MetricFamily family{name, help, type};
  for (const auto& [label_value, value] : series) {
    prometheus::ClientMetric& metric = family.metric.emplace_back();
    if (!label.empty()) metric.label = {{label, label_value}};
    metric.counter.value = metric.gauge.value = static_cast<double>(value);
  }
  return family;
}

MetricFamily CounterFamily(const std::string& name, const std::string& help, uint64_t value) {
  return Family(MetricType::Counter, name, help, "", {{"", value}});
}

MetricFamily ByShard(const std::string& name, const std::string& help, const GraphStats& stats,
                     uint64_t ShardStats::* field) {
  Series series;
  for (const ShardStats& shard : stats.shards) {
    series.emplace_back(std::to_string(series.size()), shard.*field);
  }
  return Family(MetricType::Gauge, name, help, "shard", series);
}

MetricFamily FlushSizes(const UpdateCounts& updates) {
  MetricFamily family{"twohop_threshold_flush_neighbours",
                      "Neighbours reached by each threshold flush.", MetricType::Histogram};
  prometheus::ClientMetric::Histogram& histogram = family.metric.emplace_back().histogram;
  for (size_t i = 0; i < updates.flushes_by_size.size(); ++i) {
    histogram.sample_count += updates.flushes_by_size[i];
    if (i % 2 == 0 && i <= 24) {
      histogram.bucket.push_back({histogram.sample_count, static_cast<double>(1U << i)});
    }
  }
  histogram.bucket.push_back({histogram.sample_count, std::numeric_limits<double>::infinity()});
  histogram.sample_sum = static_cast<double>(updates.threshold);
  return family;
}

// Each of these has one series, labelled with the graph partition. Replicas give the same value,
// and the partitions' values add up to the whole graph's.
MetricFamily ShareOfGraph(const std::string& name, const std::string& help, const Graph& graph,
                          uint64_t (Store::*count)() const) {
  const uint64_t value = (GraphReader(graph).store().*count)();
  return Family(MetricType::Gauge, name, help, "partition",
                {{std::to_string(graph.options().partition), value}});
}

}  // namespace

MetricFamily GaugeFamily(const std::string& name, const std::string& help, double value) {
  MetricFamily family{name, help, MetricType::Gauge};
  family.metric.emplace_back().gauge.value = value;
  return family;
}

std::vector<MetricFamily> TopicMetrics(const KafkaLog* topic) {
  const auto [brokers, lag] = topic != nullptr ? topic->health() : KafkaLog::Health();
  return {
      GaugeFamily("twohop_kafka_unreachable", "1 while the brokers do not answer, else 0.",
                  brokers.ok() ? 0 : 1),
      GaugeFamily("twohop_kafka_lag_messages", "Messages of the topic that are not applied yet.",
                  static_cast<double>(lag.messages)),
      GaugeFamily("twohop_kafka_lag_seconds", "How long the oldest of them has waited.",
                  lag.seconds),
      CounterFamily("twohop_kafka_malformed_messages_total", "Messages that were skipped.",
                    topic != nullptr ? topic->malformed_messages() : 0),
      CounterFamily("twohop_kafka_ties_total",
                    "Opposite changes of one edge whose timestamps did not tell their order.",
                    topic != nullptr ? topic->ties() : 0)};
}

MetricFamily TopScores(const Graph& graph, int count, MemoryBudget& memory) {
  MetricFamily family{"twohop_top_score", "The scores of the most central vertices.",
                      MetricType::Gauge};
  const size_t h = std::min(count, graph.options().top_capacity);
  // A scrape must not fail, or wait long, for a graph partition that is missing.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  const auto too_late = [&] { return std::chrono::steady_clock::now() > deadline; };
  CallMemory reservation(memory, too_late);
  const QueryOptions bounded{.cancelled = too_late,
                             .reserve_memory = std::bind_front(&CallMemory::Reserve, &reservation)};
  const bool split = graph.options().partitions > 1;
  const Ranking ranking = graph.Top(h, split ? bounded : QueryOptions()).value_or(Ranking());
  for (const RankedVertex& vertex : ranking.vertices) {
    prometheus::ClientMetric& metric = family.metric.emplace_back();
    metric.label = {{"rank", std::to_string(family.metric.size())},
                    {"vertex", Printable(vertex.id)}};
    metric.gauge.value = vertex.score;
  }
  return family;
}

std::vector<MetricFamily> GraphMetrics(const Graph& graph) {
  const GraphStats stats = graph.Stats();
  const EdgeCounts& edges = stats.edge_counts;
  const UpdateCounts& updates = stats.updates;
  return {
      Family(MetricType::Counter, "twohop_edges_total", "Edges received, by outcome.", "outcome",
             {{"inserted", edges.inserted},
              {"duplicate", edges.duplicates},
              {"self_loop", edges.self_loops},
              {"late", edges.late}}),
      CounterFamily("twohop_expired_edges_total", "Edges that have left the window.",
                    edges.expired),
      CounterFamily("twohop_expired_vertices_total", "Vertices that went with their last edge.",
                    edges.expired_vertices),
      GaugeFamily("twohop_window_seconds", "The value of --window, or 0.",
                  stats.window.window.seconds),
      GaugeFamily("twohop_window_horizon_seconds",
                  "Edges last seen before this time have expired. 0 without a window.",
                  static_cast<double>(stats.window.horizon)),
      Family(MetricType::Counter, "twohop_edge_deletions_total", "Deletions of edges, by outcome.",
             "outcome",
             {{"deleted", edges.deleted},
              {"missing", edges.missing},
              {"with_vertex", edges.edges_of_deleted_vertices}}),
      Family(MetricType::Counter, "twohop_vertex_deletions_total",
             "Deletions of vertices, by outcome.", "outcome",
             {{"deleted", edges.deleted_vertices}, {"missing", edges.missing_vertices}}),
      Family(MetricType::Counter, "twohop_repairs_total",
             "What has been rebuilt after deletions, by kind.", "kind",
             {{"one_ball", stats.repairs.one_balls},
              {"two_ball", stats.repairs.two_balls},
              {"ranking", stats.repairs.rankings}}),
      MetricFamily{"twohop_repair_seconds_total",
                   "Time spent on deletions and their repairs.",
                   MetricType::Counter,
                   {{.counter = {stats.repairs.seconds}}}},
      GaugeFamily("twohop_pending_repairs",
                  "Sketches that deletions have left stale, or a bulk load has yet to build.",
                  static_cast<double>(stats.pending_repairs)),
      Family(MetricType::Counter, "twohop_updates_total",
             "Unions of a 1-ball into a 2-ball that Lazy-Alg asked for, by kind.", "kind",
             {{"heavy", updates.heavy},
              {"threshold", updates.threshold},
              {"random", updates.random},
              {"skipped", updates.skipped},
              {"settling", updates.settling}}),
      CounterFamily(
          "twohop_applied_updates_total",
          "Updates that might have changed a hub or a candidate, and so were carried out.",
          updates.applied),
      CounterFamily("twohop_unions_total", "Unions as the paper counts them, without settling.",
                    updates.unions()),
      GaugeFamily("twohop_unions_per_edge_bound",
                  "The paper's amortised bound for an undirected graph: 4 + 4/phi + 2k.",
                  UnionsPerEdgeBound(graph.options())),
      FlushSizes(updates),
      CounterFamily("twohop_heap_operations_total", "Changes to the top-h heaps.",
                    updates.heap_operations),
      GaugeFamily("twohop_pending_red_edges", "Edges that await a flush, counted at each end.",
                  static_cast<double>(stats.pending_red_edges)),
      GaugeFamily("twohop_sequence", "Batches applied since the graph began.",
                  static_cast<double>(stats.position.sequence)),
      GaugeFamily("twohop_tags", "Pairs of an id and a tag.", static_cast<double>(stats.tags)),
      ByShard("twohop_shard_vertices", "Vertices.", stats, &ShardStats::vertices),
      ByShard("twohop_shard_edges", "Edges, each in the shard of one of its ends.", stats,
              &ShardStats::edges),
      ByShard("twohop_shard_stored_sketches", "Vertices that store the sketch of their 2-ball.",
              stats, &ShardStats::stored_sketches),
      ByShard("twohop_shard_bytes", "Memory of the graph.", stats, &ShardStats::bytes),
      GaugeFamily("twohop_partitions", "The number of graph partitions.",
                  graph.options().partitions),
      ShareOfGraph("twohop_partition_vertices", "Vertices that this graph partition owns.", graph,
                   &Store::OwnedVertices),
      ShareOfGraph("twohop_partition_edges", "Edges that this graph partition counts.", graph,
                   &Store::CountedEdges),
  };
}

}  // namespace twohop
