// Ask, and the C++ client's use of it.

#include <csignal>
#include <future>

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"
#include "tests/support/shapes.h"

namespace twohop {
namespace {

using google::protobuf::FieldDescriptor;

constexpr const char* kAskPath = "/twohop.v1.GraphService/Ask";

v1::AskRequest SizesOf(const Arguments& ids) {
  v1::AskRequest request;
  for (const std::string& id : ids) request.add_queries()->mutable_size()->add_vertices(id);
  return request;
}

double CallsOf(const RunningDaemon& daemon, const std::string& method, const std::string& code) {
  return daemon.Metrics()["twohop_calls_total{code=\"" + code + "\",method=\"" + method + "\"}"];
}

// Vertex i has i + 1 neighbours.
TextEdges Staircase(int steps) {
  TextEdges edges;
  for (int i = 0; i < steps; ++i) {
    for (int j = 0; j <= i; ++j) edges.emplace_back(std::to_string(i), "n" + std::to_string(j));
  }
  return edges;
}

TEST(Ask, HasAFieldForEachUnaryReadAndAnswersItAsThatCallDoes) {
  const TempDir temp;
  const RunningDaemon daemon({"--in-memory", "--read-only-token-file", temp.Write("r", "reader")});
  const auto* service = v1::StatsRequest::descriptor()->file()->service(0);
  RawAsk ask(daemon, "reader");
  int reads = 0;
  for (int i = 0; i < service->method_count(); ++i) {
    const auto& method = *service->method(i);
    if (method.client_streaming() || method.server_streaming()) continue;
    SCOPED_TRACE(method.name());
    const std::string path = "/twohop.v1.GraphService/" + std::string(method.name());
    const auto unary = ExchangeBytes(daemon.NewChannel(), path.c_str(), "", "reader");
    if (absl::IsPermissionDenied(unary.status())) continue;
    ++reads;
    const std::string name = absl::AsciiStrToLower(method.name());
    const FieldDescriptor* query = v1::AskQuery::descriptor()->FindFieldByLowercaseName(name);
    ASSERT_TRUE(query != nullptr && query->message_type() == method.input_type());
    const FieldDescriptor* field = v1::AskAnswer::descriptor()->FindFieldByNumber(query->number());
    ASSERT_TRUE(field != nullptr && field->message_type() == method.output_type());

    v1::AskRequest request;
    v1::AskQuery::GetReflection()->MutableMessage(request.add_queries(), query);
    const v1::AskAnswer answer = ask.Send(request).value().answers(0);
    EXPECT_EQ(answer.code(), unary.status().raw_code());
    EXPECT_EQ(answer.message(), unary.status().message());
    EXPECT_EQ(v1::AskAnswer::GetReflection()->HasField(answer, field), unary.ok());
    EXPECT_EQ(v1::AskAnswer::GetReflection()->GetMessage(answer, field).SerializeAsString(),
              unary.value_or(""));
  }
  EXPECT_EQ(reads, v1::AskQuery::descriptor()->field_count());
}

TEST(Ask, AnswersInOrderHoweverManyAreSentAhead) {
  const RunningDaemon daemon;
  ASSERT_OK(SendAll(daemon.NewClient(), Staircase(50)));
  RawAsk ask(daemon);
  const std::array counts = {1, 0, 5000, 3, 2000};
  for (const int count : counts) {
    Arguments ids;
    for (int i = 0; i < count; ++i) ids.push_back(std::to_string((count + i) % 50));
    ASSERT_TRUE(ask.stream->Write(SizesOf(ids)));
    if (count < 1000) continue;
    // Neither side's buffers need hold more than one large message.
    for (v1::AskResponse response; response.answers_size() != count;) {
      ASSERT_TRUE(ask.stream->Read(&response));
      const int answers = response.answers_size();
      for (int i = 0; i < answers; ++i)
        ASSERT_EQ(response.answers(i).size().results(0).degree(), (answers + i) % 50 + 1);
    }
  }
  ask.stream->WritesDone();
  EXPECT_OK(FromGrpc(ask.stream->Finish()));
  EXPECT_EQ(CallsOf(daemon, "Ask", "OK"), counts.size());
  EXPECT_EQ(CallsOf(daemon, "Size", "OK"), 7004);
}

TEST(Ask, FailsABadQueryAloneAndABadRequestWhole) {
  const RunningDaemon daemon({"--in-memory", "--max-query-vertices=4"});
  v1::AskRequest request = SizesOf({"", "a", "a"});
  for (int i = 0; i < 4; ++i) request.mutable_queries(1)->mutable_size()->add_vertices("a");
  request.add_queries();
  RawAsk ask(daemon);
  const v1::AskResponse response = ask.Send(request).value();
  std::vector<uint32_t> codes;
  for (const v1::AskAnswer& answer : response.answers()) codes.push_back(answer.code());
  EXPECT_THAT(codes, testing::ElementsAre(grpc::INVALID_ARGUMENT, grpc::RESOURCE_EXHAUSTED,
                                          grpc::OK, grpc::UNIMPLEMENTED));
  EXPECT_THAT(response.answers(1).message(), testing::HasSubstr("--max-query-vertices"));
  EXPECT_TRUE(Fails(ask.Send(SizesOf(Arguments(5, "a"))), absl::StatusCode::kResourceExhausted,
                    "--max-query-vertices"));

  v1::AskResponse not_utf8;
  ASSERT_TRUE(not_utf8.ParseFromString(
      ExchangeBytes(daemon.NewChannel(), kAskPath, "\x0a\x05\x0a\x03\x0a\x01\xff").value()));
  EXPECT_EQ(not_utf8.answers(0).code(), grpc::INTERNAL);
  EXPECT_TRUE(Fails(ExchangeBytes(daemon.NewChannel(), kAskPath, "\x0a\x02\x0a\x7f"),
                    absl::StatusCode::kInternal, "parsed"));
}

TEST(Ask, NeedsATokenAndKeepsToTheLimitOnMessages) {
  const TempDir temp;
  const RunningDaemon daemon(
      {"--in-memory", "--max-message-bytes=5000", "--token-file", temp.Write("w", "writer")});
  for (const char* token : {"", "other"}) {
    EXPECT_TRUE(Fails(RawAsk(daemon, token).Send(SizesOf({"a"})),
                      absl::StatusCode::kUnauthenticated, "token"));
  }
  RawAsk ask(daemon, "writer");
  EXPECT_OK(ask.Send(SizesOf(Arguments(4, std::string(1000, 'a')))));
  EXPECT_TRUE(Fails(ask.Send(SizesOf(Arguments(5, std::string(1000, 'a')))),
                    absl::StatusCode::kResourceExhausted, "vs. 5000"));
}

TEST(Ask, StreamsAreLimitedApartFromIngestsAndTheClientDoesWithoutOne) {
  const RunningDaemon daemon({"--in-memory", "--max-streams=1", "--idle-stream-seconds=3600"});
  RawAsk first(daemon);
  ASSERT_OK(first.Send(SizesOf({"a"})));
  EXPECT_TRUE(
      Fails(RawAsk(daemon).Send({}), absl::StatusCode::kResourceExhausted, "--max-streams"));
  const Client client = daemon.NewClient({.retry_for = {}});
  ASSERT_OK(SendAll(client, Staircase(3)));
  for (int i = 0; i < 3; ++i) EXPECT_EQ(client.Size(Arguments{"2"})->results(0).degree(), 3);
  EXPECT_GT(CallsOf(daemon, "Ask", "RESOURCE_EXHAUSTED"), 1);
}

TEST(Ask, GivesEachOfManyThreadsOnOneClientItsOwnAnswer) {
  const RunningDaemon daemon({"--in-memory", "--shards=4"});
  const Client client = daemon.NewClient({.timeout = std::chrono::minutes(1)});
  ASSERT_OK(SendAll(client, Staircase(32)));
  const auto ask = [&](int thread) {
    const Arguments ids = {std::to_string(thread)};
    for (int i = 0; i < 50; ++i) {
      EXPECT_EQ(client.Size(ids).value().results(0).degree(), thread + 1);
      EXPECT_EQ(client.Score(ids).value().results(0).degree(), thread + 1);
      EXPECT_TRUE(Fails(client.Size(ids, v1::Mode(100 + thread)),
                        absl::StatusCode::kInvalidArgument, std::to_string(100 + thread)));
    }
  };
  {
    std::vector<std::jthread> threads(32);
    for (int i = 0; i < 32; ++i) threads[i] = std::jthread(ask, i);
  }
  EXPECT_EQ(CallsOf(daemon, "Size", "OK"), 32 * 50);
  EXPECT_GT(CallsOf(daemon, "Ask", "OK"), 0);
}

// Asks until a query has gone by the client's stream, which is then open.
void OpenStream(const Client& client, const RunningDaemon& daemon) {
  ASSERT_TRUE(Eventually([&] { return client.Stats().ok() && CallsOf(daemon, "Ask", "OK") > 0; }));
}

TEST(Ask, TheClientFailsOverFromAnOpenStream) {
  RunningDaemon first;
  const RunningDaemon second;
  ASSERT_OK(SendAll(second.NewClient(), Staircase(3)));
  const Client client =
      Client::Create({.address = first.address() + "," + second.address()}).value();
  OpenStream(client, first);
  first.Stop(SIGKILL);
  EXPECT_EQ(client.Size(Arguments{"2"}).value().results(0).degree(), 3);
}

TEST(Ask, EachThreadsDeadlineEndsItsWaitForAStalledDaemon) {
  const RunningDaemon daemon;
  const Client client = daemon.NewClient({.timeout = std::chrono::seconds(1)});
  OpenStream(client, daemon);
  daemon.process().Signal(SIGSTOP);
  ASSERT_TRUE(Eventually([&] {
    return absl::StrContains(ReadFile("/proc/" + std::to_string(daemon.process().pid()) + "/stat"),
                             ") T ");
  }));
  {
    std::array<std::jthread, 4> threads;
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        EXPECT_TRUE(Eventually([&] { return absl::IsDeadlineExceeded(client.Stats().status()); }));
      });
    }
  }
  daemon.process().Signal(SIGCONT);
  EXPECT_TRUE(Eventually([&] { return client.Stats().ok(); }));
}

