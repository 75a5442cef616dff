#include "server/kafka/topic_position.h"

#include <set>

#include <absl/strings/escaping.h>
#include <gmock/gmock.h>

#include "server/kafka/topic_progress.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

// Snapshots hold these bytes, so every later release must read them.
constexpr const char* kPositionOfVersion1 =
    "010074"
    "0000000000000000ffffffffffffffff0000000000000000"
    "070000000000000005000000000000002211000000000000";
constexpr const char* kPositionOfVersion2 =
    "ffff0200"
    "3300000000000000"
    "0300752c76"
    "010074"
    "0000000000000000ffffffffffffffff00000000000000000000000000000000"
    "0700000000000000050000000000000022110000000000000900000000000000";
constexpr const char* kPositionOfVersion3 =
    "ffff0300"
    "3300000000000000"
    "0300752c76"
    "1800302031203120352036342036302031302031207520762c77"
    "0400000000000000"
    "010100640000010066"
    "010074"
    "0000000000000000ffffffffffffffff00000000000000000000000000000000"
    "0700000000000000050000000000000022110000000000000900000000000000";

TEST(TopicPosition, ReadsEveryStoredEncodingAndRefusesALaterOne) {
  TopicPosition position{"t", {{}, {.next = 7, .last = MessageFingerprint{5, 0x1122}}}};
  position.tables.incomplete = true;
  EXPECT_EQ(TopicPosition::Decode(absl::HexStringToBytes(kPositionOfVersion1)).value(), position);

  position.partitions[1].clock = 9;
  position.fields = {{"u", "v"}};
  position.salvages = 0x33;
  EXPECT_EQ(TopicPosition::Decode(absl::HexStringToBytes(kPositionOfVersion2)).value(), position);
  position.tables.several = true;
  EXPECT_EQ(TopicPosition::Decode(position.Encode()).value(), position);

  position.tables = {.only = SourceTable{"d", "", "f"}};
  position.settings = {true,          Direction::kIn, 5, 64, {60, 10, Window::Clock::kEvent},
                       {{"u v", "w"}}};
  position.settings_offset = 4;
  std::string bytes = position.Encode();
  EXPECT_EQ(absl::BytesToHexString(bytes), kPositionOfVersion3);
  EXPECT_EQ(TopicPosition::Decode(bytes).value(), position);
  EXPECT_TRUE(absl::IsDataLoss(TopicPosition::Decode(bytes.substr(0, 40)).status()));
  bytes[2] = 4;
  EXPECT_TRUE(Fails(TopicPosition::Decode(bytes), absl::StatusCode::kFailedPrecondition, "later"));
}

TEST(TopicPosition, MatchesAnotherTopicPartitionCountOrMessageFieldsOnlyWhenSalvaging) {
  constexpr auto kDataLoss = absl::StatusCode::kDataLoss;
  TopicPosition position;
  ASSERT_OK(position.MatchTopic("t", 2, /*salvage=*/true));
  position.partitions[0].next = 7;
  EXPECT_TRUE(Fails(position.MatchTopic("u", 2, false), kDataLoss, "t, not u"));
  EXPECT_TRUE(Fails(position.MatchTopic("t", 3, false), kDataLoss, "now has 3"));
  EXPECT_TRUE(Fails(position.MatchFields({{"u", "v"}}, /*allow_loss=*/false),
                    absl::StatusCode::kFailedPrecondition, "with no --kafka-id"));
  ASSERT_OK(position.MatchTopic("t", 2, /*salvage=*/true));
  EXPECT_EQ(position.salvages, 0);
  ASSERT_OK(position.MatchTopic("t", 3, /*salvage=*/true));
  EXPECT_THAT(position.Offsets(), testing::ElementsAre(7, 0, 0));
  EXPECT_NE(position.salvages, 0);
  ASSERT_OK(position.MatchTopic("u", 1, /*salvage=*/true));
  EXPECT_THAT(position.Offsets(), testing::ElementsAre(0));
}

TEST(TopicPosition, TakesOnlyTheFirstOfTheFirstRecordsAndNoneThatItIsPast) {
  using Kind = SettingsRecord::Kind;
  TopicPosition position;
  EXPECT_TRUE(position.Take({Kind::kFirst, {.seed = 1}}, 0));
  EXPECT_FALSE(position.Take({Kind::kFirst, {.seed = 2}}, 1));
  EXPECT_TRUE(position.Take({Kind::kAnew, {.seed = 3}}, 5));
  EXPECT_FALSE(position.Take({Kind::kChange, {.seed = 4}}, 2));
  EXPECT_EQ(position.settings, GroupSettings{.seed = 3});
  for (const char* text : {"", "0 1 1 5 64 60 10 1", "3 1 1 5 64 60 10 1 ", "0 1 1 5 64 60 0 1 ",
                           "0 1 1 5 64 60 10 1 u", "0 1 1 x 64 60 10 1 "}) {
    EXPECT_FALSE(SettingsRecord::Decode(text)) << text;
  }
}

TEST(TopicPosition, GivesOneGraphIdOnlyToDaemonsThatBuildTheSameGraph) {
  const auto id_of = [](int64_t read, int64_t skipped_to, MessageFields fields = {}) {
    TopicPosition position{"t", {{.next = read}}, std::move(fields)};
    if (skipped_to > read) position.SkipTo(0, skipped_to);
    position.partitions[0].next += 100;
    return TopicPosition::Decode(position.Encode())->GraphId("cluster");
  };
  EXPECT_EQ(id_of(0, 0), id_of(9, 9));
  EXPECT_EQ(id_of(0, 5), id_of(0, 5));
  const std::set ids = {id_of(0, 0), id_of(0, 5), id_of(0, 6), id_of(1, 5),
                        id_of(0, 0, {{"u", "v"}})};
  EXPECT_EQ(ids.size(), 5);
}

TEST(TopicProgress, CallsMessagesABacklogAtTheStartAndOnceTheyHaveWaitedASecond) {
  TopicProgress progress;
  const auto backlog_after = [&](int ms, int64_t applied, int64_t end) {
    progress.MoveTo({"t", {{.next = applied}}});
    progress.MeasureLag(std::vector{end},
                        std::chrono::steady_clock::time_point(std::chrono::milliseconds(ms)));
    return progress.BacklogAfter(progress.position());
  };
  EXPECT_EQ(backlog_after(0, 0, 1000), 1000);
  EXPECT_EQ(backlog_after(500, 900, 2000), 100);
  EXPECT_EQ(backlog_after(1000, 2000, 3000), 0);
  EXPECT_EQ(backlog_after(1500, 2500, 4000), 0);
  EXPECT_EQ(backlog_after(2000, 2600, 5000), 2400);
}

}  // namespace
}  // namespace twohop
