// The names and words by which a record of another program gives an edge and says what to do with
// it. Kafka messages and files share them.

#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>

namespace twohop {

// Where a record's fields disagree, the later of these wins.
enum class ChangeKind : uint8_t { kInsert, kDelete, kDeleteVertex };

// The fields that may hold a change word. Debezium writes the last three.
inline constexpr std::array kChangeFields = {"action", "op", "__op", "__deleted"};

// Returns what `word` asks for in one of those fields, whatever its case. Any other word, such as
// "click", only describes the edge, and gives nullopt.
std::optional<ChangeKind> ChangeKindOf(std::string_view field, std::string_view word);

// The usual fields of an edge's ids, likeliest first, and the field of a vertex to delete.
inline constexpr std::array kSourceFields = {"source", "src", "from"};
inline constexpr std::array kTargetFields = {"target", "dst", "to"};
inline constexpr std::array kVertexFields = {"vertex"};

// The two id fields as the user has named them. Both are empty if the usual ones apply.
struct IdFields {
  // Reads "SOURCE,TARGET".
  static absl::StatusOr<IdFields> Parse(std::string_view text);

  bool empty() const { return source.empty(); }
  std::string ToString() const { return empty() ? "" : source + "," + target; }
  bool operator==(const IdFields&) const = default;

  std::string source;
  std::string target;
};

}  // namespace twohop
