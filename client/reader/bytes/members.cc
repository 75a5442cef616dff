// Chooses the member of an archive, or the sheet of a workbook, that holds the edges.

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "client/reader/bytes/archive.h"
#include "client/reader/bytes/text.h"
#include "common/choices.h"

namespace twohop {
namespace {

// KONECT names its descriptions "meta.NAME" and its vertices' attributes "ent.NAME".
// Netzschleuder's description is "gprops.csv".
constexpr std::string_view kOtherContent =
    " readme read license licence copying notice changelog citation about notes meta metadata ent "
    "gprops nodes node nodelist vertices vertex labels md rst html pdf png jpg svg bib py ipynb ";

std::string_view BaseName(std::string_view path) { return path.substr(path.rfind('/') + 1); }

bool MayHoldEdges(const Member& member, std::span<const Member> members) {
  const std::string_view name = BaseName(member.name);
  if (member.size == 0 || name.starts_with('.')) return false;
  // "karate.txt" beside "karate.gml" describes it.
  if (name.ends_with(".txt") && members.size() == 2) {
    const std::string graph = member.name.substr(0, member.name.size() - 3) + "gml";
    if (std::ranges::count(members, graph, &Member::name) > 0) return false;
  }
  return LowerAscii(name).find("edge") != std::string::npos ||
         std::ranges::none_of(WordsOf(name),
                              [](const auto& word) { return ListHolds(kOtherContent, word); });
}

}  // namespace

absl::StatusOr<Member> ChooseMember(std::span<const Member> members, std::string_view wanted,
                                    std::string_view noun, const InputEvents& events) {
  constexpr size_t kMostChoices = 12;
  if (members.empty()) return absl::InvalidArgumentError(fmt::format("it holds no {}", noun));
  if (wanted.empty() && members.size() == 1) return members[0];
  if (wanted.starts_with("./")) wanted.remove_prefix(2);
  std::vector<Member> fitting;
  for (const Member& member : members) {
    if (!wanted.empty() && member.name == wanted) return member;
    if (wanted.empty() ? MayHoldEdges(member, members) : BaseName(member.name) == wanted)
      fitting.push_back(member);
  }
  if (fitting.size() == 1 && wanted.empty())
    events.on_notice(
        fmt::format("read {}; pass --member to choose another", Quoted(fitting[0].name)));
  if (fitting.size() == 1) return fitting[0];
  const std::string cause = wanted.empty() || !fitting.empty()
                                ? fmt::format("cannot tell which {} holds the edges", noun)
                                : fmt::format("there is no {} {}", noun, Quoted(wanted));
  std::vector<Choice> choices;
  for (const Member& member : fitting.empty() ? members : fitting) {
    if (choices.size() == kMostChoices) choices.back().meaning = "or that of another";
    if (choices.size() < kMostChoices) choices.push_back({"--member " + ShellWord(member.name)});
  }
  return WithChoices(absl::InvalidArgumentError(cause), choices);
}

}  // namespace twohop
