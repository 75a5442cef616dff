#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "twohop/answers.h"

namespace twohop {

// How a vertex x is scored for a vertex v. The middle four are NetworkX's measures of the same
// names. In a directed graph they count the paths v→a→x, and deg a counts edges in and out.
enum class RecommendMethod : uint8_t {
  // kThreeHop, plus the sum of 1 / deg a over the paths v–a–x if v is in a triangle. So it gives
  // friends of friends in a social graph, and items for a user in a graph of users and items.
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
  // The most adjacency entries that the walk from one vertex reads. It is at least 3.
  uint64_t budget = 20'000;
};

struct Recommendation {
  std::string id;
  double score = 0;
  // Up to three of v's own neighbours, through which most of the score came. The largest is first.
  std::vector<std::string> via;

  bool operator==(const Recommendation&) const = default;
};

struct RecommendAnswer {
  bool known = false;                    // Unless it is, the other fields are empty.
  std::vector<Recommendation> vertices;  // Best first; ties in byte order of id.
  // The walk followed every path within its budget, so the answer depends only on the edges.
  bool complete = false;
  WhyEmpty why_empty = WhyEmpty::kNotEmpty;

  bool operator==(const RecommendAnswer&) const = default;
};

struct RecommendAnswers {
  Position position;
  std::vector<RecommendAnswer> answers;
};

}  // namespace twohop
