#include "tests/support/graphs.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <random>

#include "client/generator/power_law.h"
#include "core/engine/engine.h"
#include "core/engine/graph_reader.h"
#include "core/sketch/registers.h"
#include "core/sketch/size_estimator.h"
#include "core/snapshot/graph_loader.h"
#include "core/store/key.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

std::string MessyId(uint64_t vertex) {
  switch (vertex % 5) {
    case 0:
      return "vertex é" + std::to_string(vertex);
    case 1:
      return "0" + std::to_string(vertex + 1);
    case 2:
      return std::to_string(UINT64_MAX / (vertex / 5 + 1));
    default:
      return std::to_string(vertex);
  }
}

double ScoreFrom(size_t degree, size_t size) { return static_cast<double>(degree + size - 1) / 2; }

// The vertices come in order of id, so a stable sort breaks ties by id.
void SortByScore(std::vector<RankedVertex>& vertices) {
  std::ranges::stable_sort(vertices, std::greater(), &RankedVertex::score);
}

bool HeapsHold(const Graph& graph, const std::vector<RankedVertex>& expected) {
  const GraphReader reader(graph);
  return std::ranges::equal(reader.ranker().Best(graph.options().top_capacity), expected, {},
                            [&](const RankEntry& entry) {
                              return RankedVertex{reader.store().Id(entry.vertex),
                                                  ScoreOf(entry.score)};
                            });
}

}  // namespace

TextEdges MessyStream(uint64_t vertices, size_t edges, uint64_t seed) {
  PowerLawEdges source(vertices, seed);
  std::mt19937_64 random(seed);
  TextEdges stream;
  while (stream.size() < edges) {
    const uint64_t kind = stream.empty() ? 9 : random() % 40;
    if (kind == 0) {
      const std::string id = MessyId(random() % (2 * vertices));
      stream.emplace_back(id, id);
    } else if (kind < 5) {
      const TextEdge earlier = stream[random() % stream.size()];
      stream.push_back(kind < 3 ? earlier : TextEdge(earlier.second, earlier.first));
    } else {
      const auto [u, v] = source.Next();
      stream.emplace_back(MessyId(u), MessyId(v));
    }
  }
  return stream;
}

Model::Model(bool directed, std::span<const TextEdge> edges) : directed_(directed) {
  for (const auto& [u, v] : edges) {
    index_[u];
    index_[v];
  }
  uint32_t next = 0;
  for (auto& [id, index] : index_) index = next++;
  out_.resize(next);
  for (const auto& [u, v] : edges) {
    if (u == v) {
      ++counts_.self_loops;
      continue;
    }
    ++(out_[index_[u]].insert(index_[v]).second ? counts_.inserted : counts_.duplicates);
    if (!directed) out_[index_[v]].insert(index_[u]);
  }
}

std::vector<std::string_view> Model::Ids() const {
  std::vector<std::string_view> ids;
  ids.reserve(index_.size());
  for (const auto& [id, index] : index_) ids.push_back(id);
  return ids;
}

std::vector<uint32_t> Model::Ball(std::string_view id, Neighbourhood set) const {
  std::vector<uint32_t> ball;
  for (const auto& [member, hops] : Hops(id, set)) ball.push_back(member);
  return ball;
}

std::vector<std::pair<uint32_t, uint32_t>> Model::Hops(std::string_view id, Neighbourhood set,
                                                       uint64_t max_degree) const {
  static const std::map<Neighbourhood, std::pair<uint8_t, uint8_t>> distances = {
      {Neighbourhood::kN1, {1, 1}},
      {Neighbourhood::kB1, {0, 1}},
      {Neighbourhood::kB2, {0, 2}},
      {Neighbourhood::kL2, {2, 2}},
      {Neighbourhood::kB3, {0, 3}}};
  const auto [nearest, furthest] = distances.at(set);
  std::vector<uint32_t> queue = {index_.find(id)->second};
  std::vector<uint8_t> hops(out_.size(), UINT8_MAX);
  hops[queue[0]] = 0;
  for (size_t next = 0; next < queue.size() && hops[queue[next]] < furthest; ++next) {
    const uint32_t x = queue[next];
    if (next > 0 && out_[x].size() > max_degree) continue;
    for (const uint32_t y : out_[x]) {
      if (hops[y] != UINT8_MAX) continue;
      hops[y] = hops[x] + 1;
      queue.push_back(y);
    }
  }
  std::vector<std::pair<uint32_t, uint32_t>> members;
  for (uint32_t y = 0; y < hops.size(); ++y) {
    if (hops[y] >= nearest && hops[y] <= furthest) members.emplace_back(y, hops[y]);
  }
  return members;
}

