#pragma once

// What the names in a header, or the keys of a JSON object, say about where the ids are.

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace twohop {

// Later columns are only read if an option names them, which bounds the work on a very wide row.
inline constexpr size_t kMaxNamedColumns = 256;

using ColumnNames = std::span<const std::string>;
// The source column and the target column, from 0.
using ColumnPair = std::array<size_t, 2>;

struct KnownColumns {
  ColumnPair columns;
  // False for names that could be ids or mean something else, such as "node1" and "node2".
  bool certain = false;
  // Other pairs whose names fit as well, as "from_account" and "to_account" do beside "from_bank".
  std::vector<ColumnPair> as_good;
};

// The columns that have known names for the two ends of an edge, whatever their case and
// punctuation.
std::optional<KnownColumns> FindKnownColumns(ColumnNames names);

// Whether `name` is usual for a column that describes an edge, such as "weight".
bool IsAttributeName(std::string_view name);

// Whether it is usual for the time of an edge.
bool IsTimeName(std::string_view name);
// Whether it is one of kChangeFields, in any case.
bool IsChangeName(std::string_view name);
// Whether the names are equal, but for the ".1" that pandas puts after a repeated one.
bool AreSameName(std::string_view first, std::string_view second);

// The id space in a Neo4j name, ":START_ID(Person)", or an LDBC name, "Person.id"; otherwise empty.
std::string_view IdSpaceOf(std::string_view name);

}  // namespace twohop
