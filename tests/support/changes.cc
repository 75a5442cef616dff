#include "tests/support/changes.h"

#include <algorithm>
#include <array>
#include <random>

#include "tests/support/status_matchers.h"

namespace twohop {

Changes MessyChanges(uint64_t vertices, size_t changes, uint64_t seed) {
  constexpr std::array<uint64_t, 5> kDeletionsPerHundred = {2, 30, 10, 85, 20};
  const TextEdges fresh = MessyStream(vertices, changes, seed);
  std::mt19937_64 random(seed);
  size_t inserted = 0;
  Changes stream;
  while (stream.size() < changes) {
    const bool deleting = random() % 100 < kDeletionsPerHundred[5 * stream.size() / changes];
    if (inserted == 0 || (!deleting && random() % 5 > 0)) {
      stream.push_back({Change::kInsert, fresh[inserted].first, fresh[inserted].second});
      ++inserted;
      continue;
    }
    const size_t reach = random() % 8 == 0 ? std::min<size_t>(inserted, 5) : inserted;
    auto [u, v] = fresh[inserted - 1 - random() % reach];
    if (random() % 4 == 0) std::swap(u, v);
    if (random() % 50 == 0) u = "never inserted";
    if (!deleting) {
      stream.push_back({Change::kInsert, u, v});
    } else if (random() % 60 == 0) {
      stream.push_back({Change::kDeleteVertex, v});
    } else {
      stream.push_back({Change::kDelete, u, v});
    }
  }
  return stream;
}

EdgeBatch BatchOf(std::span<const Change> changes) {
  EdgeBatch batch;
  for (const auto& [kind, u, v, time] : changes) {
    if (kind == Change::kDeleteVertex) {
      EXPECT_OK(batch.DeleteVertex(u));
    } else if (kind == Change::kTag || kind == Change::kUntag) {
      EXPECT_OK(kind == Change::kTag ? batch.Tag(v, u, time) : batch.Untag(v, u));
    } else {
      EXPECT_OK(kind == Change::kInsert ? batch.Add(u, v, time) : batch.Delete(u, v));
    }
  }
  return batch;
}

EdgeCounts Load(Graph& graph, std::span<const Change> changes, size_t batch_size,
                uint64_t backlog) {
  EdgeCounts counts;
  for (size_t i = 0; i < changes.size(); i += batch_size) {
    const EdgeBatch batch = BatchOf(changes.subspan(i, std::min(batch_size, changes.size() - i)));
    counts += graph.Apply(batch, {.backlog = backlog}).value();
  }
  return counts;
}

Changes InsertionsOf(const TextEdges& edges) {
  Changes changes;
  changes.reserve(edges.size());
  for (const auto& [u, v] : edges) changes.push_back({Change::kInsert, u, v});
  return changes;
}

void Survivors::Apply(std::span<const Change> changes) {
  for (const Change& change : changes) Apply(change);
}

void Survivors::Apply(const Change& change) {
  const std::string& u = change.u;
  const std::string& v = change.v;
  const TextEdge edge = directed_ || u < v ? TextEdge(u, v) : TextEdge(v, u);
  if (change.kind == Change::kInsert) {
    vertices_.insert({u, v});
    if (u == v) {
      ++counts_.self_loops;
    } else {
      ++(edges_.insert(edge).second ? counts_.inserted : counts_.duplicates);
    }
  } else if (change.kind == Change::kDelete) {
    ++(edges_.erase(edge) > 0 ? counts_.deleted : counts_.missing);
  } else if (change.kind == Change::kDeleteVertex) {
    ++(vertices_.erase(u) > 0 ? counts_.deleted_vertices : counts_.missing_vertices);
    counts_.edges_of_deleted_vertices += std::erase_if(
        edges_, [&](const TextEdge& one) { return one.first == u || one.second == u; });
  }
}

TextEdges Survivors::AsEdges() const {
  TextEdges edges(edges_.begin(), edges_.end());
  for (const std::string& vertex : vertices_) edges.emplace_back(vertex, vertex);
  return edges;
}

}  // namespace twohop
