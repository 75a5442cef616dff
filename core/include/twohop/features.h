#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "twohop/answers.h"

namespace twohop {

inline constexpr size_t kMaxFeatures = 128;

struct EnrichOptions {
  // Each is degree, size, triangles, tagged:NAME, adjacent, common, jaccard, near or exact.
  // docs/features.md defines them. The name default, or no name, stands for degree, size, adjacent,
  // common and jaccard.
  std::vector<std::string> features;
  Mode mode = Mode::kAuto;
  // The adjacency entries that the whole batch may read in Mode::kExact.
  uint64_t max_exact_work = UINT64_MAX;
};

struct FeatureColumn {
  std::string name;
  bool whole = true;  // Its values are whole numbers.
  std::vector<double> values;

  bool operator==(const FeatureColumn&) const = default;
};

// It has a row for each change of a batch, apart from those to tags.
struct FeatureTable {
  std::vector<FeatureColumn> columns;
  uint64_t estimated_rows = 0;  // Those in which any value is an estimate.
};

}  // namespace twohop
