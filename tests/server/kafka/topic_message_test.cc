#include "server/kafka/topic_message.h"

#include <gmock/gmock.h>

#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

std::string Meaning(std::string_view value, int partition = 0) {
  const TopicMessage::Content content = TopicMessage::Decode(partition, value);
  if (const auto* fault = std::get_if<absl::Status>(&content)) return std::string(fault->message());
  if (const auto* batch = std::get_if<EdgeBatch>(&content))
    return "batch of " + std::to_string(batch->size());
  const auto& change = std::get<SingleChange>(content);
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

}  // namespace
}  // namespace twohop
