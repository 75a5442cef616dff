// How a row of another program says whether it inserts or deletes. Files and Kafka messages share
// this.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

namespace twohop {

// What a row does. Where its action columns disagree, the later of these wins.
enum class ChangeKind : uint8_t { kInsert, kDelete, kDeleteVertex };

// The column in which a row that deletes a vertex may name it.
inline constexpr const char* kVertexColumn = "vertex";

struct Action {
  ChangeKind kind = ChangeKind::kInsert;
  // A word that is not known, such as "click", inserts. So it does not say that its column holds
  // actions at all. Nor does a lone "D", which would delete, and may as well stand for a debit.
  bool is_known = true;
};

// What `word` asks for in the column of this name. With `delete_on`, only those words delete.
Action ActionOf(std::string_view column, std::string_view word,
                const std::vector<std::string>& delete_on);

// Reads "WORD,WORD", into lower case.
absl::StatusOr<std::vector<std::string>> ParseDeleteWords(const std::string& text);

}  // namespace twohop
