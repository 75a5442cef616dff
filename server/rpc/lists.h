// What the handlers of Similar and Recommend share: the bounds on the size of their responses.

#pragma once

#include "server/rpc/query_options.h"

namespace twohop {

// Checks that `each` results or candidates for each of `vertices` are within the limit of a query.
inline absl::Status CheckListSizes(const Call& call, uint64_t vertices, uint64_t each,
                                   const char* what) {
  const uint64_t limit = call.backend.options.limits.max_query_vertices;
  if (vertices * each <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      fmt::format("the query has {} {} for each of {} vertices, and the limit is {} in all "
                  "(--max-query-vertices); split it, or ask for fewer",
                  each, what, vertices, limit));
}

absl::Status ReserveToCopyEach(const Call& call, const auto& answers) {
  uint64_t bytes = 0;
  for (const auto& answer : answers) bytes += BytesToCopy(answer.vertices);
  return call.memory.Reserve(bytes);
}

inline v1::WhyEmpty WhyEmptyOf(WhyEmpty why) {
  if (why == WhyEmpty::kOutOfBudget) return v1::WHY_EMPTY_OUT_OF_BUDGET;
  if (why == WhyEmpty::kNoNeighbours) return v1::WHY_EMPTY_NO_NEIGHBOURS;
  if (why == WhyEmpty::kNoPaths) return v1::WHY_EMPTY_NO_PATHS;
  return why == WhyEmpty::kFilteredOut ? v1::WHY_EMPTY_FILTERED_OUT : v1::WHY_EMPTY_UNSPECIFIED;
}

}  // namespace twohop
