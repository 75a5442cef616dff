#include "common/actions.h"

#include <algorithm>

#include <absl/strings/str_split.h>

#include "common/column_names.h"
#include "common/text.h"

namespace twohop {

Action ActionOf(std::string_view column, std::string_view word,
                const std::vector<std::string>& delete_on) {
  const std::string lower = LowerAscii(TrimPadding(word));
  if (!delete_on.empty())
    return {std::ranges::count(delete_on, lower) > 0 ? ChangeKind::kDelete : ChangeKind::kInsert};
  if (lower.empty() || IsKnown("inserts", lower)) return {};
  if (lower == "delete_vertex") return {ChangeKind::kDeleteVertex};
  if (lower == "d") return {ChangeKind::kDelete, /*is_known=*/column == "__op"};
  const bool deletes = IsKnown("deletes", lower) || (lower == "true" && column == "__deleted");
  return {deletes ? ChangeKind::kDelete : ChangeKind::kInsert, /*is_known=*/deletes};
}

absl::StatusOr<std::vector<std::string>> ParseDeleteWords(const std::string& text) {
  std::vector<std::string> words = absl::StrSplit(LowerAscii(text), ',');
  for (std::string& word : words) word = std::string(TrimPadding(word));
  if (std::ranges::count(words, "") == 0 && text.size() <= 1024) return words;
  return absl::InvalidArgumentError("expected words with commas between, as in delete,remove");
}

}  // namespace twohop
