// The commands that list the members of neighbourhoods or of the graph: neighbours, common,
// vertices and find.

#include "client/cli/commands/query_flags.h"

namespace twohop {
namespace {

struct LimitFlag {
  explicit LimitFlag(Flags& flags) {
    flags.Number("--limit", limit, "List at most this many; all by default", 1);
  }

  uint64_t limit = 0;
};

// The filters of a list that follows no paths.
struct VertexFilterFlags : FilterFlags {
  explicit VertexFilterFlags(Flags& flags) : FilterFlags(flags) {
    flags.SetCheck([this, command = flags.name()] { return CheckFollowsNoPaths(command); });
  }

  absl::Status CheckFollowsNoPaths(const std::string& command) const {
    if (max_degree == 0 && through.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError(
        command + " follows no paths, so it takes no --max-degree or --through");
  }
};

// The operands, --set and --limit of a command about one vertex or two.
template <size_t kVertices>
struct MemberFlags : LimitFlag {
  explicit MemberFlags(Flags& flags) : LimitFlag(flags), set(flags, Sets()) {
    AddVertexOperands(flags, ids, kVertices);
  }

  static std::vector<std::string> Sets() {
    std::vector<std::string> sets = {"n1", "b1", "b2", "l2"};
    if (kVertices == 1) sets.emplace_back("b3");
    return sets;
  }

  SetFlag set;
  std::vector<std::string> ids;
};

// Prints a response that lists members. A row takes far more memory than a member, so it
// makes only some at a time.
absl::Status PrintMembers(const GlobalFlags& global, const auto& list, bool with_hops) {
  constexpr size_t kRowsAtOnce = 10'000;
  Printer printer(global.format());
  Rows rows;
  for (const v1::Member& member : list.members()) {
    const Field vertex{"vertex", member.vertex()};
    const Field hops{"hops", uint64_t{member.hops()}};
    const Field degree{"degree", member.degree()};
    rows.push_back(with_hops ? Fields{vertex, hops, degree} : Fields{vertex, degree});
    if (rows.size() == kRowsAtOnce) TWOHOP_TRY(WriteOut(printer.Many(std::exchange(rows, {}))));
  }
  TWOHOP_TRY(WriteOut(printer.Many(rows)));
  const uint64_t left_out = list.total() - std::min<uint64_t>(list.members_size(), list.total());
  if constexpr (requires { list.next_page_token(); }) {
    if (!list.next_page_token().empty())
      Notice(fmt::format("--limit left out {} of {}", left_out, list.total()));
  } else if (left_out > 0) {
    Notice(fmt::format("-n left out {} of {}", left_out, list.total()));
  }
  return absl::OkStatus();
}

absl::Status RunNeighbours(const GlobalFlags& global, const MemberFlags<1>& given,
                           const FilterFlags& filters) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  v1::NeighboursRequest request;
  request.set_vertex(given.ids[0]);
  request.set_set(given.set.value());
  filters.CopyTo(request);
  TWOHOP_ASSIGN(const v1::NeighboursResponse list, client.Neighbours(request, given.limit));
  Misses misses;
  misses.Note(list.header());
  if (!list.found()) misses.Note(request.vertex());
  TWOHOP_TRY(PrintMembers(global, list, /*with_hops=*/true));
  return misses.Report();
}

absl::Status RunCommon(const GlobalFlags& global, const MemberFlags<2>& given,
                       const FilterFlags& filters) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  v1::CommonRequest request;
  request.set_u(given.ids[0]);
  request.set_v(given.ids[1]);
  request.set_set(given.set.value());
  filters.CopyTo(request);
  TWOHOP_ASSIGN(const v1::CommonResponse list, client.Common(request, given.limit));
  Misses misses;
  misses.Note(request, list);
  TWOHOP_TRY(PrintMembers(global, list, /*with_hops=*/false));
  return misses.Report();
}

absl::Status RunVertices(const GlobalFlags& global, const LimitFlag& given,
                         const VertexFilterFlags& filters) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  v1::VerticesRequest request;
  filters.CopyTo(request);
  TWOHOP_ASSIGN(const v1::VerticesResponse list, client.Vertices(request, given.limit));
  Misses misses;
  misses.Note(list.header());
  TWOHOP_TRY(PrintMembers(global, list, /*with_hops=*/false));
  return misses.Report();
}

struct FindFlags : VertexFilterFlags {
  explicit FindFlags(Flags& flags) : VertexFilterFlags(flags) {
    flags.Operands("TEXT", text, "A part of an id, in any letter case");
    flags.Number("-n", n, "How many to list; ten by default", 1);
    flags.Number("--budget", budget, "The most ids to look at; 20,000,000 by default", 1);
    flags.SetCheck([this] {
      if (text.size() == 1) return CheckFollowsNoPaths("find");
      return absl::InvalidArgumentError("find needs one text; put quotes around several words");
    });
  }

  std::vector<std::string> text;
  uint32_t n = 10;
  uint64_t budget = 0;
};

absl::Status RunFind(const GlobalFlags& global, const FindFlags& given) {
  TWOHOP_TRY(CheckClientId(given.text.front()));
  TWOHOP_ASSIGN(const Client client, global.Connect());
  v1::FindRequest request;
  request.set_text(given.text.front());
  request.set_n(given.n);
  request.set_budget(given.budget);
  given.CopyTo(request);
  TWOHOP_ASSIGN(const v1::FindResponse found, client.Find(request));
  TWOHOP_TRY(PrintMembers(global, found, /*with_hops=*/false));
  if (found.total() == 0) Notice(fmt::format("found no id that holds '{}'", request.text()));
  if (found.stopped_early()) Notice("it did not look at every id; raise --budget");
  Misses misses;
  misses.Note(found.header());
  return misses.Report();
}

}  // namespace

void AddMemberCommands(Commands& commands) {
  commands.Add("neighbours", "List a vertex's neighbourhood, nearest first", RunNeighbours);
  commands.Add("neighbors", "The same as neighbours", RunNeighbours);
  commands.Add("common", "List what two neighbourhoods share, rarest first", RunCommon);
  commands.Add("vertices", "List every vertex", RunVertices);
  commands.Add("find", "List the ids that hold a text, best first", RunFind);
}

}  // namespace twohop
