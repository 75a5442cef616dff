#include <gmock/gmock.h>

#include "tests/kafka/test_topic.h"
#include "tests/support/enrich_calls.h"

namespace twohop {
namespace {

// The daemons write only small messages, so a large request goes as several.
TEST(Replicas, EnrichInTurnAsOneDaemonWould) {
  for (const int partitions : {1, 3}) {
    const TestTopic topic(partitions);
    const TempDir temp;
    const Arguments flags = topic.With({"--in-memory", "--registers=64", "--window=1000s",
                                        "--window-step=40s", "--clock=event", "--kafka-properties",
                                        temp.Write("properties", "message.max.bytes=20000")});
    const RunningDaemon one(flags);
    const RunningDaemon other(flags);
    FeatureModel model({.registers = 64}, {1000, 40}, Mode::kSketch);
    const Changes stream = MessyEvents(600, 8000, partitions);
    v1::EnrichRequest request;
    size_t turn = 0;
    for (std::span<const Change> rest(stream); !rest.empty(); ++turn) {
      const auto batch =
          rest.first(std::min(rest.size(), std::array<size_t, 3>{1, 2000, 60}[turn % 3]));
      rest = rest.subspan(batch.size());
      request = EnrichRequestOf(batch);
      const auto response = (turn % 2 == 0 ? one : other).NewClient().Enrich(request);
      ASSERT_OK(response);
      ASSERT_TRUE(SameRows(RowsOf(*response), model.Enrich(batch))) << "in request " << turn;
    }
    EXPECT_TRUE(AnswerAlike(one.NewClient(), other.NewClient(), SomeIdsOf(one.NewClient())));
    request.set_resent(true);
    EXPECT_TRUE(Fails(one.NewClient().Enrich(request), absl::StatusCode::kAborted, "sent again"));
  }
}

TEST(GraphPartition, RefusesToEnrichByName) {
  const TestTopic topic(1);
  const RunningDaemon daemon(topic.With({"--in-memory", "--partition=0/2", "--peers=127.0.0.1:1"}));
  EXPECT_TRUE(Fails(daemon.NewClient().Enrich({}), absl::StatusCode::kFailedPrecondition,
                    "graph partitions"));
}

}  // namespace
}  // namespace twohop
