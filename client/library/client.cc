#include "twohop/client.h"

#include <algorithm>
#include <array>

#include <google/protobuf/wrappers.pb.h>

#include "client/library/connection.h"
#include "client/library/ids.h"
#include "common/status.h"

namespace twohop {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Checks the fields of a message that hold ids, which are recognised by their names.
absl::Status CheckIdFields(const Message& message) {
  constexpr auto kIdFields = std::to_array<std::string_view>(
      {"vertex", "vertices", "candidates", "basket", "exclude", "u", "v"});
  const google::protobuf::Reflection& values = *message.GetReflection();
  for (int index = 0; index < message.GetDescriptor()->field_count(); ++index) {
    const FieldDescriptor* field = message.GetDescriptor()->field(index);
    if (std::ranges::count(kIdFields, field->name()) == 0) continue;
    // A SimilarRequest about many vertices leaves `vertex` empty.
    const FieldDescriptor* many = message.GetDescriptor()->FindFieldByName("vertices");
    if (field->name() == "vertex" && many != nullptr && values.FieldSize(message, many) > 0)
      continue;
    if (!field->is_repeated()) TWOHOP_TRY(CheckClientId(values.GetString(message, field)));
    for (int i = 0; field->is_repeated() && i < values.FieldSize(message, field); ++i)
      TWOHOP_TRY(CheckClientId(values.GetRepeatedString(message, field, i)));
  }
  return absl::OkStatus();
}

void SetPaths(const Paths& paths, auto& request) {
  request.set_direction(paths.direction);
  request.set_max_degree(paths.max_degree);
  if (paths.filter.ByteSizeLong() > 0) *request.mutable_filter() = paths.filter;
}

template <typename Request>
Request RequestAbout(std::span<const std::string> vertices, v1::Mode mode, const Paths& paths,
                     v1::Neighbourhood set = {}) {
  Request request;
  SetPaths(paths, request);
  request.mutable_vertices()->Assign(vertices.begin(), vertices.end());
  request.set_mode(mode);
  if constexpr (requires { request.set(); }) request.set_set(set);
  return request;
}

// The list that a request has one result for each item of.
auto& ItemsOf(v1::JaccardRequest& request) { return *request.mutable_pairs(); }
auto& ItemsOf(auto& request) { return *request.mutable_vertices(); }

}  // namespace

absl::StatusOr<Client> Client::Create(ClientOptions options) {
  TWOHOP_ASSIGN(std::shared_ptr<const Connection> connection, Connection::Open(std::move(options)));
  return Client(std::move(connection));
}

absl::Status Client::Call(const Message& request, Message& response) const {
  TWOHOP_TRY(CheckIdFields(request));
  return connection_->Call(request, response);
}

template <typename Response, typename Request>
absl::StatusOr<Response> Client::CallInParts(Request request) const {
  absl::StatusOr<Response> whole = Call<Response>(request);
  const auto is_too_large = [](const absl::Status& status) {
    return IsExhaustedWith(status, "--max-memory") && !IsBusy(status);
  };
  if (ItemsOf(request).size() < 2 || !is_too_large(whole.status())) return whole;

  const auto items = std::move(ItemsOf(request));
  Response all;
  for (int done = 0, part = items.size() / 2; done < items.size();) {
    part = std::min(part, items.size() - done);
    ItemsOf(request).Assign(items.begin() + done, items.begin() + done + part);
    absl::StatusOr<Response> some = Call<Response>(request);
    if (part > 1 && is_too_large(some.status())) {
      part /= 2;
      continue;
    }
    TWOHOP_TRY(some.status());
    if (done == 0) *all.mutable_header() = some->header();
    if (!some->header().settled()) all.mutable_header()->set_settled(false);
    for (auto& result : *some->mutable_results()) *all.add_results() = std::move(result);
    done += part;
  }
  return all;
}

absl::StatusOr<Ingester> Client::Ingest(const IngestOptions& options) const {
  v1::StatsResponse stats;
  size_t answered = 0;
  TWOHOP_TRY(connection_->Patiently([&](const Connection::Replica& replica, auto timeout) {
    answered = &replica - connection_->replicas().data();
    return connection_->CallOn(replica, v1::StatsRequest(), stats, timeout);
  }));
  return Ingester(connection_, answered, stats, options);
}

absl::StatusOr<v1::SizeResponse> Client::Size(std::span<const std::string> vertices, v1::Mode mode,
                                              v1::Neighbourhood set, const Paths& paths) const {
  return CallInParts<v1::SizeResponse>(RequestAbout<v1::SizeRequest>(vertices, mode, paths, set));
}

absl::StatusOr<v1::JaccardResponse> Client::Jaccard(std::span<const Pair> pairs, v1::Mode mode,
                                                    v1::Neighbourhood set,
                                                    const Paths& paths) const {
  v1::JaccardRequest request;
  SetPaths(paths, request);
  request.set_set(set);
  request.set_mode(mode);
  for (const auto& [u, v] : pairs) {
    v1::VertexPair& pair = *request.add_pairs();
    pair.set_u(u);
    pair.set_v(v);
    TWOHOP_TRY(CheckIdFields(pair));
  }
  return CallInParts<v1::JaccardResponse>(std::move(request));
}

absl::StatusOr<v1::ReachResponse> Client::Reach(std::span<const std::string> vertices,
                                                v1::Mode mode, v1::Neighbourhood set,
                                                const Paths& paths) const {
  return Call<v1::ReachResponse>(RequestAbout<v1::ReachRequest>(vertices, mode, paths, set));
}

