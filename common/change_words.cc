#include "common/change_words.h"

#include <algorithm>
#include <initializer_list>

#include <absl/strings/match.h>
#include <fmt/core.h>

namespace twohop {

std::optional<ChangeKind> ChangeKindOf(std::string_view field, std::string_view word) {
  const auto is_one_of = [word](std::initializer_list<absl::string_view> words) {
    return std::ranges::any_of(words, [word](absl::string_view known) {
      return absl::EqualsIgnoreCase({word.data(), word.size()}, known);
    });
  };
  if (field == "__deleted") {
    if (is_one_of({"true"})) return ChangeKind::kDelete;
    return is_one_of({"false"}) ? std::optional(ChangeKind::kInsert) : std::nullopt;
  }
  // Debezium's letters stand for create, read (of a table's existing rows), update and delete.
  if (is_one_of({"insert", "add", "create", "update", "upsert", "i", "c", "r", "u"}))
    return ChangeKind::kInsert;
  if (is_one_of({"delete", "deleted", "del", "remove", "removed", "d"})) return ChangeKind::kDelete;
  if (is_one_of({"delete_vertex"})) return ChangeKind::kDeleteVertex;
  return std::nullopt;
}

absl::StatusOr<IdFields> IdFields::Parse(std::string_view text) {
  constexpr size_t kMaxBytes = 1024;
  const size_t comma = text.find(',');
  if (comma != std::string_view::npos && comma == text.rfind(',') && text.size() <= kMaxBytes) {
    const auto trimmed = [](std::string_view name) {
      name.remove_prefix(std::min(name.size(), name.find_first_not_of(' ')));
      return std::string(name.substr(0, name.find_last_not_of(' ') + 1));
    };
    IdFields fields{trimmed(text.substr(0, comma)), trimmed(text.substr(comma + 1))};
    if (!fields.empty() && !fields.target.empty() && fields.source != fields.target) return fields;
  }
  return absl::InvalidArgumentError(
      fmt::format("expected two different names, as in follower_id,followee_id, not '{}'", text));
}

}  // namespace twohop
