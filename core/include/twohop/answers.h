#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace twohop {

enum class Mode : uint8_t {
  kAuto,    // Exact where that is cheap, else from the sketches.
  kSketch,  // Constant time.
  kExact,   // A search of the graph.
};

struct QueryOptions {
  Mode mode = Mode::kAuto;
  // In kExact, the adjacency entries that the whole call may read before it is refused.
  uint64_t max_exact_work = std::numeric_limits<uint64_t>::max();
  // Polled as the work goes on. Once it returns true, the call fails as cancelled.
  std::function<bool()> cancelled;
};

// Where a graph stands in its stream.
struct Position {
  // Batches applied in full. An answer reflects all of them, and perhaps part of later ones.
  uint64_t sequence = 0;
  // No lazy update is pending: every sketch is that of the true ball.
  bool settled = true;
};

// `lower` and `upper` bound a 95% interval, widened for pending lazy updates.
struct SizeAnswer {
  uint64_t degree = 0;
  uint64_t size = 0;  // Vertices within two hops, the vertex itself among them.
  uint64_t lower = 0;
  uint64_t upper = 0;
  bool exact = false;

  bool operator==(const SizeAnswer&) const = default;
};

struct JaccardAnswer {
  // Unless both are known, the other fields are zero.
  bool u_known = false;
  bool v_known = false;
  double jaccard = 0;
  double lower = 0;
  double upper = 0;
  bool exact = false;

  bool operator==(const JaccardAnswer&) const = default;
};

struct RankedVertex {
  std::string id;
  double score = 0;  // One for each neighbour, and a half for each vertex two hops away.

  bool operator==(const RankedVertex&) const = default;
};

struct SizeAnswers {
  Position position;
  std::vector<std::optional<SizeAnswer>> answers;  // Empty for an unknown vertex.
};

struct JaccardAnswers {
  Position position;
  std::vector<JaccardAnswer> answers;
};

struct Ranking {
  Position position;
  std::vector<RankedVertex> vertices;  // Best first; ties in byte order of id.
  bool exact = false;                  // The scores are exact.
  // Rescoring would have tried more candidates than top_capacity keeps.
  bool candidates_cut_off = false;
};

}  // namespace twohop
