// A row means the same as a JSON message as it does in a file.

#include <random>

#include <nlohmann/json.hpp>

#include "client/reader/edge_reader.h"
#include "tests/server/kafka/meaning.h"
#include "tests/support/files.h"
#include "tests/support/status_matchers.h"

namespace twohop {
namespace {

using testing::HasSubstr;

std::string ChangeText(ChangeKind kind, std::string_view source, std::string_view target,
                       int64_t second) {
  return fmt::format("{}{}|{}@{} ", "+-x"[static_cast<int>(kind)], source, target, second);
}

std::string TimedMeaning(std::string_view json, const MessageFields& fields = {}) {
  const TopicMessage::Content content = TopicMessage::Decode(json, fields, 0, /*with_times=*/true);
  if (const auto* fault = std::get_if<Malformed>(&content)) return "skip: " + fault->why;
  const SingleChange& change = std::get<SingleChanges>(content).at(0);
  return ChangeText(change.kind, change.source, change.target, std::max<int64_t>(change.time, 0));
}

struct ChangeRecorder : EdgeSink {
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    return OnChange({source, target});
  }
  absl::Status OnChange(const RowChange& change) override {
    text +=
        ChangeText(change.kind, change.source, change.target, SecondOf(change.time.value_or(0)));
    return absl::OkStatus();
  }

  std::string text;
};

struct RandomColumn {
  std::string name;
  std::vector<nlohmann::json> values;  // Each row takes one of these.
};

std::vector<RandomColumn> RandomColumns(std::mt19937& random) {
  using Columns = std::vector<RandomColumn>;
  using Values = std::vector<nlohmann::json>;
  const auto pick = [&](const auto& list) { return list[random() % list.size()]; };
  const auto [source, target] =
      pick(std::vector<std::pair<const char*, const char*>>{{"source", "target"},
                                                            {"SRC", "DST"},
                                                            {"from_id", "to_id"},
                                                            {"FromNodeId", "ToNodeId"},
                                                            {"payer", "payee"},
                                                            {"src_ip", "dst_ip"},
                                                            {"node1", "node2"},
                                                            {"~from", "~to"}});
  const Values ids =
      pick(std::vector<Values>{{1, 2, 30}, {1.0, 2.0, 30.0}, {" elk", "yak ", "o x"}});
  Columns columns = {{source, ids}, {target, ids}, {"weight", {1, 0.5}}};
  const Columns times = pick(std::vector<Columns>{
      {{"ts", {1560418500, 1560418501}}},
      {{"Created_At", {1560418500000, 1560504900000}}},
      {{"timestamp", {"2019-06-13T11:35:00+02:00", "2019/06/14 09:35"}}},
      {{"date", {"2019-06-13", "2019-06-14"}}, {"time", {"09:35:00", "18:00"}}}});
  columns.insert(columns.end(), times.begin(), times.end());
  columns.push_back(pick(Columns{{"Action", {"insert", "DELETE"}},
                                 {"op", {"add", "remove"}},
                                 {"action", {"view", "buy"}},
                                 {"__op", {"c", "d"}},
                                 {"__deleted", {true, false}}}));
  std::ranges::shuffle(columns, random);
  return columns;
}

TEST(JsonKeys, RandomTablesGiveTheChangesThatTheirFilesGive) {
  const TempDir dir;
  for (int seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    const std::vector<RandomColumn> columns = RandomColumns(random);
    std::string csv;
    for (const RandomColumn& column : columns) csv += column.name + ',';
    std::string from_messages;
    for (int row = 0; row < 6; ++row) {
      csv.back() = '\n';
      nlohmann::json message;
      for (const auto& [name, values] : columns) {
        const nlohmann::json& value = message[name] = values[random() % values.size()];
        csv += (value.is_string() ? value.get<std::string>() : value.dump()) + ',';
      }
      from_messages += TimedMeaning(message.dump());
    }
    csv.pop_back();
    ChangeRecorder from_file;
    ASSERT_OK(ReadEdges(dir.Write("edges", csv), {.time_use = TimeUse::kWindow}, from_file));
    EXPECT_EQ(from_messages, from_file.text) << csv;
  }
}

TEST(JsonKeys, MessageThatCouldBeReadInTwoWaysIsMalformed) {
  for (const char* json :
       {R"({"from_bank": 1, "to_bank": 2, "from_account": 3, "to_account": 4})",
        R"({"user_id": 1, "item_id": 2})", R"({"start": 1560418500, "end": 1560418501})"}) {
    EXPECT_THAT(Meaning(json), HasSubstr("--kafka-id-fields")) << json;
  }
  EXPECT_THAT(Meaning(R"({"from": 1, "to": 2, "op": "D"})"), HasSubstr("--kafka-delete-on"));
}

TEST(JsonKeys, FlagsNameTheTimeAndTheAction) {
  const char* json =
      R"({"from": 1, "to": 2, "ts": 1560418500, "seen": 1560418501, "state": "Off"})";
  EXPECT_EQ(TimedMeaning(json), "+1|2@1560418500 ");
  EXPECT_EQ(TimedMeaning(json, {.time = "seen"}), "+1|2@1560418501 ");
  EXPECT_EQ(TimedMeaning(json, {.time = "none"}), "+1|2@0 ");
  EXPECT_THAT(TimedMeaning(json, {.time = "sean"}), HasSubstr("there is no key sean"));
  const MessageFields soft = {.action = "state", .delete_on = {"off"}};
  EXPECT_EQ(Meaning(json, soft), "-1|2");
  EXPECT_EQ(Meaning(R"({"from": 1, "to": 2, "state": "delete"})", soft), "+1|2");
  EXPECT_EQ(Meaning(R"({"from": 1, "to": 2, "state": "on", "__deleted": "true"})", soft), "-1|2");
  EXPECT_EQ(Meaning(Envelope("u", R"({"from": 1, "to": 2})", json), soft), "-1|2");
}

TEST(JsonKeys, FlagsAreStoredAndOneThatIsLeftOutIsKept) {
  const MessageFields stored = {{"fan", "star"}, "", "state", {"off", "gone"}};
  EXPECT_EQ(MessageFields::Decode(stored.Encode()), stored);
  EXPECT_EQ(MessageFields::Decode("fan,star"), (MessageFields{{"fan", "star"}}));
  EXPECT_EQ(MessageFields{.time = "seen"}.Over(stored).Flags(),
            "--kafka-id-fields fan,star --kafka-time-field seen --kafka-action-field state "
            "--kafka-delete-on off,gone");
}

}  // namespace
}  // namespace twohop
