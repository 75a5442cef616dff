#include "server/kafka/topic_message.h"

#include <gmock/gmock.h>

#include "tests/server/kafka/meaning.h"
#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

using testing::HasSubstr;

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
        {R"({"source":1.5,"target":2})", "source is neither"},
        {R"({"source":null,"target":2})", "source is neither"},
        {R"({"source":"a"})", "no two keys are known"},
        {R"({"source":"a","target":"b")", "not one JSON object"},
        {R"({"source":"a","target":""})", "target: id is empty"},
        {R"({"source":"a","target":"b","__deleted":"maybe"})", "neither true nor false"},
        {R"({"p":"a","q":"b"})", "--kafka-id-fields"},
        {"\x0a\x7f", "cannot be parsed"}}) {
    EXPECT_THAT(Meaning(value), testing::AllOf(testing::StartsWith("skip"), HasSubstr(why)))
        << value;
  }
  EXPECT_THAT(Meaning({"\0\0\0\0\7avro", 9}), HasSubstr("schema registry"));
}

TEST(TopicMessages, ObeyChangeWordsAndTakeAnyOtherWordForAnAttribute) {
  const auto with = [](const std::string& more) {
    return Meaning(R"({"src":5,"dst":6,)" + more + "}");
  };
  for (const char* more :
       {R"("__deleted":"true")", R"("__deleted":true)", R"("op":"d")", R"("__op":"d")",
        R"("op":"DELETE")", R"("action":"remove")", R"("action":"click","__deleted":"true")",
        R"("action":"delete_vertex","__op":"d")"}) {
    EXPECT_EQ(with(more), "-5|6") << more;
  }
  for (const char* more :
       {R"("__deleted":"false")", R"("action":"remove","__deleted":"false")",
        R"("op":"d","__op":"c")", R"("__deleted":null)", R"("op":"c")", R"("op":"r")",
        R"("__op":"u")", R"("action":"click")", R"("action":3)", R"("op":"transfer")",
        R"("schema":1,"payload":{"src":1,"dst":2})", R"("op":"c","after":{"src":1,"dst":2})"}) {
    EXPECT_EQ(with(more), "+5|6") << more;
  }
}

TEST(TopicMessages, OfChangeCaptureAreReadWithAndWithoutTheWrapper) {
  const std::string row = R"({"id":1,"src":5,"dst":6,"action":"delete"})";
  const std::string moved = R"({"id":1,"src":5,"dst":7})";
  for (const auto& [value, meaning] :
       {std::pair(Envelope("c", "null", row), "+5|6"),
        {Envelope("r", "null", row), "+5|6"},
        {Envelope("u", "null", row), "+5|6"},
        {Envelope("u", row, row), "+5|6"},
        {Envelope("u", row, moved), "-5|6+5|7"},
        {Envelope("u", row, R"({"id":1,"src":5,"dst":null})"), "-5|6"},
        {Envelope("d", row, "null"), "-5|6"},
        {R"({"source":{"table":"follows"},"op":"t"})", "truncate follows"},
        {R"({"source":{"table":""},"op":"m","message":{"prefix":"p"}})", "nothing"},
        {R"({"src":5,"dst":6,"__deleted":"true"})", "-5|6"},
        {"null", "nothing"}}) {
    EXPECT_EQ(Meaning(value), meaning) << value;
    EXPECT_EQ(Meaning(Wrapped(value)), meaning) << value;
  }
  EXPECT_THAT(Meaning(Envelope("c", "null", "null")), HasSubstr("skip: after: no two keys"));
  EXPECT_THAT(Meaning(Envelope("x", row, row)), HasSubstr("skip: op is not"));
  EXPECT_THAT(Meaning(Wrapped("[]")), HasSubstr("skip: payload: no two keys"));
}

TEST(TopicMessages, TakeTheirIdsOnlyFromTheNamedFieldsIfThereAreAny) {
  const MessageFields fields = {MessageFields::ParseIds("fan, star").value()};
  const std::string row = R"({"source":"web","to":"x","fan":5,"star":"ada"})";
  EXPECT_EQ(Meaning(row, fields), "+5|ada");
  EXPECT_EQ(Meaning(Wrapped(Envelope("d", row, "null")), fields), "-5|ada");
  EXPECT_EQ(Meaning(R"({"source":"a","target":"b"})", fields), "skip: there is no key fan");
  for (const char* bad : {"", "a", "a,", " ,b", "a,a", "a,b,c"})
    EXPECT_FALSE(MessageFields::ParseIds(bad).ok()) << bad;
}

