// The public graphs under $TWOHOP_TEST_DATA, and their exact answers.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace twohop {

struct PublicGraph {
  std::string name;
  std::string file;
  bool directed;
  uint64_t vertices;
  uint64_t edges;

  std::string Path() const;
  // The rows of exact/NAME.KIND.tsv, without the header. `kind` is sizes, jaccard or top.
  std::vector<std::vector<std::string>> Exact(const std::string& kind) const;
};

// lkml, fb-wosn and mathoverflow come first.
const std::vector<PublicGraph>& PublicGraphs();

}  // namespace twohop
