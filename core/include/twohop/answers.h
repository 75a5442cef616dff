#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/status.h>

#include "twohop/graph_options.h"

namespace twohop {

enum class Mode : uint8_t {
  kAuto,    // Exact where that is cheap, else from the sketches.
  kSketch,  // Constant time.
  kExact,   // A search of the graph.
};

enum class Neighbourhood : uint8_t {
  kB2,  // The vertex and all within two hops of it.
  kB1,  // The vertex and its neighbours.
  kL2,  // Those exactly two hops away.
  kN1,  // The neighbours, without the vertex itself.
  // The vertex and all within three hops of it. Its sketch takes time in proportion to the degree.
  kB3,
};

// Why a known vertex has no similar vertices, or no recommendations.
enum class WhyEmpty : uint8_t {
  kNotEmpty,
  kNoNeighbours,  // It has no edges in the query's direction.
  kNoPaths,       // No path of the kind that the query follows leads to a new vertex.
  kFilteredOut,   // The options left out some paths or vertices, and nothing remains.
  kOutOfBudget,   // A recommendation's walk did not follow every path.
};

// From `since` up to `before`, in seconds since 1970.
struct TimeRange {
  bool Contains(int64_t time) const { return time >= since && time < before; }

  int64_t since = 0;
  int64_t before = std::numeric_limits<int64_t>::max();
};

inline constexpr size_t kMaxPrefixes = 32;

// Which of a list of prefixes the ids that queries have met began with. Thread-safe.
class PrefixMatches {
 public:
  // Notes one id, given a bit for each prefix that it starts with.
  void Note(uint64_t matched) {
    matched |= kMetAny;
    if ((bits_.load(std::memory_order_relaxed) & matched) != matched) bits_ |= matched;
  }
  // Whether some ids were met, and none began with the prefix at this position.
  bool IsUnmatched(size_t prefix) const { return bits_ != 0 && (bits_ >> prefix & 1) == 0; }

 private:
  static constexpr uint64_t kMetAny = uint64_t{1} << kMaxPrefixes;

  std::atomic<uint64_t> bits_ = 0;
};

struct FilterMatches {
  PrefixMatches through;
  PrefixMatches among;
};

struct QueryOptions {
  Mode mode = Mode::kAuto;
  // In kExact, the adjacency entries that the whole call may read before it is refused.
  uint64_t max_exact_work = std::numeric_limits<uint64_t>::max();
  // Polled as the work goes on. Once it returns true, the call fails as cancelled.
  std::function<bool()> cancelled;
  // The set that sizes, similarities and reach describe. Scores and rankings ignore it.
  Neighbourhood set = Neighbourhood::kB2;

  // The sketches cannot honour the next four, so a query that needs them searches, within
  // max_exact_work, and is refused in kSketch.

  // It is GraphOptions::sketch_direction unless it is given. kBoth answers as an undirected graph
  // of the same edges would. The other two are only for a directed graph.
  std::optional<Direction> direction;
  // A path does not go on through a vertex with more edges than this to choose among, though it may
  // end at one, and may start at one. It is not for rankings.
  std::optional<uint64_t> max_degree;
  // If there are any, a path goes on only through ids that start with one of these. It is not for
  // rankings.
  std::vector<std::string> through;
  // Only under a window. It answers as if the edges that were last seen before this time were gone.
  std::optional<int64_t> edges_since;

  // The next four choose the vertices that a query lists. Sizes takes all but `without`, and other
  // queries refuse them.

  // Only the ids that start with one of these, if there are any. Sizes then needs a search.
  std::vector<std::string> among;
  // Only the ids with this tag. Sizes counts them apart, and the size stays as it is.
  std::string tagged;
  // Only the ids without this tag.
  std::string without;
  // For those two, a tag counts only if it became known at such a time.
  TimeRange tag_times;

  // If set, the query notes here which prefixes it has found a use for.
  std::shared_ptr<FilterMatches> matches;

  // If set, it is called before a search or a list takes up to this many more bytes. It may wait,
  // and if it fails, so does the query.
  std::function<absl::Status(uint64_t bytes)> reserve_memory;
};

struct SimilarOptions {
  size_t n = 10;
  // Unless they are given, the candidates are the vertices exactly two hops away and those that
  // share a neighbour with this one, or a sample of `max_candidates` of them.
  std::optional<std::span<const std::string_view>> candidates;
  size_t max_candidates = 100'000;
  double min_jaccard = 0;
  bool exclude_neighbours = false;  // Drops neighbours from the given candidates.
  bool include_neighbours = false;  // Adds them to the default ones.
};

// Where a graph stands in its stream.
struct Position {
  // Batches applied in full. An answer reflects all of them, and perhaps part of later ones.
  uint64_t sequence = 0;
  // No lazy update or repair is pending: every sketch is that of the true ball.
  bool settled = true;
};

// `lower` and `upper` bound an interval of at least 95%, widened for repairs or a sketch that lags,
// and cut to what the degrees and the size of the graph allow.
struct Estimate {
  double value = 0;
  double lower = 0;
  double upper = 0;

  bool operator==(const Estimate&) const = default;
};

struct SizeAnswer {
  uint64_t degree = 0;
  uint64_t size = 0;  // The size of the set that was asked about.
  uint64_t lower = 0;
  uint64_t upper = 0;
  bool exact = false;  // Both the size and the count below are exact.
  // With QueryOptions::tagged: the members that have the tag, the vertex itself left out.
  uint64_t tagged = 0;
  uint64_t tagged_lower = 0;
  uint64_t tagged_upper = 0;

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

  // The intervals of these three hold the truth more than 95% of the time.
  Estimate intersection;
  Estimate union_size;
  Estimate containment;  // The share of u's set that lies in v's.

  bool operator==(const JaccardAnswer&) const = default;
};

struct ScoreAnswer {
  uint64_t degree = 0;
  double score = 0;  // One for each neighbour, and a half for each vertex two hops away.
  double lower = 0;
  double upper = 0;
  bool exact = false;

  bool operator==(const ScoreAnswer&) const = default;
};

struct SimilarVertex {
  std::string id;
  double jaccard = 0;
  double lower = 0;
  double upper = 0;
  bool exact = false;

  bool operator==(const SimilarVertex&) const = default;
};

struct RankedVertex {
  std::string id;
  double score = 0;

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

struct ScoreAnswers {
  Position position;
  std::vector<std::optional<ScoreAnswer>> answers;  // Empty for an unknown vertex.
};

struct ReachAnswer {
  Position position;
  uint64_t size = 0;
  uint64_t lower = 0;
  uint64_t upper = 0;
  bool exact = false;
  std::vector<size_t> unknown;  // Positions of the ids that are not in the graph.
};

struct SimilarAnswer {
  Position position;
  bool known = false;
  std::vector<SimilarVertex> vertices;  // Best first; ties in byte order of id.
  uint64_t candidates = 0;
  bool sampled = false;         // Some vertices two hops away were not among them.
  std::vector<size_t> unknown;  // Positions of the given candidates that are not in the graph.
  WhyEmpty why_empty = WhyEmpty::kNotEmpty;
};

struct SimilarAnswers {
  Position position;
  std::vector<SimilarAnswer> answers;
};

struct Ranking {
  Position position;
  std::vector<RankedVertex> vertices;  // Best first; ties in byte order of id.
  bool exact = false;                  // Every score is exact.
  // A vertex outside the top_capacity candidates might belong in this ranking. Until the graph
  // settles, so might one that a load, a deletion or a mass of ties has left unscored.
  bool candidates_cut_off = false;
};

}  // namespace twohop
