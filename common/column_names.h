// What the name of a column, or the key of a JSON object, says about it. Files and Kafka messages
// share this, and the Python package has the same rule in _ingest/names.py.

#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace twohop {

// Later columns are only read if an option names them, which bounds the work on a very wide row.
inline constexpr size_t kMaxNamedColumns = 256;

// The source column and the target column, from 0.
using ColumnPair = std::array<size_t, 2>;

// The words of a list in column_names.txt, in their order.
std::span<const std::string> KnownWords(std::string_view list);
bool IsKnown(std::string_view list, std::string_view word);

std::string LowerAscii(std::string_view text);
// The runs of letters in a name, in lower case: "fromUser_ID2" has "from", "user" and "id".
std::vector<std::string> WordsOf(std::string_view name);

struct ColumnName {
  explicit ColumnName(std::string_view name);

  bool IsIn(std::string_view list) const { return IsKnown(list, plain); }
  // Whether it has a word for an end of an edge, or is like "movie" or "basket_id".
  bool MayNameAnEnd() const;
  // Whether it is like "src" or "from_id", and so could be one of CertainEnds.
  bool SurelyNamesAnEnd() const;

  std::string plain;       // "fromuserid" for "from_user_id:token".
  std::string kind;        // "user" for that. It is empty for a role alone, such as "friend_id".
  bool names_ids = false;  // Whether it is like "movie" or "basket_id".
  std::string id_space;    // "Person" for Neo4j's ":START_ID(Person)" and LDBC's "Person.id".
};

// The columns with a certain pair of names, such as "source" and "target" or "from_id" and "to_id".
// There are several only if a name is repeated.
std::vector<ColumnPair> CertainEnds(std::span<const ColumnName> names);

// Each pair whose names belong together, as "payer" and "payee" or "from_bank" and "to_bank" do.
std::vector<ColumnPair> PairedEnds(std::span<const ColumnName> names);

// The certain pair or, if there is none, those pairs and the only two columns named like ids.
std::vector<ColumnPair> LikelyEnds(std::span<const ColumnName> names);

// Whether the names say that two columns hold one kind of thing, as "user_id" and "friend_id" do.
bool AreOneKind(const ColumnName& source, const ColumnName& target);

}  // namespace twohop
