#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "twohop/answers.h"

namespace twohop {

struct Member {
  std::string id;
  uint32_t hops = 0;  // From the vertex that was asked about, or from the first of the two.
  // In a directed graph, Neighbours counts the edges that lead on from it, and Common those that
  // lead to it.
  uint64_t degree = 0;

  bool operator==(const Member&) const = default;
};

// Which part of a list to return. Each page is a new search, so if the graph changes between two,
// a member whose place in the order has changed may be missed or come twice.
struct Page {
  size_t limit = std::numeric_limits<size_t>::max();
  std::optional<Member> after;  // The last member of the page before.
  // The page is cut short, though never to nothing, so that finding it takes about this much
  // memory.
  size_t max_bytes = std::numeric_limits<size_t>::max();
};

struct Members {
  Position position;
  std::vector<size_t> unknown;  // The positions, 0 or 1, of the ids that are not in the graph.
  std::vector<Member> members;
  uint64_t total = 0;  // The length of the whole list, over all its pages.
  bool more = false;   // Some members come after this page.
};

struct FindOptions {
  size_t n = 10;
  uint64_t budget = 20'000'000;  // The most ids to look at.
};

struct FindAnswer {
  Position position;
  std::vector<Member> members;
  uint64_t total = 0;          // All the matches among the ids that it looked at.
  bool stopped_early = false;  // It did not look at every id.
};

}  // namespace twohop
