#include <csignal>
#include <thread>

#include <gmock/gmock.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/generic/generic_stub.h>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

using absl::StatusCode;
using testing::HasSubstr;

TEST(Api, AcknowledgesEachBatchInOrderAndAnswersAsTheCoreDoes) {
  const RunningDaemon daemon({"--in-memory", "--shards=3", "--directed"});
  const TextEdges edges = MessyStream(800, 6000, 1);
  RawIngest ingest(daemon);
  for (size_t i = 0; i < 6; ++i)
    ingest.stream->Write(IngestRequestOf(std::span(edges).subspan(i * 1000, 1000)));
  ingest.stream->WritesDone();
  EdgeCounts counts;
  uint64_t sequence = 0;
  for (v1::IngestResponse response; ingest.stream->Read(&response);) {
    EXPECT_EQ(response.header().sequence(), ++sequence);
    counts += {response.counts().inserted(), response.counts().duplicates(),
               response.counts().self_loops()};
  }
  EXPECT_OK(FromGrpc(ingest.stream->Finish()));
  EXPECT_EQ(sequence, 6);
  EXPECT_EQ(counts, Model(true, edges).counts());
  EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), edges));
}

TEST(Api, UnaryInsertTakesNumbersForTheSameIds) {
  const RunningDaemon daemon;
  ASSERT_OK(SendAll(daemon.NewClient(), TextEdges{{"42", "x"}}));
  v1::InsertRequest request;
  request.mutable_edges()->add_source_numbers(42);
  request.mutable_edges()->add_targets("x");
  grpc::ClientContext context;
  v1::InsertResponse response;
  ASSERT_OK(FromGrpc(
      v1::GraphService::NewStub(daemon.NewChannel())->Insert(&context, request, &response)));
  EXPECT_EQ(response.counts().duplicates(), 1);
  EXPECT_EQ(response.header().sequence(), 2);
}

TEST(Api, ABadBatchEndsTheStreamAfterTheEarlierAcknowledgementsAndChangesNothing) {
  const RunningDaemon daemon;
  v1::IngestRequest uneven = IngestRequestOf(TextEdges{{"x", "y"}});
  uneven.mutable_edges()->add_sources("z");
  for (const auto& [bad, why] : {std::pair(IngestRequestOf(TextEdges{{"x", "y"}, {"", "z"}}),
                                           "batch 2: edge 2: source id is empty"),
                                 {IngestRequestOf(TextEdges{{"x", std::string(1025, 'y')}}),
                                  "edge 1: target id has 1025 bytes"},
                                 {uneven, "2 sources and 1 targets"}}) {
    RawIngest ingest(daemon);
    ingest.stream->Write(IngestRequestOf(TextEdges{{"a", "b"}}));
    ingest.stream->Write(bad);
    EXPECT_OK(ingest.Send(IngestRequestOf(TextEdges{{"later", "batch"}})));
    EXPECT_TRUE(Fails(ingest.Send({}), StatusCode::kInvalidArgument, why));
  }
  EXPECT_TRUE(AnswersAsFor(daemon.NewClient(), TextEdges{{"a", "b"}}));
}

TEST(Api, AMessageThatCannotBeParsedNeverEndsInOk) {
  const RunningDaemon daemon;
  const char* ingest = "/twohop.v1.GraphService/Ingest";
  EXPECT_TRUE(Fails(ExchangeBytes(daemon.NewChannel(), ingest, "\x0a\x06\x0a\x01\xff\x12\x01z"),
                    StatusCode::kInvalidArgument, "edge 1: source id is not UTF-8"));
  EXPECT_TRUE(Fails(ExchangeBytes(daemon.NewChannel(), ingest, "\x0a\x7f"),
                    StatusCode::kInvalidArgument, "parsed"));
  EXPECT_FALSE(
      ExchangeBytes(daemon.NewChannel(), "/twohop.v1.GraphService/Insert", "\x0a\x7f").ok());
  EXPECT_EQ(daemon.NewClient().Stats()->header().sequence(), 0);
}

