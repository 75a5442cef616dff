// The handlers of the queries that list the members of a neighbourhood or of the graph, a page at a
// time.

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>

#include "common/status.h"
#include "core/engine/graph_reader.h"
#include "server/rpc/messages.h"
#include "server/rpc/methods.h"
#include "server/rpc/query_options.h"

namespace twohop {
namespace {

using SearchMembers = absl::FunctionRef<absl::StatusOr<Members>(const Page&, const QueryOptions&)>;

constexpr uint32_t kLargestPage = 100'000;
// A shorter list is searched again for each page, which is cheap and gives the newest answer.
constexpr uint64_t kShortestOpenList = 10'000;

// A page token is "HOPS:DEGREE:ID" of the last member that was sent, so any replica can go on from
// it. If the list is kept open, a slash and a random number follow HOPS.
std::string TokenAfter(const Member& last, bool kept_open) {
  const std::string list = kept_open ? fmt::format("/{:x}", NewGraphId()) : "";
  return fmt::format("{}{}:{}:{}", last.hops, list, last.degree, last.id);
}

absl::StatusOr<Page> PageOf(uint32_t size, const std::string& token, uint64_t room) {
  constexpr uint64_t kFewestBytes = uint64_t{256} << 10;
  Page page{.limit = size, .max_bytes = std::max(room / 4, kFewestBytes)};
  // A client that asks for the largest pages, or for a second one, is likely to want them all.
  if (size == kLargestPage || !token.empty()) page.limit = SIZE_MAX;
  if (token.empty()) return page;
  const std::vector<std::string> parts = absl::StrSplit(token, absl::MaxSplits(':', 2));
  Member last{.id = parts.back()};
  if (parts.size() != 3 || !absl::SimpleAtoi(parts[0].substr(0, parts[0].find('/')), &last.hops) ||
      !absl::SimpleAtoi(parts[1], &last.degree)) {
    return absl::InvalidArgumentError("page_token is not the next_page_token of a response");
  }
  page.after = std::move(last);
  return page;
}

// The size of a page may change from one to the next, but nothing else.
std::string KeyOf(auto request, const std::string& token) {
  request.clear_page_size();
  request.set_page_token(token);
  return std::string(request.GetTypeName()) + request.SerializeAsString();
}

// Returns the members of the next page. Clients accept 4 MiB by default, and the margin is for the
// last member, the token and the rest.
std::span<const Member> NextPageOf(const OpenList& list, uint32_t size, uint64_t room) {
  constexpr size_t kMostBytes = (size_t{4} << 20) - 4096;
  constexpr size_t kMostFramingBytes = 16;
  const size_t most_bytes = std::clamp<uint64_t>(room / 32, size_t{32} << 10, kMostBytes);
  const std::span<const Member> rest = std::span(list.found.members).subspan(list.sent);
  size_t count = 0;
  for (size_t bytes = 0; count < std::min<size_t>(rest.size(), size) && bytes < most_bytes; ++count)
    bytes += rest[count].id.size() + kMostFramingBytes;
  return rest.first(count);
}

void AddMembers(std::span<const Member> members, auto& response) {
  for (const Member& member : members) {
    v1::Member& message = *response.add_members();
    message.set_vertex(member.id);
    message.set_hops(member.hops);
    message.set_degree(member.degree);
  }
}

// Fills the response, and returns the positions of the unknown ids.
absl::StatusOr<std::vector<size_t>> FillMemberPage(const Call& call, const auto& request,
                                                   SearchMembers search, auto& response) {
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, 2, Neighbourhood::kN1));
  const uint32_t size =
      request.page_size() == 0 ? kLargestPage : std::min(request.page_size(), kLargestPage);
  // An id that has been erased must not come out of a list that was found before that.
  const uint64_t vertex_deletions = GraphReader(*call.graph).vertex_deletions();
  std::optional<OpenList> list = call.backend.lists.Take(KeyOf(request, request.page_token()));
  if (!list || list->vertex_deletions != vertex_deletions) {
    list = OpenList{.vertex_deletions = vertex_deletions};
    TWOHOP_ASSIGN(const Page page, PageOf(size, request.page_token(), call.memory.Room()));
    TWOHOP_ASSIGN(list->found, search(page, options));
    call.memory.Release();
  }

  const std::span<const Member> page = NextPageOf(*list, size, call.memory.Room());
  TWOHOP_TRY(call.memory.Reserve(BytesToCopy(page)));
  FillHeader(call, options, list->found.position, *response.mutable_header());
  if (list->found.total == 0 && list->found.unknown.empty())
    NoteEmptyList(options, *response.mutable_header());
  response.set_total(list->found.total);
  AddMembers(page, response);
  list->sent += page.size();
  const size_t unsent = list->found.members.size() - list->sent;
  if (unsent == 0 && !list->found.more) return list->found.unknown;
  const bool keep_open = unsent > 0 && list->found.total >= kShortestOpenList;
  response.set_next_page_token(TokenAfter(page.back(), keep_open));
  if (keep_open)
    call.backend.lists.Put(KeyOf(request, response.next_page_token()), *std::move(list));
  return std::vector<size_t>();
}

absl::Status HandleNeighbours(const Call& call, const v1::NeighboursRequest& request,
                              v1::NeighboursResponse& response) {
  const auto search = [&](const Page& page, const QueryOptions& options) {
    return call.graph->Neighbours(request.vertex(), page, options);
  };
  TWOHOP_ASSIGN(const auto unknown, FillMemberPage(call, request, search, response));
  response.set_found(unknown.empty());
  return absl::OkStatus();
}

absl::Status HandleCommon(const Call& call, const v1::CommonRequest& request,
                          v1::CommonResponse& response) {
  const auto search = [&](const Page& page, const QueryOptions& options) {
    return call.graph->Common(request.u(), request.v(), page, options);
  };
  TWOHOP_ASSIGN(const auto unknown, FillMemberPage(call, request, search, response));
  FillFound(unknown, response);
  return absl::OkStatus();
}

absl::Status HandleVertices(const Call& call, const v1::VerticesRequest& request,
                            v1::VerticesResponse& response) {
  return FillMemberPage(call, request, std::bind_front(&Graph::Vertices, call.graph), response)
      .status();
}

absl::Status HandleFind(const Call& call, const v1::FindRequest& request,
                        v1::FindResponse& response) {
  FindOptions find;
  if (request.n() != 0) find.n = request.n();
  if (request.budget() != 0) find.budget = request.budget();
  TWOHOP_ASSIGN(const QueryOptions options, OptionsFor(call, request, request.n()));
  TWOHOP_ASSIGN(const FindAnswer found, call.graph->Find(request.text(), find, options));
  TWOHOP_TRY(call.memory.Reserve(BytesToCopy(found.members)));
  // The filter has seen only the matches, so this cannot say that a prefix fits no id at all.
  Fill(found.position, *response.mutable_header());
  NoticeUnusedTag(*call.graph, options.tagged, *response.mutable_header());
  NoticeUnusedTag(*call.graph, options.without, *response.mutable_header());
  AddMembers(found.members, response);
  response.set_total(found.total);
  response.set_stopped_early(found.stopped_early);
  return absl::OkStatus();
}

}  // namespace

std::vector<UnaryMethod> MemberMethods() {
  return {{"Neighbours", Permission::kRead, HandleNeighbours},
          {"Common", Permission::kRead, HandleCommon},
          {"Vertices", Permission::kRead, HandleVertices},
          {"Find", Permission::kRead, HandleFind}};
}

}  // namespace twohop
