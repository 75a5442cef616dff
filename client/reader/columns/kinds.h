// What the name of a column says about the kind of thing that it holds. The Python package has the
// same rule and words, in _ingest/kinds.py.

#pragma once

#include <string>
#include <string_view>

namespace twohop {

struct KindName {
  explicit KindName(std::string_view name);

  // Whether the name is like "movie" or "basket_id", and so is that of a column of ids.
  bool names_ids() const { return is_id || is_thing; }

  std::string kind;       // "user" in "from_user_id".
  bool is_id = false;     // Whether the name ends in a word such as "id".
  bool is_thing = false;  // Whether `kind` is a usual kind of vertex.
  bool has_role = false;  // Whether it has a word such as "friend" or "from".
};

// Whether two columns hold two kinds of thing, as "userId" and "movieId" do, and not two roles of
// one kind, as "user_id" and "friend_id" do.
bool AreTwoKinds(const KindName& source, const KindName& target);

}  // namespace twohop
