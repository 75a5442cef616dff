#include "client/reader/records/action_columns.h"

#include <algorithm>

#include <fmt/core.h>

#include "client/reader/columns/column_profile.h"

namespace twohop {

ActionColumns::ActionColumns(const ColumnSample& sample, ColumnPair ids, EdgeOutput& out)
    : out_(out) {
  if (out.options().ignore_actions) return;
  for (size_t i = 0; i < std::min(sample.width, kMaxNamedColumns); ++i) {
    if (std::ranges::count(ids, i) > 0) continue;
    if (!IsChangeName(sample.name(i))) {
      NoticeOtherChangeColumn(sample, i);
      continue;
    }
    Column column = {.index = i, .field = LowerAscii(sample.name(i))};
    column.is_attribute = std::ranges::any_of(sample.Values(i), [&](std::string_view word) {
      return !ChangeKindOf(column.field, TrimPadding(word));
    });
    columns_.push_back(std::move(column));
  }
}

void ActionColumns::NoticeOtherChangeColumn(const ColumnSample& sample, size_t column) {
  const auto deletes = [](std::string_view word) {
    return ChangeKindOf("", word) == ChangeKind::kDelete;
  };
  if (std::ranges::none_of(sample.Values(column), deletes)) return;
  if (ColumnProfile(sample, column).content != kChangeWords) return;
  out_.Notice(sample.line, fmt::format("{} {}, but every row is inserted; name it 'action' in a "
                                       "header to have it obeyed",
                                       sample.Label(column), kChangeWords.words));
}

absl::StatusOr<ChangeKind> ActionColumns::KindOf(uint64_t line, Cells cells) {
  ChangeKind kind = ChangeKind::kInsert;
  for (Column& column : columns_) {
    const std::string_view word = TrimPadding(CellAt(cells, column.index));
    if (word.empty()) continue;
    TWOHOP_ASSIGN(const ChangeKind asked, Read(line, column, word));
    kind = std::max(kind, asked);
  }
  return kind;
}

absl::StatusOr<ChangeKind> ActionColumns::Read(uint64_t line, Column& column,
                                               std::string_view word) {
  const std::optional<ChangeKind> kind = ChangeKindOf(column.field, word);
  if (kind == ChangeKind::kInsert) return *kind;
  if (!kind && out_.findings() != nullptr) {
    out_.findings()->mixed_action_columns.insert(column.index);
  } else if (!kind && column.has_deleted) {
    return out_.Error(line, fmt::format("'{}' holds {}, which is no change word, but earlier rows "
                                        "were deleted as it said; pass --ignore-actions to insert "
                                        "every row",
                                        column.field, Excerpt(word)));
  }
  if (!kind) column.is_attribute = true;
  if (!column.is_attribute && !column.has_deleted) {
    const Survey* survey = out_.LookAhead();
    column.is_attribute = survey != nullptr && survey->mixed_action_columns.contains(column.index);
    column.has_deleted = !column.is_attribute;
    if (column.has_deleted) {
      out_.Notice(line, fmt::format("rows insert or delete, in order, as '{}' says; pass "
                                    "--ignore-actions to insert them all",
                                    column.field));
    }
  }
  if (!column.is_attribute) return *kind;
  if ((kind || column.field == "__deleted") && out_.FirstTime("attribute")) {
    out_.Notice(line, fmt::format("'{}' holds other words than change words, so rows with {} are "
                                  "inserted like the rest",
                                  column.field, Excerpt(word)));
  }
  return ChangeKind::kInsert;
}

std::vector<size_t> ActionColumns::columns() const {
  std::vector<size_t> indexes;
  indexes.reserve(columns_.size());
  for (const Column& column : columns_) indexes.push_back(column.index);
  return indexes;
}

}  // namespace twohop
