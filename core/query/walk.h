#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/query/asker.h"
#include "core/query/damping.h"
#include "core/traversal/hop.h"
#include "twohop/recommend.h"

namespace twohop {

// Spreads weight from an asker v along the paths that a RecommendMethod counts, within a budget of
// adjacency entries. The paths are v→a→x and v→a←b→x.
class Walk {
 public:
  struct Plan {
    RecommendMethod method = RecommendMethod::kAuto;
    WalkParameters parameters;  // For the methods with three hops. It ignores third_damping.
    uint64_t budget = 0;
    // If there are any, the third hop may leave out every other vertex.
    std::span<const std::string_view> candidates;
  };

  // `asker` and `dampings` outlive it.
  Walk(Query& query, const Asker& asker, const Plan& plan, Dampings& dampings);

  // Adds the paths v→a→x to those of RecommendMethod::kAuto, which it does by itself if v is in a
  // triangle. Returns false if they count already.
  bool CountTwoHops();

  // These may include the asker and its neighbours.
  std::span<const Hop::Reached> reached() const { return reached_; }
  // For each of these, the ids of up to three a's through which most of its weight came.
  std::vector<std::vector<std::string>> Via(std::span<const Vertex> targets) const;

  uint64_t entries() const { return plan_.budget - budget_; }
  bool complete() const;
  double coverage() const;
  // The width has left some b's out.
  bool narrowed() const { return narrowed_; }
  // The query's options have kept some path from going on.
  bool filtered() const { return filtered_; }

 private:
  using Sources = std::vector<Hop::Source>;

  void FirstHop(double share);
  void SecondHop(Hop& hop, Side side, double share);
  double WeightThrough(Vertex a, uint32_t onward) const;
  void ThirdHop();
  void Narrow(List<Hop::Source>& sources);
  // Spends at most this share of the budget that is left.
  void Spread(Hop& hop, Sources sources, Side side, double share);
  bool GoesOnThrough(Vertex v, Side side);

  Side back() const { return query_->directed() ? Side::kBehind : Side::kAhead; }
  // In an undirected graph the two kinds of second hop are the same, and only one is taken.
  const Hop& alongside() const { return query_->directed() ? alongside_ : onward_; }

  Query* query_;
  const Asker* asker_;
  Plan plan_;
  Dampings* dampings_;
  uint64_t budget_ = plan_.budget;  // What is left of it.
  Hop first_{*query_};
  Hop onward_{*query_};     // a→x
  Hop alongside_{*query_};  // a←b
  Hop third_{*query_};
  std::span<const Hop::Reached> neighbours_;
  double scale_of_two_hops_ = 0;
  List<Hop::Reached> of_both_{*query_};
  std::span<const Hop::Reached> reached_;
  bool narrowed_ = false;
  bool filtered_ = false;
};

}  // namespace twohop
