// Keeps user 1 from being taken for film 1.

#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include <absl/container/flat_hash_set.h>

#include "client/reader/columns/sample_row.h"
#include "client/reader/edges/edge_output.h"

namespace twohop {

// Looks for an id that is in both of two columns which name two kinds of thing.
class SharedIdCheck {
 public:
  // Checks the sample, and then the whole file if it can be read twice, so that nothing is sent
  // before a failure. Returns a check only if the rows still have to be passed to Add. Where the
  // names say nothing, it gives a notice if the values look two-sided.
  static absl::StatusOr<std::optional<SharedIdCheck>> Start(const ColumnSample& sample,
                                                            ColumnPair ids, EdgeOutput& out);

  // Fails, and names the options to choose from, if an id has been seen on the other side.
  absl::Status Add(uint64_t line, std::string_view source, std::string_view target);

 private:
  SharedIdCheck(std::string advice, EdgeOutput& out) : advice_(std::move(advice)), out_(&out) {}

  std::string advice_;
  EdgeOutput* out_;
  std::array<absl::flat_hash_set<uint64_t>, 2> hashes_;  // Of each side's first ids.
};

}  // namespace twohop
