#include "client/reader/columns/column_choice.h"

#include <algorithm>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"
#include "client/reader/columns/pair_scores.h"

namespace twohop {
namespace {

// A pair that was not expected is read unasked only if it leads the others by this many points.
constexpr int kClearLead = 3;

absl::StatusOr<ColumnPair> ObeyColumnsOption(const ColumnSample& sample, EdgeOutput& out) {
  const std::optional<ColumnPair> columns = FindWantedColumns(out.options(), sample.names);
  if (columns && (*columns)[0] != (*columns)[1]) return *columns;
  if (columns) return out.Error(sample.line, "--columns gives the same column twice");
  const auto& [source, target] = *out.options().columns;
  return out.Error(
      sample.line,
      fmt::format("--columns asks for {} and {}, but {}; pass positions, as in --columns 1,2",
                  Excerpt(source), Excerpt(target), ListColumns(sample)));
}

void NoticeChoice(const ColumnSample& sample, ColumnPair columns, std::string_view reason,
                  std::string_view option, EdgeOutput& out) {
  out.Notice(
      sample.line,
      fmt::format("read {} as the source and {} as the target{}; pass --columns {} to choose "
                  "others",
                  sample.Label(columns[0]), sample.Label(columns[1]), reason, option));
}

// Whether the expected pair holds its own against the values and against its rivals.
bool Stands(const PairScores& scores) {
  const PairScore& expected = *scores.expected;
  const bool is_excused = (scores.is_certain || expected.may_be_star) && scores.rivals.empty();
  if (expected.doubt >= kEpochTimes.doubt && !is_excused) return false;
  return std::ranges::none_of(scores.rivals, [&](const PairScore& rival) {
    return rival.score > expected.score - (rival.named_together ? kClearLead : 0);
  });
}

void NoticeExpectedPair(const ColumnSample& sample, const PairScores& scores, EdgeOutput& out) {
  const PairScore& pair = *scores.expected;
  const auto is_word = [](std::string_view cell) {
    return !cell.empty() && !IsNumeric(cell) && !cell.starts_with('{');
  };
  const bool is_guess = sample.names.empty()
                            ? 2 * CountCells(sample.rows, 2, is_word) > sample.rows.size()
                            : !scores.is_certain;
  if (pair.doubt > 0) {
    const bool first_is_odd = sample.names.empty() && pair.doubt <= kTimeSteps.doubt;
    NoticeChoice(sample, pair.columns, ", though " + pair.reason, first_is_odd ? "2,3" : "A,B",
                 out);
  } else if (is_guess) {
    NoticeChoice(sample, pair.columns, "", "A,B", out);
  }
}

// The pairs that a stop offers, the likeliest first.
std::vector<ColumnPair> PlausiblePairs(const ColumnSample& sample, const PairScores& scores) {
  constexpr size_t kRivalsShown = 3;
  std::vector<ColumnPair> plausible;
  for (const PairScore& rival : scores.rivals) {
    // Among many unknown names, values alone are no better a guide than the user's own eyes.
    const bool has_support = sample.names.empty() || rival.named_as_ids ||
                             (scores.expected ? rival.score > scores.expected->score
                                              : scores.rivals.size() == 1 && rival.score > 0);
    const bool is_likely = has_support && rival.score > scores.rivals[0].score - kClearLead;
    if ((is_likely || rival.named_together) && plausible.size() < kRivalsShown) {
      plausible.push_back(rival.columns);
    }
  }
  if (scores.expected) plausible.push_back(scores.expected->columns);
  return plausible;
}

absl::Status AskForColumns(const ColumnSample& sample, const PairScores& scores,
                           const std::string& reason, const EdgeOutput& out) {
  const std::vector<ColumnPair> plausible = PlausiblePairs(sample, scores);
  std::string options;
  for (const auto& [source, target] : plausible) {
    options +=
        fmt::format("{}--columns {},{}", options.empty() ? "" : ", or ", source + 1, target + 1);
    if (sample.names.empty()) continue;
    options += fmt::format(" for {} and {}", sample.Label(source), sample.Label(target));
  }
  const bool doubted = scores.expected && scores.expected->doubt > 0;
  if (doubted) options += " if those are ids after all";
  if (plausible.size() < 2) {
    if (!plausible.empty()) options += doubted ? ", or else " : " if that is right, or else ";
    options += "--columns A,B";
    options += sample.names.empty() ? " with their positions" : " with their names or positions";
  }
  return out.Error(
      sample.line,
      fmt::format("cannot tell which columns are the source and the target ({}); pass {}",
                  reason.empty() ? ListColumns(sample) : reason, options));
}

absl::StatusOr<ColumnPair> GuessColumns(const ColumnSample& sample, EdgeOutput& out) {
  const std::string& time = out.options().time_column;
  const PairScores scores =
      ScorePairs(sample, time.empty() ? std::nullopt : FindColumn(time, sample.names));
  if (sample.width <= 2) {
    // There is nothing to choose, so only names such as "weight" speak against the two.
    if (scores.expected) return scores.expected->columns;
    if (sample.names.empty() || !scores.ruled_out.empty()) {
      const std::optional<KnownColumns> known = FindKnownColumns(sample.names);
      return known ? known->columns : ColumnPair{0, 1};
    }
  }
  if (scores.expected && Stands(scores)) {
    NoticeExpectedPair(sample, scores, out);
    return scores.expected->columns;
  }
  const std::string reason = scores.expected ? scores.expected->reason : scores.ruled_out;
  const std::vector<PairScore>& rivals = scores.rivals;
  if (reason.empty() || rivals.empty() || rivals[0].doubt > 0 ||
      (!sample.names.empty() && !rivals[0].named_together)) {
    return AskForColumns(sample, scores, reason, out);
  }
  const int needed = rivals[0].score - kClearLead;
  // A rival must also have something for it, if the expected pair is possible at all.
  if ((scores.expected && (scores.expected->score > needed || rivals[0].score <= 0)) ||
      (rivals.size() > 1 && rivals[1].score > needed)) {
    return AskForColumns(sample, scores, reason, out);
  }
  NoticeChoice(sample, rivals[0].columns, ", as " + reason, "A,B", out);
  return rivals[0].columns;
}

}  // namespace

std::optional<size_t> FindColumn(const std::string& wanted, ColumnNames names,
                                 std::optional<size_t> taken) {
  if (const std::optional<uint64_t> position = ParseCount(wanted)) return *position - 1;
  const std::string loose = LowerAscii(TrimPadding(wanted));
  std::optional<size_t> found;
  for (size_t i = 0; i < names.size(); ++i) {
    if (i == taken) continue;
    if (names[i] == wanted) return i;
    if (!found && LowerAscii(TrimPadding(names[i])) == loose) found = i;
  }
  return found;
}

std::string ListColumns(const ColumnSample& sample) {
  if (sample.names.empty()) return fmt::format("there are {} columns and no header", sample.width);
  constexpr size_t kMaxBytes = 200;
  std::string list = "the names are ";
  for (size_t i = 0; i < sample.names.size(); ++i) {
    if (list.size() > kMaxBytes) return list + ", ...";
    list += (i == 0 ? "" : ", ") + Excerpt(sample.names[i]);
  }
  return list;
}

bool WantsNamedColumns(const ReadOptions& options) {
  return options.columns &&
         !(ParseCount((*options.columns)[0]) && ParseCount((*options.columns)[1]));
}

std::optional<ColumnPair> FindWantedColumns(const ReadOptions& options, ColumnNames names) {
  const std::optional<size_t> source = FindColumn((*options.columns)[0], names);
  const std::optional<size_t> target = FindColumn((*options.columns)[1], names, source);
  if (!source || !target) return std::nullopt;
  return ColumnPair{*source, *target};
}

absl::StatusOr<ColumnPair> ChooseColumns(const ColumnSample& sample, EdgeOutput& out) {
  absl::StatusOr<ColumnPair> columns =
      out.options().columns ? ObeyColumnsOption(sample, out) : GuessColumns(sample, out);
  if (!columns.ok() || std::ranges::max(*columns) >= sample.names.size()) return columns;
  const std::string_view source_space = IdSpaceOf(sample.name((*columns)[0]));
  const std::string_view target_space = IdSpaceOf(sample.name((*columns)[1]));
  if (source_space != target_space && !out.options().prefixes) {
    if (!IsUtf8(source_space) || !IsUtf8(target_space)) {
      return out.Error(sample.line, "the header's id spaces are not UTF-8; pass --prefixes A,B");
    }
    // In Neo4j, a column that names no id space uses the global one.
    out.DeclareIdSpaces(sample.line, source_space.empty() ? "global" : source_space,
                        target_space.empty() ? "global" : target_space);
  }
  return columns;
}

}  // namespace twohop
