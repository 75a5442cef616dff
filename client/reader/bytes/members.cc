// Chooses the member of an archive, or the sheet of a workbook, that holds the edges.

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/archive.h"
#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

// KONECT names its descriptions "meta.NAME" and its vertices' attributes "ent.NAME".
// Netzschleuder's description is "gprops.csv".
constexpr std::string_view kOtherContent =
    " readme license licence copying notice changelog citation about notes meta metadata ent "
    "gprops "
    "nodes node nodelist vertices vertex labels ";
constexpr std::string_view kOtherExtensions = " md rst html htm pdf png jpg jpeg svg bib py ipynb ";
constexpr std::string_view kGraphExtensions = " gml graphml gexf mtx net edges ";

std::string_view BaseName(std::string_view path) { return path.substr(path.rfind('/') + 1); }
std::string_view Stem(std::string_view path) { return path.substr(0, path.rfind('.')); }
std::string Extension(std::string_view path) {
  return LowerAscii(path.substr(std::min(path.size(), Stem(path).size() + 1)));
}

bool NamesEdges(const Member& member) {
  return std::ranges::any_of(WordsOf(BaseName(member.name)),
                             [](const std::string& word) { return word.starts_with("edge"); });
}

bool MayHoldEdges(const Member& member) {
  const std::string_view name = BaseName(member.name);
  if (member.size == 0 || name.starts_with('.') || member.name.starts_with("__MACOSX/"))
    return false;
  if (ListHolds(kOtherExtensions, Extension(name))) return false;
  if (NamesEdges(member)) return true;
  const std::vector<std::string> words = WordsOf(name);
  if (words.size() >= 2 && words[0] == "read" && words[1] == "me") return false;
  return std::ranges::none_of(words,
                              [](const auto& word) { return ListHolds(kOtherContent, word); });
}

std::string ListMembers(std::span<const Member> members) {
  constexpr size_t kMaxBytes = 500;
  std::string list;
  for (size_t i = 0; i < members.size(); ++i) {
    if (list.size() > kMaxBytes) return fmt::format("{} and {} more", list, members.size() - i);
    list += (i == 0 ? "" : ", ") + Excerpt(members[i].name, /*size=*/150);
  }
  return list;
}

}  // namespace

absl::StatusOr<Member> ChooseMember(std::span<const Member> members, std::string_view wanted,
                                    std::string_view noun) {
  if (members.empty()) return absl::InvalidArgumentError(fmt::format("it holds no {}", noun));
  if (wanted.empty() && members.size() == 1) return members[0];
  if (wanted.starts_with("./")) wanted.remove_prefix(2);
  std::vector<Member> fitting;
  for (const Member& member : members) {
    if (!wanted.empty() && member.name == wanted) return member;
    if (wanted.empty() ? MayHoldEdges(member) : BaseName(member.name) == wanted) {
      fitting.push_back(member);
    }
  }
  // "karate.txt" beside "karate.gml" describes it.
  if (fitting.size() == 2 && Stem(fitting[0].name) == Stem(fitting[1].name)) {
    if (Extension(fitting[0].name) == "txt") std::swap(fitting[0], fitting[1]);
    const bool is_graph = ListHolds(kGraphExtensions, Extension(fitting[0].name));
    if (is_graph && Extension(fitting[1].name) == "txt") return fitting[0];
  }
  if (fitting.size() == 1) return fitting[0];
  // The list may be cut short, so the likeliest come first.
  std::ranges::sort(fitting, {},
                    [](const Member& m) { return std::pair(!NamesEdges(m), m.index); });
  const std::string problem = wanted.empty() || !fitting.empty()
                                  ? fmt::format("cannot tell which {} holds the edges", noun)
                                  : fmt::format("there is no {} {}", noun, Excerpt(wanted));
  return absl::InvalidArgumentError(fmt::format("{}; pass --member with one of {}", problem,
                                                ListMembers(fitting.empty() ? members : fitting)));
}

}  // namespace twohop
