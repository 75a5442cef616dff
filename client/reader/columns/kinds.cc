#include "client/reader/columns/kinds.h"

#include <algorithm>
#include <vector>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

constexpr std::string_view kThings =
    " account actor address album anime app article artist asin author book business card client "
    "company course customer device disease drug email film game gene group hashtag ip isbn item "
    "member merchant movie page paper patient person phone place playlist post product recipe "
    "restaurant seller shop sku song store student subreddit supplier tag track user vendor venue "
    "video ";
constexpr std::string_view kRoles =
    " a alter b boss child cited citing contact dest destination dst ego end father first followed "
    "followee follower following friend from head left manager mentioned mother neighbor neighbour "
    "next node object orig origin original other parent partner peer prev previous receiver "
    "recipient ref reference referred related reply right second sender similar source spouse src "
    "start subject tail target to u v vertex ";

}  // namespace

KindName::KindName(std::string_view name) {
  std::vector<std::string> words = WordsOf(name);
  if (words.empty()) return;
  is_id = ListHolds(" id ids uuid key idx ", words.back());
  if (words.size() > 1 && (is_id || ListHolds(" name no number code ", words.back()))) {
    words.pop_back();
  }
  kind = words.back();
  for (const std::string_view suffix : {"id", "s"}) {
    if (!kind.ends_with(suffix)) continue;
    const std::string stem = kind.substr(0, kind.size() - suffix.size());
    if (ListHolds(kThings, stem) || ListHolds(kRoles, stem)) kind = stem;
  }
  is_thing = ListHolds(kThings, kind);
  words.push_back(kind);
  has_role = std::ranges::any_of(words, [](const auto& word) { return ListHolds(kRoles, word); });
}

bool AreTwoKinds(const KindName& source, const KindName& target) {
  if (source.kind == target.kind) return false;
  if (source.is_thing && target.is_thing) return true;
  // A lender and a borrower are two roles of one kind.
  const auto is_agent = [](const KindName& name) {
    return name.kind.ends_with("er") || name.kind.ends_with("ee") || name.kind.ends_with("or");
  };
  if (is_agent(source) && is_agent(target)) return false;
  return source.names_ids() && target.names_ids() && !source.has_role && !target.has_role;
}

}  // namespace twohop