std::pair<uint64_t, uint64_t> Model::BoundsOf(std::string_view id, Neighbourhood set) const {
  const std::set<uint32_t>& neighbours = out_[index_.find(id)->second];
  const uint64_t one_ball = neighbours.size() + 1;
  if (set == Neighbourhood::kB1) return {one_ball, one_ball};
  if (set == Neighbourhood::kN1) return {one_ball - 1, one_ball - 1};
  uint64_t least = one_ball;
  uint64_t most = one_ball;
  for (const uint32_t x : neighbours) {
    least = std::max<uint64_t>(least, out_[x].size() + 1);
    most += out_[x].size() - (directed_ ? 0 : 1);
  }
  if (set == Neighbourhood::kB3) most = out_.size();
  const uint64_t left_out = set == Neighbourhood::kL2 ? one_ball : 0;
  return {least - left_out, std::min<uint64_t>(most, out_.size()) - left_out};
}

size_t Model::Shared(std::string_view u, std::string_view v, Neighbourhood set) const {
  std::vector<uint32_t> shared;
  std::ranges::set_intersection(Ball(u, set), Ball(v, set), std::back_inserter(shared));
  return shared.size();
}

double Model::Jaccard(std::string_view u, std::string_view v, Neighbourhood set) const {
  const size_t shared = Shared(u, v, set);
  if (shared == 0) return 0;
  return static_cast<double>(shared) /
         static_cast<double>(Ball(u, set).size() + Ball(v, set).size() - shared);
}

double Model::Harmonic(std::string_view id) const {
  std::vector<uint32_t> queue = {index_.find(id)->second};
  std::map<uint32_t, int> distance = {{queue[0], 0}};
  double sum = 0;
  for (size_t next = 0; next < queue.size(); ++next) {
    const int further = distance[queue[next]] + 1;
    for (const uint32_t y : out_[queue[next]]) {
      if (!distance.emplace(y, further).second) continue;
      queue.push_back(y);
      sum += 1.0 / further;
    }
  }
  return sum;
}

std::vector<RankedVertex> Model::ExactRanking() const {
  std::vector<RankedVertex> ranking;
  ranking.reserve(index_.size());
  for (const auto& [id, index] : index_)
    ranking.push_back({id, ScoreFrom(Degree(id), Ball(id).size())});
  SortByScore(ranking);
  return ranking;
}

std::unique_ptr<Graph> NewGraph(const GraphOptions& options) {
  return Graph::Create(options).value();
}

EdgeBatch BatchOf(std::span<const TextEdge> edges) {
  EdgeBatch batch;
  for (const auto& [u, v] : edges) EXPECT_OK(batch.Add(u, v));
  return batch;
}

EdgeCounts Load(Graph& graph, std::span<const TextEdge> edges, size_t batch_size) {
  EdgeCounts counts;
  for (size_t i = 0; i < edges.size(); i += batch_size) {
    counts +=
        graph.Apply(BatchOf(edges.subspan(i, std::min(batch_size, edges.size() - i)))).value();
  }
  return counts;
}

