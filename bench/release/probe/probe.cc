// Times queries, and small writes during long searches. It uses only the public headers of the
// release, so that the same source can be built against the release and against this tree.
//
//   probe HUBS RANDOM daemon ADDRESS
//   probe HUBS RANDOM core EDGE_FILE directed|undirected SHARDS ENDS
//
// HUBS, RANDOM and ENDS are lists of ids with spaces between. The first line of output holds
// answers, for the caller to check. Each later line is a figure: its value, its unit and its name.

#include <iterator>
#include <sstream>
#include <thread>

#include "bench/measuring.h"
#include "bench/release/probe/targets.h"

namespace twohop::bench {
namespace {

using Ids = std::vector<std::string>;

Ids Split(const std::string& text) {
  std::istringstream words(text);
  return {std::istream_iterator<std::string>(words), {}};
}

// The mean of one query of one vertex, after a first pass that warms the caches and the connection.
double MicrosecondsForASize(const auto& target, const Ids& ids) {
  const auto pass = [&] {
    for (const std::string& id : ids) target.SketchSize(id);
  };
  pass();
  Samples seconds;
  for (int i = 0; i < 5; ++i) seconds.Add(SecondsFor(pass));
  return 1e6 * seconds.median() / static_cast<double>(ids.size());
}

// Each id is asked about once, so little is in cache. Returns the lines of output.
std::string TimeSizesInMidStream(const CoreTarget& target, const Ids& ids, const char* name) {
  Samples microseconds;
  for (const std::string& id : ids)
    microseconds.Add(1e6 * SecondsFor([&] { target.SketchSize(id); }));
  return fmt::format(
      "{0} us sketch size of {2} in mid-stream, median\n{1} us sketch size of {2} in mid-stream, "
      "p99\n",
      microseconds.median(), microseconds.Quantile(0.99), name);
}

std::string TimeRecommendations(const CoreTarget& target, const Ids& ids, const char* name) {
  Samples milliseconds;
  for (const std::string& id : ids)
    milliseconds.Add(1e3 * SecondsFor([&] { target.Recommend(id); }));
  return fmt::format("{} ms recommendation for {}, median\n", milliseconds.median(), name);
}

// Inserts one edge each millisecond while `work` runs. Each edge is between two new vertices, so
// the writes are all alike and do not change the answers about the loaded graph.
void TimeWritesDuring(const auto& target, const std::string& name, const auto& work) {
  Samples milliseconds;
  {
    const std::jthread writer([&](const std::stop_token& stop) {
      do {
        const std::string u = fmt::format("{} {}", name, milliseconds.size());
        const std::string v = u + "'";
        milliseconds.Add(1e3 * SecondsFor([&] { target.Insert(u, v); }));
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      } while (!stop.stop_requested());
    });
    work();
  }
  fmt::print("{} ms median write during {}\n", milliseconds.median(), name);
  fmt::print("{} ms worst write during {}\n", milliseconds.Quantile(1), name);
}

void Probe(const auto& target, const Ids& hubs, const Ids& random) {
  RankedVertex best;
  const double top_seconds = SecondsFor([&] { best = target.BestOfExactTop(100); });
  fmt::print("{} {} {} {}\n", best.id, best.score, target.SketchSize(hubs.at(0)),
             target.ExactReach(std::span(hubs).first(1)));
  fmt::print("{} s exact top 100\n", top_seconds);
  fmt::print("{} us sketch size of a hub\n", MicrosecondsForASize(target, hubs));
  fmt::print("{} us sketch size of a random vertex\n", MicrosecondsForASize(target, random));

  TimeWritesDuring(target, "no search",
                   [] { std::this_thread::sleep_for(std::chrono::milliseconds(300)); });
  TimeWritesDuring(target, "exact top 100", [&] { target.BestOfExactTop(100); });
  TimeWritesDuring(target, "exact reach of the hubs", [&] { target.ExactReach(hubs); });
}

int RunProbe(const std::vector<std::string>& words) {
  const Ids hubs = Split(words.at(1));
  const Ids random = Split(words.at(2));
  if (words.at(3) == "daemon") {
    Probe(DaemonTarget(words.at(4)), hubs, random);
  } else {
    const GraphOptions options{.directed = words.at(5) == "directed",
                               .shards = std::stoi(words.at(6))};
    const CoreTarget target(words.at(4), options);
    std::string lines = TimeSizesInMidStream(target, random, "a random vertex");
    lines += TimeSizesInMidStream(target, Split(words.at(7)), "a random edge's end");
    lines += TimeSizesInMidStream(target, hubs, "a hub");
    target.Settle();
    lines += TimeRecommendations(target, random, "a random vertex");
    lines += TimeRecommendations(target, hubs, "a hub");
    Probe(target, hubs, random);
    fmt::print("{}", lines);
  }
  return 0;
}

}  // namespace
}  // namespace twohop::bench

// NOLINTNEXTLINE(bugprone-exception-escape): a failed call ends the program with its message.
int main(int argc, char** argv) { return twohop::bench::RunProbe({argv, argv + argc}); }
