#include "twohop/graph_options.h"

#include <bit>
#include <limits>

#include <absl/strings/str_cat.h>

namespace twohop {
namespace {

template <typename T>
absl::Status CheckRange(const char* name, T value, T least, T most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(name, " must be from ", least, " to ", most, ", not ", value));
}

}  // namespace

absl::Status CheckOptions(const GraphOptions& options) {
  absl::Status status = CheckRange("phi", options.phi, 0.0, 1.0);
  status.Update(CheckRange("k", options.k, 0, 256));
  status.Update(CheckRange("registers", options.registers, 64, 4096));
  if (!std::has_single_bit(static_cast<unsigned>(options.registers))) {
    status.Update(absl::InvalidArgumentError(
        absl::StrCat("registers must be a power of two, not ", options.registers)));
  }
  status.Update(CheckRange("shards", options.shards, 1, 64));
  status.Update(CheckRange("top_capacity", options.top_capacity, 1, 1'000'000));
  status.Update(CheckRange("partitions", options.partitions, 1, 1024));
  if (options.sketch_direction == Direction::kIn && !options.directed) {
    status.Update(
        absl::InvalidArgumentError("sketch_direction must be out unless the graph is directed"));
  }
  if (options.sketch_direction == Direction::kBoth)
    status.Update(absl::InvalidArgumentError("sketch_direction must be out or in"));
  if (status.ok()) status = CheckRange("partition", options.partition, 0, options.partitions - 1);
  return status;
}

double UnionsPerEdgeBound(const GraphOptions& options) {
  if (options.phi == 0) return std::numeric_limits<double>::infinity();
  return 4 + 4 / options.phi + 2 * options.k;
}

}  // namespace twohop
