#pragma once

#include <string>
#include <vector>

#include "bench/experiments.h"
#include "tests/support/files.h"

namespace twohop::bench {

// The program that twohop is compared with: Settings::peer, or else core/reference with KMV-32,
// phi = 0.25 and k = 2.
//
// A peer is given the path of a file with a line "VERTICES EDGES" and then an edge a line, with
// vertices numbered from 0. The last number that it prints is the seconds that its updates took.
class Peer {
 public:
  struct Run {
    double seconds;
    double peak_bytes;
  };

  Peer(const Workload& workload, const Settings& settings);

  Run Measure() const;
  const std::string& name() const { return name_; }
  const std::string& file() const { return file_; }

 private:
  TempDir temp_;
  std::string file_;
  std::string name_;
  std::vector<std::string> command_;
};

// Returns the command that runs this program as ActAsCore ("core") or ActAsBaseline ("baseline").
std::vector<std::string> SelfAs(const std::string& role, const std::string& file, bool directed);

}  // namespace twohop::bench
