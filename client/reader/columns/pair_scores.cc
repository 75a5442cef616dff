#include "client/reader/columns/pair_scores.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

// A pair's score is the sum of these points, less its doubt.
constexpr int kCertainNamePoints = 20;  // "source" and "target".
constexpr int kPairedNamePoints = 8;    // "from_account" and "to_account", or "Account" twice.
constexpr int kPositionPoints = 4;      // With no header, the first two columns.
constexpr int kIdNamePoints = 2;        // For each name such as "user" or "basket_id".
constexpr int kSharedWordPoints = 5;    // The same words are in both columns.
constexpr int kSharedNumberPoints = 3;  // The same numbers are, which is more often chance.
constexpr int kPrefixPoints = 5;        // All the values start alike, as "/m/" or "0x" do.
constexpr int kLengthPoints = 2;        // All have one length.
constexpr int kMixedPoints = -3;        // One column has words and the other numbers.
constexpr int kLateColumnPoints = -7;   // With no header, a column after the first three.
constexpr int kRatingDoubt = 3;         // One column has small numbers and the other has not.
constexpr int kSelfLoopDoubt = 30;      // Nearly every row would be a self-loop.

// Beside two other ids, an id of one of these kinds is that of the row itself.
constexpr std::string_view kRowKinds =
    " transaction trans tx txn event order payment review rating session row ";

// Bounds the work on a very wide row.
constexpr size_t kMaxCandidates = 32;

// The points for two columns whose values look like ids of one kind.
int LikenessPoints(const ColumnProfile& a, const ColumnProfile& b) {
  int points = 0;
  if (a.Overlaps(b)) points += a.is_numeric ? kSharedNumberPoints : kSharedWordPoints;
  if (!a.prefix.empty() && a.prefix == b.prefix) {
    points += kPrefixPoints;
  } else if (a.length >= 3 && a.length == b.length && a.is_numeric == b.is_numeric) {
    points += kLengthPoints;
  }
  return points;
}

bool IsHubOf(const ColumnProfile& hub, const ColumnProfile& leaves) {
  return hub.content == kEpochTimes && hub.values.size() == 1 &&
         std::ranges::any_of(leaves.values, IsEpochTime);
}

class PairScorer {
 public:
  PairScorer(const ColumnSample& sample, std::optional<size_t> time_column)
      : sample_(sample), known_(FindKnownColumns(sample.names)), time_column_(time_column) {
    for (size_t i = 0; i < std::min(sample.width, kMaxNamedColumns); ++i) {
      const ColumnProfile& profile = profiles_.emplace_back(sample, i);
      const bool named_otherwise =
          !sample.names.empty() && (sample.name(i).empty() || IsAttributeName(sample.name(i)));
      if (i == time_column || named_otherwise) continue;
      allowed_by_name_.push_back(i);
      if (profile.content.doubt < kRuledOut && candidates_.size() < kMaxCandidates) {
        candidates_.push_back(i);
      }
    }
    // In "Chad in Africa", the objects repeat as much as the relations do.
    if (sample.names.empty() && profiles_.size() > 2 && profiles_[1].content == kRelationNames &&
        profiles_[2].content == kRelationNames) {
      profiles_[2].content = kIdContent;
    }
  }

  PairScores Run() {
    const std::optional<ColumnPair> expected = ExpectedPair();
    if (expected) scores_.expected = Score(*expected, /*is_expected=*/true);
    std::vector<ColumnPair> pairs = known_ ? known_->as_good : std::vector<ColumnPair>();
    for (const size_t a : candidates_) {
      for (const size_t b : candidates_) {
        if (a < b && std::ranges::count(pairs, ColumnPair{b, a}) == 0 &&
            std::ranges::count(pairs, ColumnPair{a, b}) == 0) {
          pairs.push_back({a, b});
        }
      }
    }
    for (const ColumnPair& pair : pairs) {
      if (pair == expected || ColumnPair{pair[1], pair[0]} == expected) continue;
      PairScore rival = Score(pair, /*is_expected=*/false);
      const bool only_loops = rival.named_together && rival.doubt == kSelfLoopDoubt;
      if (rival.doubt == 0 || only_loops) scores_.rivals.push_back(std::move(rival));
    }
    std::ranges::sort(scores_.rivals, {},
                      [](const PairScore& pair) { return std::pair(-pair.score, pair.columns); });
    return std::move(scores_);
  }

 private:
  // Whether the values allow `pair`. If they do not, records why.
  bool Allows(ColumnPair pair) {
    return std::ranges::all_of(pair, [&](size_t column) {
      const Content content = profiles_[column].content;
      // The first rows may happen to lack an id, and a known name outweighs odd ids.
      const bool excused = !sample_.names.empty() && content != kDates;
      if (content.doubt < kRuledOut || excused) return column != time_column_;
      scores_.ruled_out = fmt::format("{} {}", sample_.Label(column), content.words);
      return false;
    });
  }

