#include <csignal>
#include <thread>

#include <gmock/gmock.h>

#include "tests/support/enrich_calls.h"
#include "tests/support/running_daemon.h"
#include "tests/support/waiting.h"

namespace twohop {
namespace {

using testing::HasSubstr;

TEST(Enrich, EqualsAskingAndThenInsertingOrGivesNothingAcrossKills) {
  const TempDir temp;
  RunningDaemon daemon({"--data-dir", temp.path() / "data", "--directed", "--registers=64",
                        "--window=1000s", "--window-step=40s", "--clock=event"});
  FeatureModel model({.directed = true, .registers = 64}, {1000, 40}, Mode::kSketch);
  const Changes stream = MessyEvents(900, 20'000, 7);
  const Client client = daemon.NewClient();
  const v1::StatsResponse stats = *client.Stats();
  uint64_t sequence = stats.header().sequence();
  std::mt19937_64 random(7);
  size_t answered = 0;
  size_t turn = 0;
  for (std::span<const Change> rest(stream); !rest.empty(); ++turn) {
    const auto batch = rest.first(
        std::min(rest.size(), std::array<size_t, 7>{1, 2, 900, 30, 2500, 1, 300}[turn % 7]));
    rest = rest.subspan(batch.size());
    v1::EnrichRequest request = EnrichRequestOf(batch);
    request.set_graph_id(stats.graph_id());
    request.set_sequence(sequence);
    absl::StatusOr<v1::EnrichResponse> response;
    std::jthread calling([&] { response = client.Enrich(request); });
    const bool kills = turn % 8 == 0;
    if (kills) {
      std::this_thread::sleep_for(std::chrono::microseconds(random() % 2 * random() % 8000));
      daemon.Stop(SIGKILL);
      daemon.Launch();
      daemon.AwaitServing();
    }
    calling.join();
    const FeatureRows wanted = model.Enrich(batch);
    if (kills && absl::IsAborted(response.status())) {
      sequence = daemon.NewClient().Stats()->header().sequence();
      continue;
    }
    ASSERT_OK(response);
    ASSERT_TRUE(SameRows(RowsOf(*response), wanted)) << "in request " << turn;
    sequence = response->header().sequence();
    answered += batch.size();
  }
  EXPECT_GT(answered, stream.size() / 2);
}

TEST(Enrich, GivesResentRowsFeaturesOnlyIfTheyCannotBeInTheGraph) {
  using enum absl::StatusCode;
  RunningDaemon daemon;
  const Client client = daemon.NewClient();
  v1::EnrichRequest request = EnrichRequestOf(InsertionsOf({{"a", "b"}, {"b", "c"}}));
  request.set_resent(true);
  const v1::EnrichResponse first = *client.Enrich(request);
  EXPECT_EQ(RowsOf(first)[0]["source_degree"], 0);
  EXPECT_TRUE(Fails(client.Enrich(request), kAborted, "sent again after a lost connection"));

  // The same rows are true repeats if nothing has been applied since they were first sent.
  const v1::StatsResponse stats = *client.Stats();
  request.set_graph_id(stats.graph_id());
  request.set_sequence(stats.header().sequence());
  EXPECT_EQ(RowsOf(*client.Enrich(request))[0]["adjacent"], 1);
  EXPECT_TRUE(Fails(client.Enrich(request), kAborted, "have no features"));

  daemon.Stop(SIGKILL);
  daemon.Launch();
  EXPECT_TRUE(Fails(client.Enrich(request), kDataLoss, "came back without the rows"));
}

TEST(Enrich, AnswersAStreamInOrder) {
  const RunningDaemon daemon({"--in-memory", "--registers=64"});
  const Changes stream = MessyEvents(300, 2000, 2);
  FeatureModel model({.registers = 64}, {}, Mode::kSketch);
  grpc::ClientContext context;
  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  const auto call = stub->EnrichStream(&context);
  const auto batch = [&](size_t i) { return std::span(stream).subspan(100 * i, 100); };
  for (size_t i = 0; i < 20; ++i) ASSERT_TRUE(call->Write(EnrichRequestOf(batch(i))));
  v1::EnrichRequest bad;
  bad.add_features("colour");
  call->WriteLast(bad, {});
  v1::EnrichResponse response;
  for (size_t i = 0; call->Read(&response); ++i)
    EXPECT_TRUE(SameRows(RowsOf(response), model.Enrich(batch(i))));
  EXPECT_EQ(response.header().sequence(), 20);
  EXPECT_THAT(call->Finish().error_message(), HasSubstr("no feature 'colour'"));
}

// Each row joins the hub to a new leaf, so no two rows may see the same degree.
TEST(Enrich, TakesManyClientsInTurn) {
  const TempDir temp;
  const RunningDaemon daemon({"--data-dir", temp.path() / "data"});
  std::vector<double> degrees(size_t{24} * 20);
  std::vector<std::jthread> clients;
  clients.reserve(24);
  for (size_t first = 0; first < degrees.size(); first += 20) {
    clients.emplace_back([&, first, client = daemon.NewClient()] {
      for (size_t i = first; i < first + 20; ++i) {
        const v1::EnrichRequest request =
            EnrichRequestOf(InsertionsOf({{"hub", std::to_string(i)}}));
        degrees[i] = RowsOf(client.Enrich(request).value())[0]["source_degree"];
      }
    });
  }
  clients.clear();
  std::ranges::sort(degrees);
  for (size_t i = 0; i < degrees.size(); ++i) ASSERT_EQ(degrees[i], i);
}

class EnrichCommand : public testing::Test {
 protected:
  const TempDir temp;
  const RunningDaemon daemon;
  const std::string events = temp.Write("events.csv",
                                        "payer,payee,amount,time\n"
                                        "a,b,5,2024-01-01\nb,c,7,2024-01-02\n,c,1,2024-01-02\n"
                                        "a,c,9,2024-01-03\n\"d,e\",a,2,2024-01-04\n");
};

TEST_F(EnrichCommand, PrintsARowForEachOfTheFileWithTheTagsThatWereKnown) {
  const std::string labels =
      temp.Write("labels.csv", "id;since\nc;2024-02-01\nb;2024-01-03\na;2024-01-01\n");
  const Outcome run = daemon.Cli({"enrich", events, "--tags", "bad=" + labels});
  EXPECT_EQ(run.code, 0) << run.err;
  EXPECT_EQ(
      run.out,
      "source,target,time,source_degree,target_degree,source_size,target_size,adjacent,common,"
      "jaccard,source_tagged_bad,target_tagged_bad\n"
      "a,b,1704067200,0,0,0,0,0,0,0,0,0\n"
      "b,c,1704153600,1,0,2,0,0,0,0,1,0\n"
      ",,,,,,,,,,,\n"
      "a,c,1704240000,1,1,3,3,0,1,1,0,1\n"
      "\"d,e\",a,1704326400,0,2,0,3,0,0,0,0,1\n");
  EXPECT_EQ(daemon.Cli({"--csv", "tags"}).out, "tag,count\nbad,3\n");
  const Outcome again =
      daemon.Cli({"--json", "enrich", events, "--features", "adjacent,tagged:\"=bd"});
  EXPECT_THAT(
      again.out,
      testing::StartsWith(
          R"({"source":"a","target":"b","time":1704067200,"adjacent":1,"source_tagged_\"=bd":0,)"));
  EXPECT_THAT(again.err, HasSubstr("every edge was in the graph already"));
  EXPECT_THAT(again.err, HasSubstr("no id has the tag '\"=bd'"));
}

TEST_F(EnrichCommand, StopsBeforeItSendsAFileWhoseTimesGoBackwards) {
  const std::string file = temp.Write("unordered", "1 2 5\n2 3 7\n3 4 6\n");
  const Outcome run = daemon.Cli({"enrich", file, "--time-column=3", "--features=degree"});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(
      run.err,
      HasSubstr("unordered:3: the time 1970-01-01T00:00:06Z is before that of an earlier row"));
  EXPECT_THAT(daemon.Cli({"enrich", events, events}).err,
              HasSubstr("events.csv:2: the time 2024-01-01"));
  EXPECT_EQ(daemon.NewClient().Stats()->edges(), 0);
  EXPECT_EQ(
      daemon.Cli({"enrich", file, "--time-column=3", "--features=adjacent", "--allow-unordered"})
          .out,
      "source,target,time,adjacent\n1,2,5,0\n2,3,7,0\n3,4,6,0\n");
}

TEST_F(EnrichCommand, StopsAtRowsFromBeforeAnEventClock) {
  const RunningDaemon windowed({"--in-memory", "--window=30d", "--clock=event"});
  ASSERT_EQ(windowed.Cli({"enrich", events}).code, 0);
  EXPECT_THAT(windowed.Cli({"enrich", events}).err,
              testing::AllOf(HasSubstr("is before the graph's clock, 2024-01-04"),
                             HasSubstr("start a backfill on an empty graph")));
}

TEST_F(EnrichCommand, SaysIfNoRowIsNearATaggedId) {
  const std::string rows =
      temp.Write("rows.csv", "source,target,time\n007,b,2024-01-02\nb,c,2024-01-03\n");
  for (const std::string id : {"7", "007"}) {
    ASSERT_OK(daemon.NewClient().Clear());
    const std::string tags = temp.Write("tags.csv", id + ",2024-01-01\n");
    const Outcome run = daemon.Cli({"enrich", rows, "--tags", "bad=" + tags});
    EXPECT_EQ(run.err.find("no row is near a tagged id") != std::string::npos, id == "7")
        << run.err;
  }
}

TEST_F(EnrichCommand, SaysHowToGiveOptionsToAFileOfTags) {
  const std::string tags = temp.Write("tags.csv", "case,account,known\nc1,a,2023-01-01\n");
  EXPECT_THAT(daemon.Cli({"enrich", events, "--tags", "bad=" + tags}).err,
              testing::AllOf(HasSubstr("--id-column 2"), HasSubstr("twohop tag --from"),
                             HasSubstr("--features default,tagged:bad")));
}

TEST_F(EnrichCommand, RefusesTagsThatCannotBePlacedInTime) {
  const std::string untimed = temp.Write("untimed", "a\nb\n");
  const std::string timed = temp.Write("timed", "a,2024-01-01\n");
  EXPECT_THAT(daemon.Cli({"enrich", events, "--tags", "bad=" + untimed}).err,
              HasSubstr("'a' has no time"));
  EXPECT_THAT(daemon.Cli({"enrich", "-", "--tags", "bad=" + timed}, "a b\n").err,
              HasSubstr("needs each row's time"));
  EXPECT_EQ(daemon.Cli({"enrich", events, "--tags", "bad"}).code, 2);
  EXPECT_EQ(daemon.NewClient().Stats()->edges(), 0);
}

TEST_F(EnrichCommand, NeedsNoTimesAndAnswersALiveInputAtOnce) {
  Process enrich(daemon.CliCommand({"enrich", "-", "--features=degree"}));
  enrich.WriteInput("source,target,amount\na,b,1.5\n");
  EXPECT_TRUE(Eventually([&] {
    return enrich.out() == "source,target,source_degree,target_degree\na,b,0,0\n";
  })) << enrich.err();
  enrich.WriteInput("b,c,2.5\n");
  EXPECT_EQ(enrich.Wait(), 0);
  EXPECT_THAT(enrich.out(), testing::EndsWith("a,b,0,0\nb,c,1,0\n"));
}

}  // namespace
}  // namespace twohop
