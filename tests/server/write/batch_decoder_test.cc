#include "server/write/batch_decoder.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>

#include "tests/server/stored_graph.h"

namespace twohop {
namespace {

using namespace std::string_literals;  // NOLINT(google-build-using-namespace)

std::string Wire(const std::string& edges) {
  v1::InsertRequest request;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(edges, request.mutable_edges()));
  return request.SerializeAsString();
}

testing::AssertionResult DecodesTo(const std::string& wire, const TextEdges& edges) {
  const absl::StatusOr<EdgeBatch> batch = DecodeBatch(wire, 10);
  if (!batch.ok()) return testing::AssertionFailure() << batch.status();
  const auto graph = NewGraph({.directed = true, .phi = 0});
  EXPECT_OK(graph->Apply(*batch));
  return IsSettledCopyOf(*graph, Model(true, edges));
}

testing::AssertionResult IsInvalid(const std::string& wire, const std::string& why) {
  return Fails(DecodeBatch(wire, 10), absl::StatusCode::kInvalidArgument, why);
}

TEST(BatchDecoder, ReadsEachColumnAsTextOrAsNumbers) {
  EXPECT_TRUE(
      DecodesTo(Wire("sources: ['a', '7'] target_numbers: [7, 8]"), {{"a", "7"}, {"7", "8"}}));
  EXPECT_TRUE(DecodesTo(Wire("source_numbers: 18446744073709551615 targets: 'é'"),
                        {{"18446744073709551615", "é"}}));
  EXPECT_TRUE(DecodesTo("", {}));
}

TEST(BatchDecoder, ReadsOtherEncodingsOfTheSameMessage) {
  EXPECT_TRUE(DecodesTo(Wire("sources: 'a'") + Wire("targets: 'b'"), {{"a", "b"}}));
  const std::string unpacked = "\x0a\x12\x19\1\0\0\0\0\0\0\0\x21\2\0\0\0\0\0\0\0"s;
  EXPECT_TRUE(DecodesTo(unpacked, {{"1", "2"}}));
}

TEST(BatchDecoder, NamesWhatIsWrong) {
  EXPECT_TRUE(
      IsInvalid(Wire("sources: ['a', 'b'] targets: ['c', '']"), "edge 2: target id is empty"));
  EXPECT_TRUE(IsInvalid(Wire("sources: ['a', 'b'] targets: 'c'"), "2 sources and 1 targets"));
  EXPECT_TRUE(
      IsInvalid(Wire("sources: 'a' source_numbers: 1 targets: ['b', 'c']"), "both sources and"));
  EXPECT_TRUE(IsInvalid("\x0a\x06\x0a\x01\xff\x12\x01z", "edge 1: source id is not UTF-8"));
  EXPECT_TRUE(IsInvalid("\x1a\x00"s, "does not know field 3 of the request"));
  EXPECT_TRUE(IsInvalid("\x0a\x02\x28\x01", "does not know field 5 of EdgeBatch"));
  EXPECT_TRUE(IsInvalid("\x0a\x7f", "cannot be parsed"));
  EXPECT_TRUE(IsInvalid("\x0a\x03\x1a\x01x", "cannot be parsed"));
}

TEST(BatchDecoder, ReadsWhetherToDeleteAllAndMeasuresWithoutDecoding) {
  const std::string request =
      Wire("sources: ['ab', 'c', 'd'] target_numbers: [1, 2, 3]") + "\x12\x03\1\2\1";
  EXPECT_TRUE(DecodeBatch(request + "\x18\1", 3)->deletes_all());
  EXPECT_FALSE(DecodeBatch(request + "\x18\1\x18\0"s, 3)->deletes_all());
  EXPECT_THAT(MeasureBatch(request, 3).value(), testing::FieldsAre(request.size(), 3, 2, 0, 3, 4));
  EXPECT_TRUE(Fails(MeasureBatch(request, 2), absl::StatusCode::kResourceExhausted, "2 edges"));
}

TEST(BatchDecoder, ReadsActionsPackedOrNotAndRefusesThoseThatMakeNoSense) {
  const std::string edges = Wire("sources: ['a', 'a', '7', 'a'] targets: ['b', '7', '7', 'b']");
  const TextEdges left = {{"a", "a"}, {"b", "b"}};
  EXPECT_TRUE(DecodesTo(edges + "\x12\x04\1\1\3\2", left));
  EXPECT_TRUE(DecodesTo("\x10\1\x10\1" + edges + "\x10\3\x10\2", left));
  EXPECT_TRUE(IsInvalid(edges + "\x12\x01\1", "4 edges and 1 actions"));
  EXPECT_TRUE(
      IsInvalid(edges + "\x12\x04\1\1\1\0"s, "edge 4: this daemon does not know its action"));
  EXPECT_TRUE(
      IsInvalid(edges + "\x12\x05\1\x82\2\1\1", "edge 2: this daemon does not know its action"));
  EXPECT_TRUE(IsInvalid(edges + "\x12\x04\3\1\1\1", "edge 1: to delete a vertex, give it as both"));
}

}  // namespace
}  // namespace twohop
