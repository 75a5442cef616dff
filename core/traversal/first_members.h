#pragma once

#include <optional>
#include <vector>

#include "core/traversal/query.h"
#include "twohop/members.h"

namespace twohop {

// Keeps the members that come first in a list, as many as a Page allows. It takes about the same
// time for each that it is offered, however many it keeps.
class FirstMembers : Traversal {
 public:
  // A list is in rising order of this key, with ties in byte order of id.
  using OrderKey = uint64_t (*)(const Member&);

  // `query` and `page` outlive this. It will be offered at most `offers` members.
  FirstMembers(Query& query, OrderKey key, const Page& page, size_t offers);

  // `member` lacks its id, and `vertex` has not been deleted. Changes may run meanwhile.
  void Offer(Vertex vertex, Member member);
  // Returns the page, without those that were deleted meanwhile.
  Members Take();

 private:
  struct Entry {
    Member member;
    Vertex vertex;
  };
  struct SortKey;

  bool Precedes(const Member& a, const Member& b) const {
    return key_(a) != key_(b) ? key_(a) < key_(b) : a.id < b.id;
  }
  void KeepFirst(size_t count);
  std::vector<SortKey> Sorted() const;

  OrderKey key_;
  const Page* page_;
  std::vector<Entry> entries_;
  uint64_t bytes_ = 0;
  uint64_t offered_ = 0;
  std::optional<Member> first_left_out_;
};

}  // namespace twohop
