// Scores each pair of columns as the source and the target, by their names and their values.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/reader/columns/column_profile.h"

namespace twohop {

struct PairScore {
  ColumnPair columns;
  int score = 0;
  // Whether the names say so: "from_x" and "to_x", or the same name twice.
  bool named_together = false;
  // Whether one column repeats a number that could be a time, and the other has ids of that size.
  // A crawl of Twitter starts so, with all the followers of one account.
  bool may_be_star = false;
  bool named_as_ids = false;  // Whether both names are like "user" or "basket_id".
  // How much the values speak against the pair, and the weightiest reason in words.
  int doubt = 0;
  std::string reason;
};

struct PairScores {
  // The pair that the file's writer most likely meant, going by names and positions alone. Unset if
  // there is none, or if its values rule it out.
  std::optional<PairScore> expected;
  bool is_certain = false;  // Whether its names are those such as "source" and "target".
  // Why the values ruled out the pair that would have been expected.
  std::string ruled_out;
  // The other pairs against which the values say nothing, best first.
  std::vector<PairScore> rivals;
};

// `time_column`, which the user has named, is never one of a pair.
PairScores ScorePairs(const ColumnSample& sample, std::optional<size_t> time_column);

}  // namespace twohop