std::unique_ptr<Graph> CopyThroughSnapshot(const Graph& graph, const GraphOptions& options) {
  struct LoadingSink : GraphSnapshot::Sink {
    explicit LoadingSink(GraphLoader created) : loader(std::move(created)) {}
    void AddId(std::string_view id) override { EXPECT_OK(loader.AddIds({&id, 1})); }
    void AddVertex(const VertexRecord& v) override { EXPECT_OK(loader.AddVertices({&v, 1})); }

    GraphLoader loader;
  };
  LoadingSink sink(GraphLoader::Create(options).value());
  for (GraphSnapshot snapshot(graph); !snapshot.ReadSome(sink);) continue;
  const WindowState window = graph.Stats().window;
  auto copy = sink.loader.Finish(graph.position().sequence, false, window.window).value();
  Engine::Of(*copy).RestoreWindow(window);
  return copy;
}

std::vector<uint8_t> SketchOf(std::span<const std::string_view> ids, const GraphOptions& options) {
  std::vector<uint8_t> sketch(options.registers);
  for (const std::string_view id : ids) {
    AddHash(sketch, HashVertex(Key::Of(id).word, options.seed, options.registers));
  }
  return sketch;
}

std::vector<uint8_t> StoredSketchOf(const Graph& graph, std::string_view hub) {
  const GraphReader reader(graph);
  const RegistersView sketch = reader.store().two_ball(*reader.store().Find(hub));
  return {sketch.begin(), sketch.end()};
}

testing::AssertionResult IsSettledCopyOf(const Graph& graph, const Model& model) {
  const GraphOptions& options = graph.options();
  const std::vector<std::string_view> ids = model.Ids();
  const GraphStats stats = graph.Stats();
  if (stats.vertices != ids.size() || stats.edges != model.counts().inserted) {
    return testing::AssertionFailure()
           << stats.vertices << " vertices and " << stats.edges << " edges, not " << ids.size()
           << " and " << model.counts().inserted;
  }
  if (!stats.position.settled) return testing::AssertionFailure() << "not settled";

  std::vector<VertexHash> hashes;
  hashes.reserve(ids.size());
  for (const std::string_view id : ids) {
    hashes.push_back(HashVertex(Key::Of(id).word, options.seed, options.registers));
  }
  const SizeEstimator estimator(options.registers);
  std::vector<RankedVertex> scan;
  for (const std::string_view id : ids) {
    std::vector<uint8_t> sketch(options.registers);
    for (const uint32_t member : model.Ball(id)) AddHash(sketch, hashes[member]);
    if (graph.Sketch(id) != sketch) return testing::AssertionFailure() << "wrong sketch for " << id;
    const size_t degree = model.Degree(id);
    // In a directed graph, the heaps count a leaf itself and estimate only the rest.
    const size_t counted = options.directed && degree == 1 ? 1 : 0;
    if (counted == 1) {
      std::ranges::fill(sketch, 0);
      const std::string_view neighbour = ids[model.Ball(id, Neighbourhood::kN1).front()];
      for (const uint32_t member : model.Ball(neighbour, Neighbourhood::kB1))
        AddHash(sketch, hashes[member]);
    }
    const size_t size =
        std::max<size_t>(std::llround(estimator.Size(RegisterSumOf(sketch))) + counted, degree + 1);
    scan.push_back({std::string(id), ScoreFrom(degree, size)});
  }
  SortByScore(scan);
  scan.resize(std::min<size_t>(scan.size(), options.top_capacity));
  if (!HeapsHold(graph, scan)) return testing::AssertionFailure() << "the heaps differ from a scan";

  const QueryOptions by_sketch{.mode = Mode::kSketch};
  const ScoreAnswers scores = *graph.Scores(ids, by_sketch);
  std::vector<RankedVertex> scored(ids.size());
  for (size_t i = 0; i < ids.size(); ++i)
    scored[i] = {std::string(ids[i]), scores.answers[i]->score};
  SortByScore(scored);
  scored.resize(scan.size());
  const Ranking top = *graph.Top(options.top_capacity, by_sketch);
  if (!top.candidates_cut_off && top.vertices != scored) {
    return testing::AssertionFailure() << "the ranking differs from the scores";
  }
  return testing::AssertionSuccess();
}

}  // namespace twohop