absl::StatusOr<v1::SimilarResponse> Client::Similar(const v1::SimilarRequest& request) const {
  return CallInParts<v1::SimilarResponse>(request);
}

absl::StatusOr<v1::RecommendResponse> Client::Recommend(const v1::RecommendRequest& request) const {
  return CallInParts<v1::RecommendResponse>(request);
}

template <typename Response, typename Request>
absl::StatusOr<Response> Client::JoinPages(Request request, uint64_t limit) const {
  const uint64_t page_size = request.page_size() != 0 ? request.page_size() : UINT32_MAX;
  uint64_t wanted = limit != 0 ? limit : UINT64_MAX;
  Response list;
  do {
    request.set_page_size(static_cast<uint32_t>(std::min(page_size, wanted)));
    TWOHOP_ASSIGN(Response page, Call<Response>(request));
    wanted -= std::min<uint64_t>(wanted, page.members_size());
    for (v1::Member& member : *page.mutable_members()) *list.add_members() = std::move(member);
    page.mutable_members()->Swap(list.mutable_members());
    if (list.has_header()) *page.mutable_header() = list.header();
    list = std::move(page);
    request.set_page_token(list.next_page_token());
  } while (wanted > 0 && !request.page_token().empty());
  return list;
}

absl::StatusOr<v1::NeighboursResponse> Client::Neighbours(v1::NeighboursRequest request,
                                                          uint64_t limit) const {
  return JoinPages<v1::NeighboursResponse>(std::move(request), limit);
}

absl::StatusOr<v1::CommonResponse> Client::Common(v1::CommonRequest request, uint64_t limit) const {
  return JoinPages<v1::CommonResponse>(std::move(request), limit);
}

absl::StatusOr<v1::VerticesResponse> Client::Vertices(v1::VerticesRequest request,
                                                      uint64_t limit) const {
  return JoinPages<v1::VerticesResponse>(std::move(request), limit);
}

absl::StatusOr<v1::TagsResponse> Client::Tags(std::span<const std::string> vertices) const {
  v1::TagsRequest request;
  request.mutable_vertices()->Assign(vertices.begin(), vertices.end());
  return Call<v1::TagsResponse>(request);
}

absl::StatusOr<v1::ScoreResponse> Client::Score(std::span<const std::string> vertices,
                                                v1::Mode mode, const Paths& paths) const {
  return CallInParts<v1::ScoreResponse>(RequestAbout<v1::ScoreRequest>(vertices, mode, paths));
}

absl::StatusOr<v1::TopResponse> Client::Top(uint32_t h, v1::Mode mode,
                                            v1::Direction direction) const {
  v1::TopRequest request;
  request.set_direction(direction);
  request.set_h(h);
  request.set_mode(mode);
  return Call<v1::TopResponse>(request);
}

absl::StatusOr<v1::TopResponse> Client::TopHarmonic(uint32_t h, v1::Direction direction) const {
  v1::TopRequest request;
  request.set_direction(direction);
  request.set_h(h);
  request.set_full(true);
  return Call<v1::TopResponse>(request);
}

absl::StatusOr<v1::StatsResponse> Client::Stats() const {
  return Call<v1::StatsResponse>(v1::StatsRequest());
}

absl::StatusOr<v1::SettleResponse> Client::Settle() const {
  return Call<v1::SettleResponse>(v1::SettleRequest());
}

absl::StatusOr<v1::SnapshotResponse> Client::Snapshot() const {
  return Call<v1::SnapshotResponse>(v1::SnapshotRequest());
}

absl::Status Client::Export(const std::function<absl::Status(const v1::EdgeBatch&)>& visit) const {
  return ExportPages({}, [&](const v1::ExportResponse& page) { return visit(page.edges()); });
}

absl::Status Client::ExportTags(
    const std::function<absl::Status(const v1::ExportResponse&)>& visit) const {
  v1::ExportRequest request;
  request.set_tags(true);
  return ExportPages(request, visit);
}

absl::Status Client::ExportPages(
    const v1::ExportRequest& request,
    const std::function<absl::Status(const v1::ExportResponse&)>& visit) const {
  // A failure after the first batch is final: another daemon cannot take over.
  absl::Status status;
  TWOHOP_TRY(connection_->Patiently([&](const Connection::Replica& replica, auto timeout) {
    const auto context = connection_->NewContext(timeout);
    const auto stream = replica.stub->Export(context.get(), request);
    bool begun = false;
    for (v1::ExportResponse response; stream->Read(&response); begun = true) {
      if (!status.ok()) continue;
      status = visit(response);
      if (!status.ok()) context->TryCancel();
    }
    absl::Status end = replica.Explain(stream->Finish());
    if (!begun) return end;
    status.Update(end);
    return absl::OkStatus();
  }));
  return status;
}

// Debian ships no stubs for grpc.health.v1. These two wrappers have its messages' wire form.
absl::StatusOr<bool> Client::Healthy(const std::string& service) const {
  constexpr int kServing = 1;
  google::protobuf::StringValue request;
  request.set_value(service);
  bool answered = false;
  absl::Status status = connection_->OnAny([&](const Connection::Replica& replica) {
    google::protobuf::Int32Value response;
    TWOHOP_TRY(connection_->CallOn(replica, request, response, connection_->options().timeout,
                                   "/grpc.health.v1.Health/Check"));
    answered = true;
    return response.value() == kServing ? absl::OkStatus() : absl::UnavailableError("not serving");
  });
  if (!answered) return status;
  return status.ok();
}

}  // namespace twohop
