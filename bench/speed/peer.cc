#include "bench/speed/peer.h"

#include <filesystem>
#include <fstream>
#include <random>

#include <gtest/gtest.h>

#include "bench/measuring.h"
#include "bench/speed/core_run.h"
#include "tests/support/process.h"

namespace twohop::bench {
namespace {

double LastNumberIn(const std::string& text) {
  const size_t end = text.find_last_of("0123456789");
  if (end == std::string::npos) {
    ADD_FAILURE() << "expected a number in: " << text;
    return 0;
  }
  return std::stod(text.substr(text.find_last_not_of("0123456789.e-", end) + 1));
}

Workload ReadPeerFile(const std::string& path, bool directed) {
  std::ifstream in(path);
  Workload workload{.directed = directed};
  size_t edges = 0;
  in >> workload.vertices >> edges;
  workload.edges.resize(edges);
  for (auto& [u, v] : workload.edges) in >> u >> v;
  EXPECT_TRUE(in) << "cannot read " << path;
  return workload;
}

}  // namespace

Peer::Peer(const Workload& workload, const Settings& settings)
    : file_(temp_.Write("edges", workload.AsText(/*with_counts=*/true))),
      name_(settings.peer.empty() ? "the reference" : "the peer"),
      command_(settings.peer.empty()
                   ? SelfAs("baseline", file_, workload.directed)
                   : std::vector<std::string>{"sh", "-c", settings.peer + " \"$0\"", file_}) {
  command_.insert(command_.begin(), {"time", "-f", "%M"});
}

Peer::Run Peer::Measure() const {
  const Outcome outcome = RunToEnd(command_);
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  return {LastNumberIn(outcome.out), LastNumberIn(outcome.err) * 1024};
}

std::vector<std::string> SelfAs(const std::string& role, const std::string& file, bool directed) {
  return {std::filesystem::read_symlink("/proc/self/exe"), "--act_as=" + role, "--file=" + file,
          directed ? "--directed" : "--nodirected"};
}

void ActAsBaseline(const std::string& path, bool directed) {
  const Workload workload = ReadPeerFile(path, directed);
  std::mt19937_64 random(1);
  const reference::TabulationHash hash(random);
  reference::LazyAlg<reference::Kmv<32>> lazy(workload.vertices, directed, reference::Kmv<32>(hash),
                                              {});
  const double seconds = SecondsFor([&] {
    for (const auto& [u, v] : workload.edges) lazy.Insert(u, v);
  });
  EXPECT_GT(lazy.ball2(0).Size(), 1);
  fmt::print("{:.6f}\n", seconds);
}

void ActAsCore(const std::string& path, bool directed) {
  const Workload workload = ReadPeerFile(path, directed);
  fmt::print("{:.6f}\n", CoreRun({.directed = directed}, workload.Batches()).ingest_seconds);
}

}  // namespace twohop::bench
