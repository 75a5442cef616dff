// Prints the most central vertex of a path, from a graph in this process.

#include <twohop/graph.h>

#include <iostream>
#include <memory>

int main() {
  const std::unique_ptr<twohop::Graph> graph = twohop::Graph::Create({.shards = 2}).value();
  twohop::EdgeBatch batch;
  absl::Status status = batch.Add("ada", "grace");
  status.Update(batch.Add("grace", "edsger"));
  status.Update(graph->Apply(batch).status());
  if (!status.ok()) {
    std::cerr << status << '\n';
    return 1;
  }
  graph->Settle();
  const twohop::RankedVertex best = graph->Top(1, {.mode = twohop::Mode::kExact})->vertices.at(0);
  std::cout << best.id << ' ' << best.score << '\n';
}
