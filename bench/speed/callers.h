// Loads a server with small queries about random vertices, and times them.

#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "bench/measuring.h"

namespace twohop::bench {

// The figures of several runs of one load.
struct CallRuns {
  // `times` has the seconds of each call, which held `queries_each`.
  void Add(std::vector<double> times, double seconds, int queries_each = 1);
  std::string Describe() const;

  Samples rate, median_us, p99_us;
};

// Makes one call about these vertices, and checks its answer.
using SingleCall = std::function<void(uint32_t u, uint32_t v)>;

// Gives each caller a thread, which waits for each answer before its next call.
void CallFromThreads(std::span<const SingleCall> callers, uint32_t vertices, double seconds,
                     CallRuns& runs);

// Callers that ask for sketch sizes of one vertex, each on a connection of its own. One thread
// drives them all from a completion queue, as redis-benchmark drives its clients.
struct SizeLoad {
  // Runs until `is_over`, which is given the seconds so far.
  void Run(const std::string& address, const std::function<bool(double)>& is_over,
           CallRuns& runs) const;

  uint32_t vertices = 0;
  int callers = 1;
  int queries_per_ask = 0;      // With 0, the calls are unary.
  double calls_per_second = 0;  // Only for one caller. With 0, it never pauses.
  bool all_are_known = true;
};

}  // namespace twohop::bench
