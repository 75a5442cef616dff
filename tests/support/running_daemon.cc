#include "tests/support/running_daemon.h"

#include <csignal>

#include <absl/strings/match.h>
#include <absl/strings/str_split.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>

#include "common/status.h"

namespace twohop {
namespace {

std::string AddressAfter(const std::string& log, const std::string& words) {
  const size_t start = log.find(words) + words.size();
  return log.substr(start, log.find_first_not_of("0123456789.:", start) - start);
}

void AddToken(const std::string& token, grpc::ClientContext& context) {
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
}

template <typename Request, typename Response>
absl::StatusOr<Response> SendOn(grpc::ClientReaderWriter<Request, Response>& stream,
                                const Request& request) {
  stream.Write(request);
  Response response;
  if (stream.Read(&response)) return response;
  TWOHOP_TRY(FromGrpc(stream.Finish()));
  return absl::InternalError("the stream ended with OK and no response");
}

}  // namespace

RunningDaemon::RunningDaemon(Arguments flags, std::string program)
    : flags_(std::move(flags)), program_(std::move(program)) {
  Launch();
  AwaitServing();
}

RunningDaemon::~RunningDaemon() {
  if (stopped_) return;
  EXPECT_EQ(Stop(SIGTERM), 0) << process_->err();
}

int RunningDaemon::Stop(int signal) {
  stopped_ = true;
  process_->Signal(signal);
  if (!Eventually([&] { return process_->HasEnded(); })) process_->Signal(SIGKILL);
  return process_->Wait();
}

void RunningDaemon::Launch() {
  Arguments command = {program_, "--listen", address_, "--metrics-listen", "127.0.0.1:0"};
  command.insert(command.end(), flags_.begin(), flags_.end());
  process_.emplace(command);
  stopped_ = false;
  ASSERT_TRUE(AwaitLog("listening on ")) << process_->err();
  address_ = AddressAfter(process_->err(), "listening on ");
  metrics_address_ = AddressAfter(process_->err(), "metrics on ");
}

void RunningDaemon::AwaitServing() { ASSERT_TRUE(AwaitLog("serving ")) << process_->err(); }

bool RunningDaemon::AwaitLog(const std::string& text) {
  const auto logged = [&] { return absl::StrContains(process_->err(), text); };
  return Eventually([&] { return logged() || process_->HasEnded(); }) && logged();
}

Client RunningDaemon::NewClient(ClientOptions options) const {
  options.address = address_;
  return Client::Create(std::move(options)).value();
}

std::shared_ptr<grpc::Channel> RunningDaemon::NewChannel(const std::string& tls_ca) const {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // Keeps the receive window small, so that a test can fill it.
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  auto channel = grpc::CreateCustomChannel(
      address_,
      tls_ca.empty() ? grpc::InsecureChannelCredentials() : grpc::SslCredentials({tls_ca}),
      arguments);
  // With gRPC 1.51, about one connection in a thousand fails at once, and works at the next try.
  channel->WaitForConnected(std::chrono::system_clock::now() + std::chrono::seconds(1));
  return channel;
}

Arguments RunningDaemon::CliCommand(const Arguments& arguments) const {
  Arguments command = {kCliProgram, "--server", address_};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

std::map<std::string, double> RunningDaemon::Metrics() const {
  const Outcome page = RunToEnd({"curl", "-sSf", "--noproxy", "*", metrics_address_ + "/metrics"});
  EXPECT_EQ(page.code, 0) << page.err;
  std::map<std::string, double> series;
  for (const absl::string_view line : absl::StrSplit(page.out, '\n', absl::SkipEmpty())) {
    const size_t space = line.rfind(' ');
    if (line[0] == '#') continue;
    series[std::string(line.substr(0, space))] = std::stod(std::string(line.substr(space)));
  }
  return series;
}

absl::StatusOr<v1::IngestResponse> RawIngest::Send(const v1::IngestRequest& request) const {
  return SendOn(*stream, request);
}

RawAsk::RawAsk(const RunningDaemon& daemon, const std::string& token)
    : stub(v1::GraphService::NewStub(daemon.NewChannel())) {
  AddToken(token, context);
  stream = stub->Ask(&context);
}

absl::StatusOr<v1::AskResponse> RawAsk::Send(const v1::AskRequest& request) const {
  return SendOn(*stream, request);
}

absl::StatusOr<std::string> ExchangeBytes(const std::shared_ptr<grpc::Channel>& channel,
                                          const char* method, const std::string& bytes,
                                          const std::string& token) {
  grpc::CompletionQueue queue;
  const auto await = [&queue] {
    void* tag = nullptr;
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  };
  grpc::ClientContext context;
  AddToken(token, context);
  const auto stream = grpc::GenericStub(channel).PrepareCall(&context, method, &queue);
  stream->StartCall(&queue);
  await();
  grpc::Slice slice(bytes);
  stream->WriteLast(grpc::ByteBuffer(&slice, 1), {}, &queue);
  await();
  grpc::ByteBuffer reply;
  stream->Read(&reply, &queue);
  const bool replied = await() && reply.DumpToSingleSlice(&slice).ok();
  grpc::Status status;
  stream->Finish(&status, &queue);
  await();
  if (!status.ok()) return FromGrpc(status);
  return replied ? std::string(slice.begin(), slice.end()) : "";
}

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

absl::Status SendAll(const Client& client, std::span<const TextEdge> edges) {
  TWOHOP_ASSIGN(Ingester ingester, client.Ingest());
  for (const auto& [u, v] : edges) TWOHOP_TRY(ingester.Add(u, v));
  return ingester.Finish();
}

absl::Status SendAll(const Client& client, std::span<const Change> changes) {
  TWOHOP_ASSIGN(Ingester ingester, client.Ingest());
  TWOHOP_TRY(Send(ingester, changes));
  return ingester.Finish();
}

absl::Status Send(Ingester& ingester, std::span<const Change> changes) {
  for (const auto& [kind, u, v, time] : changes) {
    if (kind == Change::kDeleteVertex) {
      TWOHOP_TRY(ingester.DeleteVertex(u));
    } else if (kind == Change::kUntag) {
      TWOHOP_TRY(ingester.Untag(v, u));
    } else if (kind == Change::kTag) {
      TWOHOP_TRY(ingester.Tag(v, u, std::chrono::sys_seconds(std::chrono::seconds(time))));
    } else if (kind == Change::kInsert && time != kNoTime) {
      TWOHOP_TRY(ingester.Add(u, v, std::chrono::sys_seconds(std::chrono::seconds(time))));
    } else {
      TWOHOP_TRY(kind == Change::kInsert ? ingester.Add(u, v) : ingester.Delete(u, v));
    }
  }
  return absl::OkStatus();
}

Arguments SomeIdsOf(const Client& client) {
  EXPECT_OK(client.Settle());
  Arguments ids;
  for (const RankedVertex& vertex : RankingOf(client.Top(20).value())) ids.push_back(vertex.id);
  for (int number = 0; number < 200; number += 3) ids.push_back(std::to_string(number));
  ids.emplace_back("nobody");
  return ids;
}

std::string RefusalOf(const Arguments& flags) {
  Arguments command = {kDaemonProgram, "--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0"};
  command.insert(command.end(), flags.begin(), flags.end());
  Process process(command);
  if (!Eventually([&] { return process.HasEnded(); })) process.Signal(SIGKILL);
  EXPECT_EQ(process.Wait(), 1);
  return process.err();
}

std::vector<RankedVertex> RankingOf(const v1::TopResponse& response) {
  std::vector<RankedVertex> ranking;
  for (const auto& ranked : response.vertices())
    ranking.push_back({ranked.vertex(), ranked.score()});
  return ranking;
}

std::string TsvOf(std::span<const TextEdge> edges) {
  std::string text = "source\ttarget\n";
  for (const auto& [u, v] : edges) text.append(u).append("\t").append(v).append("\n");
  return text;
}

testing::AssertionResult AnswersAsFor(const Client& client, std::span<const TextEdge> edges) {
  if (const auto settled = client.Settle(); !settled.ok()) {
    return testing::AssertionFailure() << settled.status();
  }
  const v1::StatsResponse stats = client.Stats().value();
  const auto graph = NewGraph({.directed = stats.settings().directed(),
                               .registers = static_cast<int>(stats.settings().registers()),
                               .seed = stats.settings().seed()});
  Load(*graph, edges);
  graph->Settle();
  if (stats.vertices() != graph->Stats().vertices || stats.edges() != graph->Stats().edges) {
    return testing::AssertionFailure()
           << "expected " << graph->Stats().vertices << " vertices and " << graph->Stats().edges
           << " edges: " << stats.ShortDebugString();
  }

  if (RankingOf(client.Top(1000).value()) != graph->Top(1000)->vertices)
    return testing::AssertionFailure() << "the rankings differ";

  const Model model(false, edges);
  const std::vector<std::string_view> all = model.Ids();
  for (size_t first = 0; first < all.size(); first += 10'000) {
    const auto ids = std::span(all).subspan(first, std::min<size_t>(10'000, all.size() - first));
    const v1::SizeResponse sizes =
        client.Size(Arguments(ids.begin(), ids.end()), v1::MODE_SKETCH).value();
    const SizeAnswers expected = graph->Sizes(ids, {.mode = Mode::kSketch}).value();
    for (size_t i = 0; i < ids.size(); ++i) {
      const v1::SizeResult& got = sizes.results(static_cast<int>(i));
      if (expected.answers[i] !=
          SizeAnswer{got.degree(), got.size(), got.lower(), got.upper(), got.exact()}) {
        return testing::AssertionFailure() << "wrong size for " << ids[i];
      }
    }
  }
  return testing::AssertionSuccess();
}

namespace {

// Calls add(response) for tagged sizes, a path, a subgraph and the vertices.
void AddEvidence(const Client& client, const Arguments& ids, const auto& add) {
  Paths paths;
  paths.filter.set_tagged("bad");
  add(client.Size(ids, v1::MODE_SKETCH, v1::NEIGHBOURHOOD_B2, paths));
  v1::VerticesRequest vertices;
  *vertices.mutable_filter() = paths.filter;
  add(client.Vertices(vertices));
  v1::PathRequest path;
  path.set_u(ids.front());
  path.set_v(ids.at(ids.size() - 2));
  add(client.Path(path));
  v1::SubgraphRequest subgraph;
  subgraph.add_vertices(ids.at(ids.size() / 2));
  subgraph.set_direction(v1::DIRECTION_BOTH);
  subgraph.set_limit(500);
  if (const v1::Settings settings = client.Stats()->settings(); settings.event_clock())
    subgraph.mutable_filter()->set_within_seconds(settings.window_seconds() / 2);
  add(client.Subgraph(subgraph));
}

}  // namespace

testing::AssertionResult AnswerAlike(const Client& one, const Client& other, const Arguments& ids) {
  std::vector<Client::Pair> pairs;
  pairs.reserve(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) pairs.emplace_back(ids[i], ids[i * 7 % ids.size()]);
  const auto answers_of = [&](const Client& client) {
    Arguments answers;
    const auto add = [&](auto response) {
      EXPECT_OK(response);
      if (!response.ok()) return;
      EXPECT_TRUE(response->header().settled());
      response->clear_header();
      // Partitions prove their ranking in another way than one daemon does.
      if constexpr (requires { response->candidates_cut_off(); })
        response->clear_candidates_cut_off();
      answers.push_back(response->DebugString());
    };
    add(client.Settle());
    add(client.TopHarmonic(10));
    // Only a complete walk is the same everywhere, so the budget is ample.
    v1::RecommendRequest recommend;
    recommend.mutable_vertices()->Assign(ids.begin(), ids.end());
    recommend.set_budget(100'000'000);
    for (const auto method : {v1::RECOMMEND_METHOD_AUTO, v1::RECOMMEND_METHOD_ADAMIC_ADAR}) {
      recommend.set_method(method);
      add(client.Recommend(recommend));
    }
    v1::NeighboursRequest neighbours;
    neighbours.set_vertex(ids.front());
    neighbours.set_set(v1::NEIGHBOURHOOD_B2);
    add(client.Neighbours(neighbours));
    v1::CommonRequest common;
    common.set_u(ids.front());
    common.set_v(ids.at(1));
    add(client.Common(common));
    add(client.Size(ids, v1::MODE_AUTO, v1::NEIGHBOURHOOD_B2, {.max_degree = 20}));
    AddEvidence(client, ids, add);
    for (const v1::Mode mode : {v1::MODE_AUTO, v1::MODE_SKETCH, v1::MODE_EXACT}) {
      add(client.Top(20, mode));
      add(client.Score(ids, mode));
      add(client.Reach(ids, mode));
      add(client.Size(ids, mode, v1::NEIGHBOURHOOD_B3));
      for (const auto set : {v1::NEIGHBOURHOOD_N1, v1::NEIGHBOURHOOD_B1, v1::NEIGHBOURHOOD_B2,
                             v1::NEIGHBOURHOOD_L2}) {
        add(client.Size(ids, mode, set));
        add(client.Jaccard(pairs, mode, set));
        v1::SimilarRequest similar;
        similar.set_vertex(ids.front());
        similar.set_mode(mode);
        similar.set_set(set);
        add(client.Similar(similar));
      }
    }
    return answers;
  };
  const Arguments expected = answers_of(one);
  const Arguments got = answers_of(other);
  const auto [left, right] = std::ranges::mismatch(expected, got);
  if (left == expected.end() && right == got.end()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "answer " << left - expected.begin() << " differs";
}

}  // namespace twohop
