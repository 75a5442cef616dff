// The two stops that any row of a table can cause, however late it comes.

#pragma once

#include <array>
#include <string>
#include <string_view>

#include <absl/container/flat_hash_set.h>

#include "client/reader/schema/edge_schema.h"

namespace twohop {

// Keeps user 1 from being taken for film 1, where the names do not say that both columns hold one
// kind of thing.
class SharedIdCheck {
 public:
  // Unset if the names or the options settle the matter.
  static std::optional<SharedIdCheck> For(const TableSample& sample, ColumnPair ids,
                                          EdgeOutput& out);

  // Stops if an id has been seen on the other side.
  absl::Status Add(uint64_t line, std::string_view source, std::string_view target);

 private:
  EdgeOutput* out_ = nullptr;
  std::string labels_;
  std::string prefixes_;
  // Numbers are shared by chance. A shared word is one thing, unless both names are those of ids.
  bool checks_words_ = false;
  std::array<absl::flat_hash_set<uint64_t>, 2> hashes_;  // Of each side's first ids.
};

// Reads an action column. Without --delete-on, it stops once the column has shown both a word that
// deletes and one that is not known, since the first may then only describe the edge.
class ActionReader {
 public:
  ActionReader(ActionColumn column, EdgeOutput& out) : column_(std::move(column)), out_(&out) {}

  absl::StatusOr<ChangeKind> Read(uint64_t line, std::string_view word);
  size_t index() const { return column_.index; }

 private:
  ActionColumn column_;
  EdgeOutput* out_;
  std::string deleting_word_;
  std::string unknown_word_;
};

}  // namespace twohop
