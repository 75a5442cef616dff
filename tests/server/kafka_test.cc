// The parts of following a topic that need no broker. tests/kafka has the rest.

#include <absl/strings/escaping.h>
#include <gmock/gmock.h>

#include "server/kafka/merger.h"
#include "server/kafka/split_request.h"
#include "server/kafka/topic_place.h"
#include "server/write/batch_decoder.h"
#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

std::string Meaning(std::string_view value, int partition = 0) {
  const TopicMessage::Content content = TopicMessage::Decode(partition, value);
  if (const auto* fault = std::get_if<absl::Status>(&content)) return std::string(fault->message());
  if (const auto* batch = std::get_if<EdgeBatch>(&content))
    return "batch of " + std::to_string(batch->size());
  const auto& change = std::get<LoneChange>(content);
  return "+-x"[static_cast<int>(change.kind)] + change.source + "|" + change.target;
}

TEST(TopicMessages, OfOneEdgeAreReadInTheUsualForms) {
  for (const char* value :
       {"a b", " a  b \r\n", "a,b", "a, b, 0.5", "a\tb\tany text", "a b 3 1700000000",
        "\357\273\277a,b", R"( {"source":"a","target":"b","weight":[1]})",
        R"({"src":"a","dst":"b"})", R"({"from":"a","to":"b","action":"insert"})"}) {
    EXPECT_EQ(Meaning(value), "+a|b") << value;
  }
  EXPECT_EQ(Meaning("Ada King,Grace Hopper"), "+Ada King|Grace Hopper");
  EXPECT_EQ(Meaning("King, Ada\t007"), "+King, Ada|007");
  EXPECT_EQ(Meaning(R"({"source":18446744073709551615,"target":-1})"), "+18446744073709551615|-1");
  EXPECT_EQ(Meaning(R"({"source":"a","target":"b","action":"delete"})"), "-a|b");
  EXPECT_EQ(Meaning(R"({"vertex":"a","action":"delete_vertex"})"), "xa|a");
  EXPECT_EQ(Meaning(RequestOf(SmallBatches(1, 9)[0])), "batch of 10");
}

TEST(TopicMessages, ThatCouldBeMisreadAreMalformed) {
  for (const auto& [value, why] :
       {std::pair("", "two ids"),
        {"a", "two ids"},
        {"a,", "target: id is empty"},
        {"Ada King Grace", "only numbers may follow"},
        {"a,likes,b", "only numbers may follow"},
        {"a b\nc d", "one line"},
        {R"("a,b",c)", "quotes"},
        {"[1, 2]", "arrays"},
        {"a \xff", "not UTF-8"},
        {R"({"source":1.0,"target":2})", "source is neither"},
        {R"({"source":null,"target":2})", "source is neither"},
        {R"({"source":"a"})", "no key target"},
        {R"({"source":"a","target":"b")", "not one JSON object"},
        {R"({"source":"a","target":"b","action":"remove"})", "action must be"},
        {"\x0a\x7f", "cannot be parsed"}}) {
    EXPECT_THAT(Meaning(value), testing::HasSubstr(why)) << value;
  }
  EXPECT_THAT(Meaning(RequestOf(Changes{{Change::kDelete, "a", "b"}}), 1),
              testing::HasSubstr("partition 0"));
}

// Each partition's messages: 'i' for an insertion, 'd' for a deletion, or the offset that a fence
// names.
using Script = std::vector<std::vector<int>>;

Script RandomScript(std::mt19937_64& random) {
  Script script(1 + random() % 4);
  for (int step = 0; step < 60; ++step) {
    const size_t partition = random() % script.size();
    const bool special = random() % 3 == 0 && !script[0].empty();
    script[partition].push_back('i');
    if (special)
      script[partition].back() =
          partition == 0 ? 'd' : static_cast<int>(random() % script[0].size());
  }
  for (std::vector<int>& other : std::span(script).subspan(1))
    other.push_back(static_cast<int>(script[0].size()) - 1);
  return script;
}

// For each partition's messages, how many deletions were applied before them.
Script MergeAsTheyArrive(const Script& script, std::mt19937_64& random) {
  Merger merger(script.size(), 0);
  Script epochs(script.size());
  int deletions = 0;
  for (int step = 0; step < 20'000; ++step) {
    const auto partition = static_cast<int>(random() % script.size());
    const size_t offset = epochs[partition].size();
    if (!merger.head(partition) && offset < script[partition].size() &&
        random() % (1 + 4 * partition) == 0) {
      const int kind = script[partition][offset];
      TopicMessage& message = merger.head(partition).emplace(
          TopicMessage{.offset = static_cast<int64_t>(offset), .content = Fence{kind}});
      if (kind >= 'd')
        message.content =
            LoneChange{kind == 'd' ? LoneChange::Kind::kDelete : LoneChange::Kind::kInsert};
    }
    if (const std::optional<TopicMessage> taken = merger.Take(partition)) {
      epochs[partition].push_back(std::holds_alternative<Fence>(taken->content) ? -1 : deletions);
      deletions += taken->Deletes() ? 1 : 0;
    }
  }
  return epochs;
}

TEST(Merger, PutsEachInsertionAfterJustTheDeletionsThatItsFencesNameHoweverTheyArrive) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const Script script = RandomScript(random);
    Script expected(script.size());
    for (size_t partition = 0; partition < script.size(); ++partition) {
      int passed = 0;  // Messages of partition 0.
      for (const int kind : script[partition]) {
        expected[partition].push_back(
            kind < 'd'
                ? -1
                : static_cast<int>(std::count(script[0].begin(), script[0].begin() + passed, 'd')));
        if (partition == 0 || kind < 'd')
          passed = partition == 0 ? passed + 1 : std::max(passed, kind + 1);
      }
    }
    EXPECT_EQ(MergeAsTheyArrive(script, random), expected);
  }
}

TEST(SplitRequest, KeepsTheChangesAndTheirOrderWithinTheLimit) {
  const Changes changes = MessyChanges(200, 2000, 1);
  const auto graph = NewGraph({});
  const std::vector<std::string> parts = SplitRequest(RequestOf(changes), 1000).value();
  for (const std::string& part : parts) {
    EXPECT_LE(part.size(), 1000);
    ASSERT_OK(graph->Apply(DecodeBatch(part, SIZE_MAX).value()));
  }
  EXPECT_LT(parts.size(), RequestOf(changes).size() / 700);
  EXPECT_EQ(graph->Stats().edge_counts, Survivors(false, changes).counts());
  EXPECT_EQ(Meaning(SplitRequest("", 1000)->at(0)), "batch of 0");
}

// Snapshots hold these bytes, so every later release must read them.
TEST(TopicPlace, HasAFixedForm) {
  const TopicPlace place{"t", {{}, {.next = 7, .last = Landmark{5, 0x1122}}}};
  const std::string bytes = absl::HexStringToBytes(
      "010074"
      "0000000000000000ffffffffffffffff0000000000000000"
      "070000000000000005000000000000002211000000000000");
  EXPECT_EQ(place.Encode(), bytes);
  EXPECT_EQ(TopicPlace::Decode(bytes).value(), place);
  EXPECT_TRUE(absl::IsDataLoss(TopicPlace::Decode(bytes.substr(0, 40)).status()));
}

}  // namespace
}  // namespace twohop
