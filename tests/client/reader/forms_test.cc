#include <string>
#include <utility>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

TEST(MatrixMarketTest, SizeLineIsNoEdge) {
  for (const std::string mark : {"%%", "%"}) {
    EXPECT_TRUE(GivesQuietly(
        ReadBytes(mark +
                  "MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 .5\n3 1 1\n"),
        {{"2", "1"}, {"3", "1"}}));
  }
}

TEST(MatrixMarketTest, EntriesMustAgreeWithTheSizeLine) {
  const std::string banner = "%%MatrixMarket matrix coordinate pattern general\n";
  EXPECT_TRUE(
      Refuses(ReadBytes(banner + "3 3 2\n2 1\n"), "declares 2 edges, but the file holds 1"));
  EXPECT_TRUE(Refuses(ReadBytes(banner + "3 3 1\n4 1\n"), "edges:3: expected a row from 1 to 3"));
  EXPECT_TRUE(Refuses(ReadBytes(banner + "2 1\n"), "size line"));
}

TEST(PajekTest, IdsAreLabelsOrElseNumbers) {
  EXPECT_TRUE(GivesQuietly(
      ReadBytes(
          "*Network n\n*Vertices 4\n 1 \"Ann Lee\" 0.1 0.2\n2 Bob\n*Arcs\n*Edges\n1 2 1.5\n2 3\n"),
      {{"Ann Lee", "Bob"}, {"Bob", "3"}}));
}

TEST(PajekTest, ListsGiveAnEdgeForEachNeighbour) {
  EXPECT_TRUE(Gives(ReadBytes("*vertices 4\n*arcslist\n1 2 3\n4\n*edgeslist\n2 3 4\n"),
                    {{"1", "2"}, {"1", "3"}, {"2", "3"}, {"2", "4"}}));
}

TEST(PajekTest, VerticesThatShareALabelStayApart) {
  EXPECT_TRUE(Gives(ReadBytes("*Vertices 3\n1 a\n2 a\n3 b\n*Edges\n1 3\n2 3\n"),
                    {{"a", "b"}, {"a#2", "b"}}, "share a label"));
}

TEST(PajekTest, PartitionsOfAProjectAreNoEdges) {
  EXPECT_TRUE(Gives(ReadBytes("*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1\n"),
                    {{"1", "2"}}));
}

TEST(PajekTest, UndeclaredVertexIsRefused) {
  EXPECT_TRUE(Refuses(ReadBytes("*Vertices 2\n*Edges\n1 3\n"), "edges:3: expected the numbers"));
}

TEST(JsonLinesTest, KeysMayComeInAnyOrderAmongOthers) {
  EXPECT_TRUE(GivesQuietly(ReadBytes(R"({"meta": {"source": "x"}, "target": "b", "source": "\u00e9"}
      {"source": "c", "w": NaN, "target": "NaN",},)"),
                           {{"é", "b"}, {"c", "NaN"}}));
}

TEST(JsonLinesTest, NumbersKeepTheirSpellingButForAFractionOfZero) {
  EXPECT_TRUE(Gives(ReadBytes("[7.0, 1e3]\n[-0, 123456789012345678901234567890]\n"),
                    {{"7", "1e3"}, {"-0", "123456789012345678901234567890"}}));
}

TEST(JsonLinesTest, ArrayOfKnownNamesIsAHeader) {
  EXPECT_TRUE(Gives(ReadBytes("[\"to\", \"from\"]\n[1, 2]\n"), {{"2", "1"}}));
}

TEST(JsonLinesTest, UnknownKeysNeedTheColumnsOption) {
  const char* text = R"({"x": 1, "y": 2, "z": 3})";
  EXPECT_TRUE(Refuses(ReadBytes(text), "pass --columns"));
  EXPECT_TRUE(Gives(ReadBytes(text, WithColumns("z", "x")), {{"3", "1"}}));
}

TEST(JsonLinesTest, RecordWithoutTwoIdsIsABadLine) {
  for (const auto& [line, cause] :
       {std::pair(R"({"from": 1})", "'to' is missing"),
        {R"({"from": 1, "to": true})", "'to' holds neither a string nor a number"},
        {R"({"from": 1, "to": 2, "to": 3})", "'to' is repeated"},
        {R"({"from": 1, "to")", "expected a JSON object"},
        {"[1, 2]", "the file mixes"}}) {
    EXPECT_TRUE(Refuses(ReadBytes(std::string("{\"from\": 1, \"to\": 2}\n") + line),
                        std::string("edges:2: ") + cause));
  }
}

TEST(JsonLinesTest, FlatAndNestedRecordsAreHeldToOneGrammar) {
  const std::string first = "[1, 2]\n";
  for (const char* value : {"01", "1.", "-", ".5", "tru", "nul", "\"a\tb\"", "\"a", "3 4", "Nan"}) {
    for (const char* rest : {"]", ", {}]"}) {
      EXPECT_TRUE(Refuses(ReadBytes(first + "[1, 2, " + value + rest), "edges:2: expected a JSON"))
          << value << rest;
    }
  }
  EXPECT_TRUE(Gives(ReadBytes(first + R"(["a\"b", "\\", -Infinity, Infinity])"),
                    {{"1", "2"}, {"a\"b", "\\"}}));
}

TEST(JsonLinesTest, DamagedFirstLineCanBeSkipped) {
  EXPECT_TRUE(
      Gives(ReadBytes("{\"from\": 1, \"to\n{\"from\": 3, \"to\": 4}", {.skip_bad_lines = true}),
            {{"3", "4"}}, "edges:1: skipped"));
}

TEST(JsonLinesTest, IdsInBracketsAreNotJson) {
  EXPECT_TRUE(Gives(ReadBytes("{0A-1},{0A-2}\n"), {{"{0A-1}", "{0A-2}"}}));
  EXPECT_TRUE(Gives(ReadBytes("[bot] ann\n"), {{"[bot]", "ann"}}));
}

TEST(ForeignFormsTest, AreRefusedByNameEvenWhenSkippingBadLines) {
  for (const auto& [text, name] : {
           std::pair("<!DOCTYPE html>\n", "HTML"),
           {"<?xml version=\"1.0\"?>\n<svg>\n", "XML whose root is 'svg'"},
           {"version https://git-lfs.github.com/spec/v1\nsize 7\n", "run 'git lfs pull'"},
           {"digraph G {\n a -> b\n}\n", "DOT"},
           {"graph G {\n a -- b\n}\n", "DOT"},
           {"c note\np cnf 2 1\n1 2 0\n", "clauses"},
           {"<a> <knows> <b> .\n", "N-Triples"},
           {"0,1,1\n1,0,0\n1,0,0\n", "adjacency matrix"},
           {"%%MatrixMarket matrix array real general\n2 2\n", "dense Matrix Market"},
           {"*Vertices 2\n*Matrix\n0 1\n1 0\n", "*Matrix"},
       }) {
    const Reading reading = ReadBytes(text, {.skip_bad_lines = true});
    EXPECT_TRUE(Refuses(reading, name)) << text;
    EXPECT_THAT(reading.edges, testing::IsEmpty()) << text;
  }
}

TEST(ForeignFormsTest, KeywordsMayBeIds) {
  EXPECT_TRUE(Gives(ReadBytes("graph theory\n"), {{"graph", "theory"}}));
  EXPECT_TRUE(Gives(ReadBytes("c d\np q\n"), {{"c", "d"}, {"p", "q"}}));
}

}  // namespace
}  // namespace twohop