  std::optional<ColumnPair> ExpectedPair() {
    if (known_ && Allows(known_->columns)) {
      scores_.is_certain = known_->certain;
      return known_->columns;
    }
    if (sample_.names.empty() || allowed_by_name_.size() == 2) {
      if (allowed_by_name_.size() < 2 || !Allows({allowed_by_name_[0], allowed_by_name_[1]}))
        return std::nullopt;
      return ColumnPair{allowed_by_name_[0], allowed_by_name_[1]};
    }
    return NamedLikeIds();
  }

  // The only two columns that are left once times and actions are set aside, or else the only two
  // with names such as "user" or "basket_id". A bare "id" is that of the row.
  std::optional<ColumnPair> NamedLikeIds() const {
    std::vector<size_t> left = allowed_by_name_;
    std::erase_if(left, [&](size_t i) {
      return profiles_[i].content.doubt == kRuledOut && profiles_[i].content != kNoContent;
    });
    const auto is_bare_id = [&](size_t i) { return profiles_[i].name.kind == "id"; };
    if (left.size() == 2 && left == candidates_ && std::ranges::none_of(left, is_bare_id)) {
      return ColumnPair{left[0], left[1]};
    }
    std::erase_if(left, [&](size_t i) {
      return is_bare_id(i) || (!profiles_[i].name.names_ids() && !profiles_[i].name.has_role);
    });
    if (left.size() > 2) {
      std::erase_if(left, [&](size_t i) { return ListHolds(kRowKinds, profiles_[i].name.kind); });
    }
    if (left.size() != 2) return std::nullopt;
    const KindName& a = profiles_[left[0]].name;
    const KindName& b = profiles_[left[1]].name;
    const bool is_sure = a.names_ids() && b.names_ids();
    return is_sure ? std::optional(ColumnPair{left[0], left[1]}) : std::nullopt;
  }

  PairScore Score(ColumnPair pair, bool is_expected) const {
    const ColumnProfile& a = profiles_[pair[0]];
    const ColumnProfile& b = profiles_[pair[1]];
    PairScore result = {.columns = pair};
    result.named_together =
        (known_ && (pair == known_->columns || std::ranges::count(known_->as_good, pair) > 0)) ||
        (a.name.names_ids() && AreSameName(sample_.name(pair[0]), sample_.name(pair[1])));
    result.named_as_ids = a.name.names_ids() && b.name.names_ids();
    result.may_be_star = IsHubOf(a, b) || IsHubOf(b, a);
    AddDoubts(result, is_expected);
    int points = kIdNamePoints * (int{a.name.names_ids()} + int{b.name.names_ids()});
    if (is_expected && scores_.is_certain) {
      points += kCertainNamePoints;
    } else if (result.named_together || (is_expected && !sample_.names.empty())) {
      points += kPairedNamePoints;
    } else if (is_expected) {
      points += kPositionPoints;
    } else {
      if (a.is_numeric != b.is_numeric) points += kMixedPoints;
      if (sample_.names.empty() && candidates_.size() > 3 && pair[1] > candidates_[2]) {
        points += kLateColumnPoints;
      }
    }
    if (result.doubt == 0) points += LikenessPoints(a, b);
    result.score = points - result.doubt;
    return result;
  }

  void AddDoubts(PairScore& pair, bool is_expected) const {
    const auto [source, target] = pair.columns;
    const ColumnProfile& a = profiles_[source];
    const ColumnProfile& b = profiles_[target];
    const size_t loops = std::ranges::count_if(sample_.rows, [&](const SampleRow& row) {
      return row.cell(pair.columns[0]) == row.cell(pair.columns[1]) && row.filled() > 1;
    });
    if (loops >= 3 && 10 * loops >= 9 * sample_.rows.size()) {
      pair.doubt = kSelfLoopDoubt;
      pair.reason = fmt::format("{} and {} would make nearly every row a self-loop",
                                sample_.Label(source), sample_.Label(target));
      return;
    }
    if (!is_expected && !pair.named_together && a.is_small != b.is_small) pair.doubt = kRatingDoubt;
    for (const size_t column : pair.columns) {
      const Content content = profiles_[column].content;
      // Ids may look like times or fractions, but then those at the other end do too.
      const bool alike =
          content.doubt >= kFractions.doubt && (a.content == b.content || a.Overlaps(b));
      if (content.doubt == 0 || (is_expected && (alike || content.doubt == kRuledOut))) continue;
      pair.doubt += content.doubt;
      pair.reason = fmt::format("{} {}", sample_.Label(column), content.words);
    }
  }

  const ColumnSample& sample_;
  const std::optional<KnownColumns> known_;
  const std::optional<size_t> time_column_;
  std::vector<ColumnProfile> profiles_;
  std::vector<size_t> allowed_by_name_;  // The columns whose names do not rule them out.
  std::vector<size_t> candidates_;       // Those of them whose values do not either.
  PairScores scores_;
};

}  // namespace

PairScores ScorePairs(const ColumnSample& sample, std::optional<size_t> time_column) {
  return PairScorer(sample, time_column).Run();
}

}  // namespace twohop