TEST(TopicMessages, ThatALaterVersionWouldApplyStopTheDaemon) {
  const std::string batch = RequestOf(Changes{{Change::kInsert, "a", "b"}});
  const std::string field_99 = "\x98\x06\x01";
  for (const int64_t version : {1, 2})
    EXPECT_THAT(Meaning(batch + field_99, {}, version), testing::ContainsRegex("^stop.*field 99"));
  EXPECT_THAT(Meaning(batch, {}, kMessageVersion + 1), HasSubstr("stop: it is of version 4"));
  EXPECT_THAT(Meaning(std::string("\x0a\x00", 2) + field_99, {}, 2), testing::StartsWith("stop"));
}

TEST(TopicMessages, OfOtherProgramsProtobufNeitherClearTheGraphNorStopTheDaemon) {
  const std::string batch = RequestOf(Changes{{Change::kInsert, "a", "b"}});
  for (const std::string& value : {std::string("\x18\xc8\x01"), {"\x18\x01"}, batch + "\x18\x01"}) {
    EXPECT_THAT(Meaning(value), HasSubstr("skip: only a daemon's batch may set delete_all"));
    for (const int64_t version : {1, 2}) EXPECT_EQ(Meaning(value, {}, version), "delete all");
  }
  EXPECT_THAT(Meaning(batch + "\x98\x06\x01"), testing::ContainsRegex("^skip.*field 99"));
}

TEST(TopicMessages, BeyondTheFixedBoundsAreMalformedUnlessADaemonWroteThem) {
  const auto with = [](const std::string& more) {
    return R"({"src":5,"x":)" + more + R"(,"dst":6})";
  };
  const auto nested = [](size_t depth) {
    return std::string(depth, '[') + std::string(depth, ']');
  };
  EXPECT_EQ(Meaning(with(nested(99))), "+5|6");
  EXPECT_EQ(Meaning(with(nested(100))), "skip: its JSON is nested more than 100 deep");
  std::string padded = with(R"("\"\n")");
  padded.resize(kMaxValueBytes, '\n');
  EXPECT_EQ(Meaning(padded), "+5|6");
  EXPECT_EQ(Meaning(padded + " "), "skip: its value is larger than 4 MiB");
  EXPECT_THAT(Meaning(with("\"\n\"") + std::string(1 << 20, ' ')), HasSubstr("not one JSON"));
  EXPECT_THAT(Meaning(R"({"dst":6,"src":")" + std::string(5000, 'a') + "\"}"),
              HasSubstr("skip: src: id"));

  // Protobuf joins requests that follow each other.
  const std::string edge = RequestOf(Changes{{Change::kInsert, "a", "b"}});
  std::string batch;
  for (int i = 0; i < 600'000; ++i) batch += edge;
  EXPECT_THAT(Meaning(batch), HasSubstr("larger than 4 MiB"));
  EXPECT_THAT(Meaning(batch.substr(0, 300'000 * edge.size())), HasSubstr("more than 262144 edges"));
  EXPECT_EQ(Meaning(batch, {}, 1), "batch of 600000");
}

TEST(TopicMessages, AreReadWhateverTheyHoldBesideTheirIds) {
  std::string columns;
  for (int i = 0; i < 5000; ++i)
    columns += R"({"type":"bytes","name":"n","field":"c)" + std::to_string(i) + R"("},)";
  EXPECT_EQ(Meaning(Wrapped(R"({"x":{"src":1},"src":"a","y":[{"dst":2}],"dst":"b"})",
                            columns + "[{}],7")),
            "+a|b");
  std::string wide_row = "{";
  for (int i = 0; i < 20'000; ++i) wide_row += "\"c" + std::to_string(i) + "\":0,";
  EXPECT_EQ(Meaning(wide_row + R"("src":"a","dst":"b"})"), "+a|b");
  EXPECT_THAT(Meaning(R"({"src":[5],"dst":6})"), HasSubstr("src is neither"));
  EXPECT_THAT(Meaning(R"({"op":"t","source":[]})"), testing::StartsWith("skip"));
}

}  // namespace
}  // namespace twohop