TEST(Api, BadQueriesAreRefusedAndUnknownVerticesMarked) {
  const RunningDaemon daemon({"--in-memory", "--top-capacity=5"});
  const Client client = daemon.NewClient();
  ASSERT_OK(SendAll(client, MessyStream(20, 30, 1)));
  EXPECT_EQ(client.Top(0)->vertices_size(), 5);
  EXPECT_TRUE(Fails(client.Top(6), StatusCode::kInvalidArgument, "capacity, 5, not 6"));
  EXPECT_TRUE(
      Fails(client.Top(1, static_cast<v1::Mode>(9)), StatusCode::kInvalidArgument, "no mode 9"));
  EXPECT_TRUE(Fails(client.Snapshot(), StatusCode::kFailedPrecondition, "--in-memory"));
  EXPECT_TRUE(Fails(ExchangeBytes(daemon.NewChannel(), "/twohop.v1.GraphService/Size",
                                  std::string("\x0a\x00", 2)),
                    StatusCode::kInvalidArgument, "vertex 1: id is empty"));
  const v1::SizeResponse sizes = *client.Size(Arguments{"nobody", "3"});
  EXPECT_FALSE(sizes.results(0).found());
  EXPECT_TRUE(sizes.results(1).found());
}

TEST(Api, HasHealthAndReflection) {
  const RunningDaemon daemon;
  EXPECT_TRUE(*daemon.NewClient().Healthy());
  EXPECT_TRUE(*daemon.NewClient().Healthy("twohop.v1.GraphService"));
  const std::string list_services = "\x3a\x01*";
  const std::string describe_service = "\x22\x16twohop.v1.GraphService";
  EXPECT_THAT(*ExchangeBytes(daemon.NewChannel(), kReflectionMethod, list_services),
              HasSubstr("twohop.v1.GraphService"));
  EXPECT_THAT(*ExchangeBytes(daemon.NewChannel(), kReflectionMethod, describe_service),
              HasSubstr("JaccardRequest"));
}

TEST(Api, HealthCanBeWatchedUntilTheDaemonStops) {
  RunningDaemon daemon;
  EXPECT_TRUE(absl::IsNotFound(daemon.NewClient().Healthy("other").status()));
  grpc::CompletionQueue queue;
  const auto await = [&queue] {
    void* tag = nullptr;
    bool ok = false;
    return queue.Next(&tag, &ok) && ok;
  };
  grpc::ClientContext context;
  google::protobuf::Int32Value state;
  const auto watch =
      grpc::TemplatedGenericStub<google::protobuf::StringValue, google::protobuf::Int32Value>(
          daemon.NewChannel())
          .PrepareCall(&context, "/grpc.health.v1.Health/Watch", &queue);
  watch->StartCall(&queue);
  ASSERT_TRUE(await());
  watch->WriteLast({}, {}, &queue);
  ASSERT_TRUE(await());
  std::vector<int> states;
  for (watch->Read(&state, &queue); await(); watch->Read(&state, &queue)) {
    states.push_back(state.value());
    if (states.size() == 1) daemon.process().Signal(SIGTERM);
  }
  EXPECT_THAT(states, testing::ElementsAre(1, 2));  // SERVING, and NOT_SERVING.
  EXPECT_EQ(daemon.Stop(0), 0);
}

// Fails if a method of the .proto file was left out of the daemon's table of handlers.
TEST(Api, EveryMethodOfTheServiceHasAHandlerUnderItsOwnName) {
  const RunningDaemon daemon;
  const auto* service = v1::StatsRequest::descriptor()->file()->service(0);
  for (int i = 0; i < service->method_count(); ++i) {
    const std::string& name = service->method(i)->name();
    const std::string path = "/" + service->full_name() + "/" + name;
    // The clients find a unary call's method from the name of its request.
    EXPECT_EQ(service->method(i)->input_type()->name(),
              name == "EnrichStream" ? "EnrichRequest" : name + "Request");
    EXPECT_EQ(
        ExchangeBytes(daemon.NewChannel(), path.c_str(), "\x0a\x7f").status().code(),
        name == "Ingest" || name == "Insert" ? StatusCode::kInvalidArgument : StatusCode::kInternal)
        << name;
  }
  EXPECT_EQ(ExchangeBytes(daemon.NewChannel(), "/twohop.v1.GraphService/None", "").status().code(),
            StatusCode::kUnimplemented);
}

