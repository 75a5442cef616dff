#include "bench/workload.h"

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <numeric>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "client/generator/power_law.h"
#include "client/reader/edge_reader.h"
#include "common/status.h"
#include "common/text.h"

namespace twohop::bench {
namespace {

class NumberingSink : public EdgeSink {
 public:
  explicit NumberingSink(Workload& workload) : workload_(&workload) {}

  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    if (source == target) return absl::OkStatus();
    const Edge edge{NumberOf(source), NumberOf(target)};
    const Edge key = workload_->directed ? edge : Edge(std::minmax(edge.first, edge.second));
    if (seen_.insert(key).second) workload_->edges.push_back(edge);
    return absl::OkStatus();
  }
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view notice) override { fmt::print(stderr, "{}\n", Printable(notice)); }
  void OnProgress(uint64_t /*done*/, uint64_t /*total*/) override {}

 private:
  uint32_t NumberOf(std::string_view id) {
    const auto [entry, added] = numbers_.try_emplace(std::string(id), workload_->vertices);
    if (added) {
      workload_->ids.emplace_back(id);
      ++workload_->vertices;
    }
    return entry->second;
  }

  Workload* workload_;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
  absl::flat_hash_set<Edge> seen_;
};

}  // namespace

absl::StatusOr<Workload> Workload::FromFile(const std::string& path, bool directed) {
  Workload workload{.name = Printable(std::filesystem::path(path).filename().string()),
                    .directed = directed};
  NumberingSink sink(workload);
  TWOHOP_TRY(ReadEdges(path, {.directed = directed}, sink).status());
  if (workload.edges.size() < 100)
    return absl::InvalidArgumentError(path + " has fewer than 100 edges");
  return workload;
}

Workload Workload::PowerLaw(double scale) {
  PowerLawEdges source(static_cast<uint64_t>(3'200'000 * scale), 1);
  std::vector<Edge> edges(static_cast<size_t>(9'200'000 * scale));
  for (Edge& edge : edges) edge = source.Next();
  return FromEdges("power law", std::move(edges));
}

Workload Workload::FromEdges(std::string name, std::vector<Edge> edges) {
  Workload workload{.name = std::move(name), .edges = std::move(edges)};
  std::vector<uint32_t> numbers;
  const auto renumber = [&](uint32_t& v) {
    if (v >= numbers.size()) numbers.resize(v + 1, UINT32_MAX);
    if (numbers[v] == UINT32_MAX) numbers[v] = workload.vertices++;
    v = numbers[v];
  };
  for (auto& [u, v] : workload.edges) {
    renumber(u);
    renumber(v);
  }
  return workload;
}

std::vector<EdgeBatch> Workload::Batches(size_t first, size_t last, size_t batch_size) const {
  const auto id = [&](uint32_t v) {
    return ids.empty() ? EdgeBatch::Id(uint64_t{v}) : EdgeBatch::Id(std::string_view(ids[v]));
  };
  std::vector<EdgeBatch> batches;
  for (size_t i = first; i < last; ++i) {
    if ((i - first) % batch_size == 0) batches.emplace_back().Reserve(batch_size);
    // This cannot fail, since the reader has checked the ids.
    batches.back().Add(id(edges[i].first), id(edges[i].second)).IgnoreError();
  }
  return batches;
}

std::string Workload::AsText(bool with_counts) const {
  std::string text = with_counts ? fmt::format("{} {}\n", vertices, edges.size()) : "";
  for (const auto& [u, v] : edges) fmt::format_to(std::back_inserter(text), "{} {}\n", u, v);
  return text;
}

PlainGraph::PlainGraph(const Workload& workload, size_t edges) : starts_(workload.vertices + 1) {
  const auto for_each_arc = [&](auto visit) {
    for (const auto& [u, v] : std::span(workload.edges).first(edges)) {
      visit(u, v);
      if (!workload.directed) visit(v, u);
    }
  };
  for_each_arc([&](uint32_t u, uint32_t /*v*/) { ++starts_[u + 1]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  targets_.resize(starts_.back());
  std::vector<size_t> next = starts_;
  for_each_arc([&](uint32_t u, uint32_t v) { targets_[next[u]++] = v; });
}

std::vector<uint32_t> PlainGraph::Ball(uint32_t v) const {
  VertexSet ball(vertices());
  ball.Add(v);
  for (const uint32_t x : Neighbours(v)) {
    ball.Add(x);
    for (const uint32_t y : Neighbours(x)) ball.Add(y);
  }
  return ball.Take();
}

double PlainGraph::Jaccard(uint32_t u, uint32_t v) const {
  VertexSet either(vertices());
  size_t total = 0;
  for (const uint32_t centre : {u, v}) {
    for (const uint32_t member : Ball(centre)) {
      either.Add(member);
      ++total;
    }
  }
  const size_t united = either.Take().size();
  return static_cast<double>(total - united) / static_cast<double>(united);
}

}  // namespace twohop::bench
