#include "client/reader/schema/row_checks.h"

#include <functional>

#include <fmt/core.h>

namespace twohop {
namespace {

// Later ids are compared with these, but not remembered, so that memory stays bounded.
constexpr size_t kMaxRememberedIds = 900'000;

// Ratings lie on a scale of up to 10, and few are at its foot. Weights are as often there.
bool HoldsRatings(SampleRows rows, size_t column) {
  std::vector<double> ratings;
  for (const SampleRow& row : rows) ratings.push_back(ParseReal(row.cell(column)).value_or(-1));
  std::ranges::sort(ratings);
  return rows.size() >= 50 && ratings[0] >= 0 && ratings[0] < ratings.back() &&
         ratings.back() >= 4 && ratings.back() <= 10 &&
         4 * ratings[rows.size() / 8] > ratings.back();
}

}  // namespace

std::optional<SharedIdCheck> SharedIdCheck::For(const TableSample& sample, ColumnPair ids,
                                                EdgeOutput& out) {
  if (out.sides_are_settled()) return std::nullopt;
  const bool are_ratings = sample.names.empty() && HoldsRatings(sample.rows, 2);
  const ColumnName source(are_ratings ? "user" : sample.name(ids[0]));
  const ColumnName target(are_ratings ? "item" : sample.name(ids[1]));
  SharedIdCheck check;
  check.checks_words_ = source.names_ids && target.names_ids && !are_ratings;
  const bool holds_words = ContentOf(sample.rows, ids[0]) == Content::kWords &&
                           ContentOf(sample.rows, ids[1]) == Content::kWords;
  if (AreOneKind(source, target) || (holds_words && !check.checks_words_)) return std::nullopt;
  check.out_ = &out;
  check.labels_ = fmt::format("{} and {}", sample.Label(ids[0]), sample.Label(ids[1]));
  check.prefixes_ = ShellWord(fmt::format("{}:,{}:", source.kind, target.kind));
  return check;
}

absl::Status SharedIdCheck::Add(uint64_t line, std::string_view source, std::string_view target) {
  for (const size_t side : {0, 1}) {
    const std::string_view id = side == 0 ? source : target;
    if (id.empty() || (!checks_words_ && !IsDigits(id))) continue;
    const uint64_t hash = std::hash<std::string_view>()(id);
    if (hashes_[side].size() < kMaxRememberedIds && !hashes_[side].insert(hash).second) continue;
    if (!hashes_[1 - side].contains(hash)) continue;
    return out_->Stop(line, fmt::format("the id {} is in both {}", Quoted(id), labels_),
                      {{"--prefixes " + prefixes_, "to keep them apart"},
                       {"--same-ids", "if they are one vertex"}});
  }
  return absl::OkStatus();
}

absl::StatusOr<ChangeKind> ActionReader::Read(uint64_t line, std::string_view word) {
  if (word.empty()) return ChangeKind::kInsert;
  const Action action = ActionOf(column_.name, word, out_->options().delete_on);
  if (action.kind != ChangeKind::kInsert && deleting_word_.empty()) deleting_word_ = word;
  if (!action.is_known && unknown_word_.empty()) unknown_word_ = word;
  const bool is_named = !out_->options().action_column.empty();
  if (unknown_word_.empty() || (deleting_word_.empty() && !is_named)) return action.kind;
  const std::string& deletes = deleting_word_.empty() ? unknown_word_ : deleting_word_;
  std::vector<Choice> choices = {{"--delete-on " + ShellWord(deletes), "if such rows delete"}};
  if (!is_named) choices.push_back({"--ignore-actions", "to insert every row"});
  return out_->Stop(line,
                    fmt::format("cannot tell if the column of actions deletes, since it holds {}",
                                Quoted(unknown_word_)),
                    choices);
}

}  // namespace twohop
