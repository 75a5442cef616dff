#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "twohop/answers.h"
#include "twohop/walk_parameters.h"

namespace twohop {

// How a vertex x is scored for a vertex v. The middle four are NetworkX's measures of the same
// names. In a directed graph they count the paths v→a→x, and deg a counts edges in and out.
enum class RecommendMethod : uint8_t {
  // The paths v–a–b–x, weighed by the graph's WalkParameters. If v is in a triangle, the paths
  // v–a–x
  // count for as much again. So it gives friends of friends in a social graph, and items for a user
  // in a graph of users and items.
  kAuto,
  kCommonNeighbours,    // The number of paths v–a–x.
  kAdamicAdar,          // The sum of 1 / ln deg a over them.
  kResourceAllocation,  // The sum of 1 / deg a over them.
  kJaccard,             // Their number, over the number of vertices next to v or x.
  // The sum of 1 / (deg a · deg b) over the paths v–a–b–x with b ≠ v. In a directed graph the paths
  // are v→a←b→x, and the degrees are those of the edges that the walk chooses among.
  kThreeHop,
};

struct RecommendOptions {
  size_t n = 10;
  RecommendMethod method = RecommendMethod::kAuto;
  // The most adjacency entries that a walk reads, from 3 on. 0 stands for 250,000 with kAuto and
  // 20,000 with the others. A list that comes out short is walked for again, with no limit on the
  // width and, if this is 0, with 16 times the budget.
  uint64_t budget = 0;
  std::span<const std::string_view> exclude = {};  // These are never listed,
  std::span<const std::string_view> candidates =
      {};  // and if there are any of these, no others are.
  // Fills a short list with popular vertices, even for a vertex that is not in the graph.
  bool fill = false;
};

struct Basket {
  std::span<const std::string_view> ids;
  // None, or one for each id, from 0 to 1e15. An id that comes twice has the larger weight.
  std::span<const double> weights = {};
};

struct Recommendation {
  std::string id;
  double score = 0;
  // Up to three of v's own neighbours, through which most of the score came. The largest is first.
  std::vector<std::string> via;
  bool popular = false;  // It only fills the list, and has no score.

  bool operator==(const Recommendation&) const = default;
};

struct RecommendAnswer {
  bool known = false;                    // Unless it is, there are only popular vertices.
  std::vector<Recommendation> vertices;  // Best first; ties in byte order of id.
  // The walk followed every path within its budget, so the answer depends only on the edges.
  bool complete = false;
  WhyEmpty why_empty = WhyEmpty::kNotEmpty;
  WhyEmpty why_short = WhyEmpty::kNotEmpty;  // Why the walk reached fewer than n.
  // The share of the weight that the walk followed. It is 1 if the walk is complete.
  double coverage = 0;

  bool operator==(const RecommendAnswer&) const = default;
};

struct RecommendAnswers {
  Position position;
  std::vector<RecommendAnswer> answers;
};

struct BasketAnswer {
  Position position;
  RecommendAnswer answer;       // It is `known` if any item is.
  std::vector<size_t> unknown;  // The positions of the items that are not in the graph.
};

// A recall is the share of a vertex's hidden edges that are in a list of twenty, as a mean over
// vertices that took no part in the fit.
struct Tuning {
  Position position;
  double recall_before = 0;
  double recall_after = 0;
  double recall_popular = 0;
  uint64_t vertices = 0;
  bool improved = false;  // Unless the fit has clearly won, `walk` is the graph's own.
  WalkParameters walk;
};

}  // namespace twohop
