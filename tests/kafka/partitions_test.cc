#include <csignal>
#include <deque>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/store/key.h"
#include "core/store/partition.h"
#include "tests/kafka/sending.h"
#include "tests/kafka/test_topic.h"
#include "tests/support/shapes.h"
#include "tests/support/tag_model.h"
#include "tests/support/walks.h"
#include "tests/support/window_model.h"

namespace twohop {
namespace {

// Starts `count` daemons, which take the partitions in turn.
std::deque<RunningDaemon> StartGroup(const TestTopic& topic, int partitions, int count,
                                     const std::function<Arguments(int)>& settings) {
  std::deque<RunningDaemon> daemons;
  for (const Arguments& flags : PartitionFlags(partitions, count))
    daemons.emplace_back(topic.With(Joined(flags, settings(static_cast<int>(daemons.size())))));
  return daemons;
}

// Under a window, a vertex that goes with another's last edge counts as deleted or as missing by
// how the batch is cut into rounds. There, only the sum of those two counts is compared.
auto CountsOfSending(const RunningDaemon& daemon, std::span<const Change> changes) {
  const bool has_window = daemon.Metrics().at("twohop_window_seconds") > 0;
  Ingester ingester = daemon.NewClient().Ingest().value();
  EXPECT_OK(Send(ingester, changes));
  EXPECT_OK(ingester.Finish());
  const IngestTotals all = ingester.totals();
  return std::tuple(all.inserted, all.duplicates, all.self_loops, all.deleted, all.missing,
                    all.deleted_vertices + all.missing_vertices,
                    has_window ? 0 : all.deleted_vertices, all.edges_of_deleted_vertices, all.late,
                    all.tagged, all.untagged, all.unchanged_tags);
}

// The totals, and the exports of the edges and the tags, with their times.
auto ContentsOf(const RunningDaemon& daemon) {
  const Client client = daemon.NewClient();
  EXPECT_OK(client.Settle());
  const v1::StatsResponse stats = client.Stats().value();
  std::vector<std::pair<TextEdge, double>> rows;
  EXPECT_OK(client.Export([&](const v1::EdgeBatch& edges) {
    for (int i = 0; i < edges.sources_size(); ++i) {
      TextEdge edge(edges.sources(i), edges.targets(i));
      if (!stats.settings().directed() && edge.first > edge.second)
        std::swap(edge.first, edge.second);
      rows.emplace_back(edge, edges.times().empty() ? 0 : edges.times(i));
    }
    return absl::OkStatus();
  }));
  EXPECT_OK(client.ExportTags([&](const v1::ExportResponse& page) {
    for (const v1::VertexTag& tag : page.tags())
      rows.emplace_back(TextEdge(tag.vertex(), "tag " + tag.tag()), tag.time());
    return absl::OkStatus();
  }));
  std::ranges::sort(rows);
  return std::tuple(stats.vertices(), stats.edges(), stats.horizon(), rows);
}

void ExpectAsOneDaemonWhileEachHasAReplicaLeft(int partitions, const Arguments& kind) {
  const TestTopic topic(partitions - 2);
  Arguments settings =
      Joined({"--top-capacity=100", "--max-batch-edges=500", "--no-idle-settle"}, kind);
  const RunningDaemon local(Joined({"--in-memory"}, settings));
  auto daemons = StartGroup(topic, partitions, partitions + 1, [&](int) { return settings; });
  Changes stream = WithTags(MessyChanges(2000, 22'000, 1), 1000, 1);
  AddMessyTimes(stream, 1000, 750, 1);
  for (Change& change : stream) {
    if (change.kind == Change::kInsert && change.time == kNoTime) change.time = 1300;
  }
  const auto send_and_compare = [&](std::span<const Change> changes, int writer, int reader) {
    EXPECT_EQ(CountsOfSending(daemons[writer], changes), CountsOfSending(local, changes));
    EXPECT_EQ(ContentsOf(daemons[reader]), ContentsOf(local));
    EXPECT_TRUE(
        AnswerAlike(local.NewClient(), daemons[reader].NewClient(), SomeIdsOf(local.NewClient())));
  };
  send_and_compare(std::span(stream).first(20'000), 1, 0);
  const Client client = daemons[2].NewClient();
  EXPECT_OK(client.Watch({}, [&](const v1::WatchResponse& watched) {
    v1::TopResponse top;
    *top.mutable_vertices() = watched.vertices();
    EXPECT_EQ(RankingOf(top), RankingOf(local.NewClient().Top(10).value()));
    return false;
  }));
  double owned = 0;
  for (int i = 0; i < partitions; ++i) {
    const auto metrics = daemons[i].Metrics();
    owned += metrics.at(fmt::format(R"(twohop_partition_vertices{{partition="{}"}})", i));
    const char* const edges = R"(twohop_shard_edges{shard="0"})";
    EXPECT_LT(metrics.at(edges), 0.8 * local.Metrics().at(edges));
  }
  EXPECT_EQ(owned, client.Stats()->vertices());

  // Partition 0 has two replicas. The one that has served so far may be either.
  daemons[0].Stop(SIGKILL);
  send_and_compare(std::span(stream).subspan(20'000), 1, 2);
  daemons[0].Launch();
  daemons[0].AwaitServing();
  daemons.back().Stop(SIGKILL);
  EXPECT_TRUE(Eventually([&] { return client.Stats().ok(); }));
  EXPECT_EQ(ContentsOf(daemons[2]), ContentsOf(local));

  daemons[1].Stop(SIGKILL);
  const auto names_it = [&](const auto& result) {
    return Fails(result, absl::StatusCode::kUnavailable,
                 fmt::format("partition 1/{} is missing", partitions));
  };
  const Arguments ids = {"3"};
  EXPECT_TRUE(names_it(client.Top(5)));
  EXPECT_TRUE(names_it(client.Size(ids, v1::MODE_SKETCH)));
  EXPECT_TRUE(names_it(client.Size(ids, v1::MODE_EXACT)));
  EXPECT_TRUE(names_it(client.Stats()));
  EXPECT_TRUE(names_it(client.Watch({}, [](const auto&) { return false; })));
  EXPECT_TRUE(names_it(client.Export([](const auto&) { return absl::InternalError("a page"); })));
  EXPECT_TRUE(names_it(RawIngest(daemons[2]).Send(IngestRequestOf(std::span(stream).last(9)))));
  EXPECT_EQ(daemons[2].Metrics().at("twohop_partitions"), partitions);
}

const Arguments kEventWindow = {"--window=400s", "--window-step=7s", "--clock=event"};

TEST(Partitions, ThreeAnswerAsOneDaemon) { ExpectAsOneDaemonWhileEachHasAReplicaLeft(3, {}); }

TEST(Partitions, FourAnswerAsOneDirectedDaemonWithAWindow) {
  ExpectAsOneDaemonWhileEachHasAReplicaLeft(4, Joined({"--directed"}, kEventWindow));
}

TEST(SlowPartitions, AnswerAsOneDaemonInTheOtherCombinations) {
  ExpectAsOneDaemonWhileEachHasAReplicaLeft(3, kEventWindow);
  ExpectAsOneDaemonWhileEachHasAReplicaLeft(3, {"--directed"});
  ExpectAsOneDaemonWhileEachHasAReplicaLeft(3, Joined({"--directed"}, kEventWindow));
  ExpectAsOneDaemonWhileEachHasAReplicaLeft(4, {});
  ExpectAsOneDaemonWhileEachHasAReplicaLeft(4, kEventWindow);
  ExpectAsOneDaemonWhileEachHasAReplicaLeft(4, {"--directed", "--sketch-direction=in"});
}

// PartitionFlags makes daemons that keep nothing.
Arguments StoredIn(const TempDir& temp, const std::string& name) {
  return {"--in-memory=false", "--data-dir", temp.path() / name};
}

TEST(Partitions, ChangeInNumberFromSnapshotsOfDifferentMomentsOnceTheTopicsBeginningIsGone) {
  const TestTopic topic(2);
  const TempDir temp;
  const RunningDaemon local;
  const Changes stream = MessyChanges(1000, 9000, 2);
  Arguments files;
  {
    auto two = StartGroup(topic, 2, 2, [&](int i) { return StoredIn(temp, fmt::format("{}", i)); });
    for (int i = 0; i < 2; ++i) {
      const auto some = std::span(stream).subspan(size_t{3000} * i, 3000);
      ASSERT_OK(SendAll(two[0].NewClient(), some));
      ASSERT_OK(SendAll(local.NewClient(), some));
      files.push_back(temp.path() / fmt::format("copy-{}", i));
      std::filesystem::copy(
          temp.path() / fmt::format("{}", i) / two[i].NewClient().Snapshot().value().file(),
          files.back());
    }
  }
  topic.Purge(1);
  EXPECT_THAT(RefusalOf(topic.With(PartitionFlags(3, 3)[0])), testing::HasSubstr("purged"));
  EXPECT_THAT(RefusalOf(topic.With(Joined(PartitionFlags(2, 2)[1], StoredIn(temp, "0")))),
              testing::HasSubstr("holds only partition 0/2 of the graph, and this daemon is 1/2"));

  auto three = StartGroup(topic, 3, 3, [&](int i) {
    return Joined(StoredIn(temp, fmt::format("new-{}", i)),
                  {"--from-snapshots", files[0] + "," + files[1]});
  });
  const auto rest = std::span(stream).subspan(6000);
  EXPECT_EQ(CountsOfSending(three[1], rest), CountsOfSending(local, rest));
  // Each has taken a snapshot of its own, and needs the files no more.
  for (const std::string& file : files) std::filesystem::remove(file);
  three[2].Stop(SIGKILL);
  three[2].Launch();
  three[2].AwaitServing();
  EXPECT_EQ(ContentsOf(three[2]), ContentsOf(local));
  EXPECT_TRUE(AnswersAsFor(three[2].NewClient(), Survivors(false, stream).AsEdges()));
}

TEST(Partitions, AndTheirReplicasShareATunedWalkEvenThroughTheirSnapshots) {
  const TestTopic topic(3);
  const TempDir temp;
  const auto folder = [&](int i) { return temp.path() / std::to_string(i); };
  auto group = StartGroup(topic, 2, 3, [&](int i) { return StoredIn(temp, std::to_string(i)); });
  ASSERT_OK(SendAll(group[0].NewClient(), Niches(120, 1)));
  SetPoorWalk(group[1]);
  const std::string poor = WalkOf(group[0]);
  EXPECT_THAT(poor, testing::HasSubstr("width: 1\n"));
  ASSERT_EQ(group[2].Cli({"tune", "--for", "user:", "--apply"}).code, 0);
  const std::string tuned = WalkOf(group[2]);
  EXPECT_NE(tuned, poor);
  std::string files;
  for (const int i : {0, 1}) {
    EXPECT_EQ(WalkOf(group[i]), tuned);
    files += (i == 0 ? "" : ",") + (folder(i) / group[i].NewClient().Snapshot()->file()).string();
  }
  topic.Purge();
  const RunningDaemon joined(topic.With({"--data-dir", folder(3), "--from-snapshots", files}));
  EXPECT_EQ(WalkOf(joined), tuned);
}

TEST(Partitions, KeepTheSnapshotsOfTheRelease) {
  const TestTopic topic(1);
  const TempDir temp;
  const Changes stream = MessyChanges(1000, 6000, 3);
  std::vector<Arguments> flags = PartitionFlags(2, 2);
  for (Arguments& own : flags) {
    std::erase(own, "--in-memory");
    own = topic.With(Joined(own, {"--data-dir", temp.path() / own[1]}));
  }
  std::optional<RunningDaemon> first(std::in_place, flags[0], ReleasedDaemon());
  std::optional<RunningDaemon> second(std::in_place, flags[1], ReleasedDaemon());
  ASSERT_OK(SendAll(first->NewClient(), stream));
  ASSERT_OK(second->NewClient().Settle());

  first.reset();
  second.reset();
  topic.Purge();
  first.emplace(flags[0]);
  second.emplace(flags[1]);
  EXPECT_TRUE(AnswersAsFor(second->NewClient(), Survivors(false, stream).AsEdges()));
  EXPECT_LT(second->Metrics().at(R"(twohop_shard_edges{shard="0"})"),
            second->NewClient().Stats()->edges());
}

TEST(Partitions, TakeAWindowAndDoNotShortenItUnaskedThoughTheirOwnEdgesWouldStay) {
  const TestTopic topic(1);
  const TempDir temp;
  const Arguments flags = topic.With(Joined(PartitionFlags(2, 1)[0], StoredIn(temp, "0")));
  for (int i = 0; i < 20; ++i) topic.producer().Send({0, fmt::format("hub {}", i)});
  topic.producer().Flush();
  ASSERT_OK(RunningDaemon(flags).NewClient().Snapshot());
  ASSERT_EQ(RunningDaemon(Joined(flags, {"--window=1d"})).Stop(SIGTERM), 0);
  EXPECT_THAT(RefusalOf(Joined(flags, {"--window=1h"})), testing::HasSubstr("in this partition"));
}

// The hub's id is short, so nothing tells a daemon how long the list of its neighbours will be.
TEST(Partitions, FetchNoMoreFromEachOtherThanTheirMemoryAllows) {
  constexpr int kLeaves = 60'000;
  constexpr uint64_t kLimit = uint64_t{128} << 20;
  const TestTopic topic(1);
  const int owner = Partition{0, 4}.OwnerOf(Key::Of("1").word);
  const int small = (owner + 1) % 4;
  auto daemons = StartGroup(topic, 4, 4, [&](int i) {
    return i == small ? Arguments{fmt::format("--max-memory={}", kLimit)} : Arguments();
  });
  TextEdges star;
  for (int i = 0; i < kLeaves; ++i) star.emplace_back("1", fmt::format("{:x<1000}", i));
  const Client roomy = daemons[(owner + 2) % 4].NewClient();
  for (size_t i = 0; i < star.size(); i += 2000)
    ASSERT_OK(SendAll(roomy, TextEdges(star.begin() + i, star.begin() + i + 2000)));

  const Arguments hub = {"1"};
  EXPECT_EQ(roomy.Size(hub, v1::MODE_EXACT).value().results(0).size(), kLeaves + 1);
  const Client tight = daemons[small].NewClient();
  EXPECT_TRUE(
      Fails(tight.Size(hub, v1::MODE_EXACT), absl::StatusCode::kResourceExhausted, "--max-memory"));
  EXPECT_EQ(tight.Size(hub, v1::MODE_SKETCH).value().results(0).degree(), kLeaves);
  EXPECT_LT(daemons[small].process().PeakBytes(), kLimit);
}

TEST(Partitions, RefuseAPeerWithOtherSettings) {
  const TestTopic topic(1);
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const RunningDaemon daemon(topic.With(flags[0]));
  for (const auto& [flag, complaint] :
       {std::pair("--seed=5", "its --seed is 5, not 0"),
        {"--registers=64", "its --registers is 64, not 512"},
        {"--directed", "its --directed is true, not false"},
        {"--partition=1/3", "its number of partitions is 3, not 2"}}) {
    const RunningDaemon peer(topic.With(Joined(flags[1], {flag, "--allow-loss"})));
    absl::Status status;
    EXPECT_TRUE(Eventually(
        [&] { return !absl::IsUnavailable(status = daemon.NewClient().Top(1).status()); }));
    EXPECT_TRUE(Fails(status, absl::StatusCode::kFailedPrecondition, complaint));
  }
}

TEST(Partitions, ThatNoPeerHoldsAreNoReasonToRetry) {
  const TestTopic topic(1);
  const RunningDaemon alone(topic.With(PartitionFlags(2, 1)[0]));
  EXPECT_TRUE(Fails(alone.NewClient().Top(1), absl::StatusCode::kFailedPrecondition,
                    "partition 1/2 is missing"));
}

TEST(Partitions, RefuseAPeerWhoseSketchesFollowTheOtherDirection) {
  const TestTopic topic(1);
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const RunningDaemon daemon(topic.With(Joined(flags[0], {"--directed"})));
  const RunningDaemon peer(
      topic.With(Joined(flags[1], {"--directed", "--sketch-direction=in", "--allow-loss"})));
  absl::Status status;
  EXPECT_TRUE(Eventually(
      [&] { return !absl::IsUnavailable(status = daemon.NewClient().Top(1).status()); }));
  EXPECT_TRUE(Fails(status, absl::StatusCode::kFailedPrecondition,
                    "its --sketch-direction is in, not out"));
}

TEST(Partitions, CannotBeMadeToSettleWithAReadOnlyToken) {
  const TestTopic topic(1);
  const TempDir temp;
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const Arguments tokens = {"--metrics-top=0", "--token-file", temp.Write("writers", "writer"),
                            "--read-only-token-file", temp.Write("readers", "reader")};
  const RunningDaemon daemon(topic.With(Joined(flags[0], tokens)));
  const RunningDaemon peer(topic.With(Joined(Joined(flags[1], tokens), {"--no-idle-settle"})));
  const Client writer = daemon.NewClient({.token = "writer"});
  ASSERT_OK(SendAll(writer, MessyStream(300, 5000, 1)));
  ASSERT_TRUE(Eventually([&] { return daemon.Metrics().at("twohop_pending_red_edges") == 0; }));
  // The daemon calls its peer with the read-only token, and asks for a settled answer.
  const Client reader = daemon.NewClient({.token = "reader"});
  EXPECT_FALSE(reader.Top(5).value().header().settled());
  EXPECT_GT(peer.Metrics().at("twohop_pending_red_edges"), 0);
  // A writer's call to any daemon settles them all.
  EXPECT_TRUE(writer.Settle()->header().settled());
  EXPECT_TRUE(reader.Top(5)->header().settled());
}

TEST(Partitions, UseTheirOwnTlsAndTokensOnEachOther) {
  const TestTopic topic(1);
  const TempDir temp;
  const std::string cert = temp.path() / "cert";
  const std::string key = temp.path() / "key";
  ASSERT_EQ(RunToEnd({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                      "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=twohop", "-addext",
                      "subjectAltName=IP:127.0.1.1,IP:127.0.1.2", "-keyout", key, "-out", cert})
                .code,
            0);
  const std::vector<Arguments> flags = PartitionFlags(2, 2);
  const auto start = [&](int index, const std::string& token) {
    return RunningDaemon(
        topic.With(Joined(flags[index], {"--tls-cert", cert, "--tls-key", key, "--tls-client-ca",
                                         cert, "--token-file", temp.Write(token, token)})));
  };
  const RunningDaemon daemon = start(0, "shared");
  const Client client = daemon.NewClient({.tls_ca = ReadFile(cert),
                                          .tls_cert = ReadFile(cert),
                                          .tls_key = ReadFile(key),
                                          .token = "shared"});
  {
    const RunningDaemon stranger = start(1, "other");
    EXPECT_TRUE(Fails(client.Top(4), absl::StatusCode::kFailedPrecondition,
                      "the token is not one of this daemon's"));
  }
  const RunningDaemon peer = start(1, "shared");
  ASSERT_TRUE(Eventually([&] { return client.Top(4).ok(); }));
  ASSERT_OK(SendAll(client, TextEdges{{"a", "b"}, {"b", "c"}, {"c", "d"}}));
  EXPECT_EQ(client.Top(4)->vertices_size(), 4);
}

}  // namespace
}  // namespace twohop