// Its one small query would take minutes.
class LongQuery : public testing::Test {
 protected:
  LongQuery() {
    EXPECT_OK(SendAll(client, Stars(1, 50'000)));
    endless.set_mode(v1::MODE_EXACT);
    endless.set_n(1);
    for (int i = 0; i < 60; ++i) endless.add_vertices("1");
    *with_endless.mutable_queries(0)->mutable_similar() = endless;
  }

  RunningDaemon daemon{{"--in-memory", "--max-exact-work=1000000000000000"}};
  const Client client = daemon.NewClient();
  v1::SimilarRequest endless;
  v1::AskRequest with_endless = SizesOf({"1", "hub0"});
};

TEST_F(LongQuery, IsGivenUpAtItsTimeoutAndTheNextIsAnswered) {
  with_endless.set_timeout_micros(20'000);
  const v1::AskResponse response = RawAsk(daemon).Send(with_endless).value();
  EXPECT_EQ(response.answers(0).code(), grpc::DEADLINE_EXCEEDED);
  EXPECT_GE(response.answers(0).micros(), 20'000);
  EXPECT_EQ(response.answers(1).size().results(0).degree(), 50'000);
}

TEST_F(LongQuery, HoldsUpNoOtherStreamAndStopsWhenItsOwnIsCancelled) {
  RawAsk ask(daemon);
  ASSERT_OK(ask.Send(SizesOf({"1"})));
  with_endless.mutable_queries()->SwapElements(0, 1);
  ASSERT_TRUE(ask.stream->Write(with_endless));
  ASSERT_TRUE(Eventually([&] { return CallsOf(daemon, "Size", "OK") == 2; }));
  EXPECT_OK(RawAsk(daemon).Send(SizesOf({"1"})));
  EXPECT_TRUE(client.Healthy().value());
  ask.context.TryCancel();
  EXPECT_TRUE(Eventually([&] { return CallsOf(daemon, "Ask", "CANCELLED") == 1; }));
  EXPECT_EQ(CallsOf(daemon, "Similar", "CANCELLED"), 1);
}

TEST_F(LongQuery, HoldsUpNeitherAnotherThreadOfItsClientNorTheDaemonsStop) {
  OpenStream(client, daemon);
  auto waiting = std::async(std::launch::async, [&] { return client.Similar(endless).status(); });
  ASSERT_TRUE(Eventually([&] { return CallsOf(daemon, "Similar", "DEADLINE_EXCEEDED") == 1; }));
  for (int i = 0; i < 100; ++i)
    EXPECT_EQ(client.Size(Arguments{"hub0"}).value().results(0).degree(), 50'000);
  EXPECT_EQ(waiting.wait_for(std::chrono::seconds(0)), std::future_status::timeout);
  EXPECT_EQ(daemon.Stop(SIGTERM), 0);
  EXPECT_FALSE(waiting.get().ok());
}

}  // namespace
}  // namespace twohop