TEST(Api, TheLibraryChecksEveryIdOfAQueryBeforeItSendsAnything) {
  const RunningDaemon daemon;
  const Client client = daemon.NewClient();
  const auto is_refused = [](const auto& result) {
    return Fails(result, StatusCode::kInvalidArgument, R"(the id '\xff' is not UTF-8)");
  };
  const Arguments ids = {"a", "\xff"};
  EXPECT_TRUE(is_refused(client.Size(ids)));
  EXPECT_TRUE(is_refused(client.Reach(ids)));
  EXPECT_TRUE(is_refused(client.Score(ids)));
  EXPECT_TRUE(is_refused(client.Jaccard(TextEdges{{"a", "b"}, {ids[1], "a"}})));
  EXPECT_TRUE(is_refused(client.Jaccard(TextEdges{{"a", ids[1]}})));
  v1::SimilarRequest similar;
  similar.set_vertex(ids[1]);
  EXPECT_TRUE(is_refused(client.Similar(similar)));
  similar.set_vertex("a");
  similar.add_candidates(ids[1]);
  EXPECT_TRUE(is_refused(client.Similar(similar)));
}

TEST(Api, ADeadlineStopsTheWork) {
  const RunningDaemon daemon({"--in-memory", "--max-exact-work=1000000000000"});
  TextEdges star;
  for (int i = 0; i < 50'000; ++i) star.emplace_back("0", std::to_string(i));
  ASSERT_OK(SendAll(daemon.NewClient(), star));
  const Client limited = daemon.NewClient({.timeout = std::chrono::seconds(1)});
  EXPECT_TRUE(Fails(limited.Size(Arguments(100'000, "0"), v1::MODE_EXACT),
                    StatusCode::kDeadlineExceeded, ""));
  EXPECT_TRUE(Eventually([&] {
    return daemon.Metrics()[R"(twohop_calls_total{code="CANCELLED",method="Size"})"] == 1;
  }));
}

TEST(Api, QueriesDuringConcurrentIngestSeeWhatWasAcknowledged) {
  const RunningDaemon daemon({"--in-memory", "--shards=2"});
  const Client client = daemon.NewClient();
  TextEdges edges = MessyStream(5000, 40'000, 2);
  TextEdges probes;
  {
    const std::jthread first([&] { EXPECT_OK(SendAll(client, std::span(edges).first(25'000))); });
    const std::jthread second([&] { EXPECT_OK(SendAll(client, std::span(edges).last(25'000))); });
    RawIngest ingest(daemon);
    for (uint64_t i = 1; i <= 50; ++i) {
      probes.emplace_back("probe", "p" + std::to_string(i));
      const uint64_t sequence =
          ingest.Send(IngestRequestOf({&probes.back(), 1}))->header().sequence();
      const v1::SizeResponse size = *client.Size(Arguments{"probe"});
      EXPECT_EQ(size.results(0).size(), i + 1);
      EXPECT_GE(size.header().sequence(), sequence);
      EXPECT_OK(client.Top(10));
    }
  }
  edges.insert(edges.end(), probes.begin(), probes.end());
  EXPECT_TRUE(AnswersAsFor(client, edges));
}

TEST(Api, MetricsTrackTheCostOfUpdates) {
  const RunningDaemon daemon(
      {"--in-memory", "--shards=2", "--no-idle-settle", "--registers=64", "--phi=0.25", "--k=2"});
  const TextEdges edges = MessyStream(2000, 20'000, 3);
  const EdgeCounts counts = Model(false, edges).counts();
  RawIngest ingest(daemon);
  for (size_t i = 0; i < 100; ++i)
    ASSERT_OK(ingest.Send(IngestRequestOf(std::span(edges).subspan(i * 200, 200))));
  const auto updates = [](const char* kind) {
    return "twohop_updates_total{kind=\"" + std::string(kind) + "\"}";
  };

  auto series = daemon.Metrics();
  EXPECT_EQ(series.at(R"(twohop_edges_total{outcome="inserted"})"), counts.inserted);
  EXPECT_EQ(series.at(R"(twohop_edges_total{outcome="duplicate"})"), counts.duplicates);
  EXPECT_EQ(series.at(R"(twohop_edges_total{outcome="self_loop"})"), counts.self_loops);
  EXPECT_EQ(series.at(updates("heavy")), 2 * counts.inserted);
  EXPECT_EQ(series.at(updates("threshold")), series.at("twohop_threshold_flush_neighbours_sum"));
  EXPECT_EQ(series.at(updates("settling")), 0);
  EXPECT_EQ(
      series.at(R"(twohop_shard_edges{shard="0"})") + series.at(R"(twohop_shard_edges{shard="1"})"),
      counts.inserted);
  EXPECT_EQ(series.at("twohop_batch_duration_seconds_count"), 100);
  EXPECT_EQ(series.at("twohop_unions_per_edge_bound"), 24);
  EXPECT_LT(series.at("twohop_unions_total"), 24 * counts.inserted);
  for (const std::string& name :
       Arguments{updates("random"), updates("skipped"), "twohop_threshold_flush_neighbours_count",
                 "twohop_pending_red_edges", "twohop_heap_operations_total",
                 R"(twohop_shard_bytes{shard="1"})", R"(twohop_shard_vertices{shard="1"})",
                 "twohop_memory_bytes", "twohop_open_streams"}) {
    EXPECT_GT(series[name], 0) << name;
  }

  ASSERT_OK(daemon.NewClient().Settle());
  series = daemon.Metrics();
  EXPECT_EQ(series.at("twohop_pending_red_edges"), 0);
  EXPECT_GT(series.at(updates("settling")), 0);
  EXPECT_EQ(series.at(R"(twohop_call_duration_seconds_count{method="Settle"})"), 1);
}

TEST(Daemon, StopsCleanlyOnSigtermWithStreamsOpen) {
  RunningDaemon daemon;
  RawIngest silent(daemon);
  RawIngest used(daemon);
  ASSERT_OK(used.Send(IngestRequestOf(TextEdges{{"a", "b"}})));
  EXPECT_EQ(daemon.Stop(SIGTERM), 0) << daemon.process().err();
  EXPECT_FALSE(used.stream->Finish().ok());
}

TEST(Daemon, OnATakenPortOrABadFlagNamesTheFlagAndCreatesNothing) {
  const RunningDaemon first;
  const TempDir temp;
  const std::string data = temp.path() / "data";
  for (const auto& [flag, value, code] : {std::tuple("--listen", first.address(), 1),
                                          {"--metrics-listen", first.metrics_address(), 1},
                                          {"--registers", "100", 2}}) {
    const Outcome second = RunToEnd({kDaemonProgram, "--data-dir", data, "--listen=127.0.0.1:0",
                                     "--metrics-listen=127.0.0.1:0", flag, value});
    EXPECT_EQ(second.code, code) << second.err;
    EXPECT_THAT(second.err, testing::AllOf(HasSubstr(flag), HasSubstr(value)));
    EXPECT_FALSE(std::filesystem::exists(data));
  }
}

TEST(Daemon, LogsNoForgedLineOrEscapeSequence) {
  const TempDir temp;
  const std::string path = temp.Write("x\n\x1b[31m\"", "");
  for (const auto& [format, escaped] :
       {std::pair("text", R"(x\x0a\x1b[31m")"), {"json", R"(x\u000a\u001b[31m\")"}}) {
    const Outcome run = RunToEnd({kDaemonProgram, "--token-file", path, "--log-format", format});
    EXPECT_THAT(run.err, HasSubstr(escaped));
    EXPECT_EQ(std::ranges::count(run.err, '\n'), 1);
    EXPECT_EQ(run.err.starts_with(R"({"time":")"), format == std::string("json"));
  }
}

}  // namespace
}  // namespace twohop
