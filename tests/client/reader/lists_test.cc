#include <string>
#include <tuple>
#include <utility>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

TEST(DimacsTest, EdgesArcsAndBarePairsAreRead) {
  for (const char* text : {"c a path\nc\np edge 3 2\nn 1 5\ne 1 2\ne 2 3\n", "p tw 3 2\n1 2\n2 3\n",
                           "3\n3 2\ne 1 2\ne 2 3\n", "p col 3 4\ne 1 2\ne 2 3\n"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(text), {{"1", "2"}, {"2", "3"}})) << text;
  }
  EXPECT_TRUE(GivesQuietly(ReadBytes("p sp 2 1\na 2 1 9\n", {.directed = true}), {{"2", "1"}}));
  EXPECT_TRUE(
      Gives(ReadBytes("p edge 2 1\ne 2 1\n", {.directed = true}), {{"2", "1"}, {"1", "2"}}));
}

TEST(DimacsTest, FileThatIsCutShortIsRefused) {
  EXPECT_TRUE(Refuses(ReadBytes("p edge 4 3\ne 1 2\n"), "declares 3 edges, but the file holds 1"));
  EXPECT_TRUE(Refuses(ReadBytes("p edge 4 2\ne 1 2\ne 3"), "edges:3: expected an edge"));
}

TEST(MetisTest, EachEdgeIsSentOnceWithoutItsWeights) {
  for (const char* text : {"% a path\n4 2\n3\n\n1 4\n3\n", "4 2 1\n3 0.5\n\n1 0.5 4 8\n3 8\n",
                           "4 2 011 2\n7 7 3 9\n7 7\n7 7 1 9 4 8\n% note\n7 7 3 8"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(text), {{"1", "3"}, {"3", "4"}})) << text;
  }
}

TEST(MetisTest, IsToldFromItsStartAloneAndCheckedToItsEnd) {
  std::string ring = "500 500\n";
  for (int i = 0; i < 500; ++i) {
    ring += std::to_string((i + 499) % 500 + 1) + ' ' + std::to_string((i + 1) % 500 + 1) + '\n';
  }
  EXPECT_EQ(ReadBytes(ring).edges.size(), 500);
  EXPECT_EQ(ReadBytes(ring, WithColumns("1", "2")).edges.size(), 501);
  EXPECT_TRUE(Refuses(ReadBytes(ring.substr(0, ring.size() - 6)), "only one of their ends"));
  EXPECT_TRUE(
      Refuses(ReadBytes(ring + "1 2\n"), "edges:502: expected the neighbours of vertex 501"));
}

TEST(MetisTest, MayHaveFewNeighboursThatAreAllFarAway) {
  // Vertex u of the first 300 is joined to u + 300, and if it is odd to u + 301 too.
  std::string text = "600 450\n";
  for (int u = 1; u <= 600; ++u) {
    const int step = u <= 300 ? 1 : -1;
    text += std::to_string(u + 300 * step);
    if (u % 2 == (u <= 300 ? 1 : 0)) text += ' ' + std::to_string(u + 301 * step);
    text += '\n';
  }
  EXPECT_TRUE(Refuses(ReadBytes(text), "--form metis"));
  const Reading reading = ReadBytes(text, {.form = RowForm::kMetis});
  ASSERT_TRUE(reading.summary.ok()) << reading;
  EXPECT_EQ(reading.edges.size(), 450);
  EXPECT_EQ(reading.edges[1], IdPairs::value_type("1", "302"));
}

TEST(MetisTest, EdgesOfWhichSomeHaveAWeightAreNoMesh) {
  std::string text = "9000 5000\n";
  for (int i = 0; i < 200; ++i) text += i % 2 == 0 ? "500 600\n" : "500 700 800\n";
  const Reading reading = ReadBytes(text);
  EXPECT_TRUE(Refuses(reading, "--columns 1,2 if each is one edge"));
  EXPECT_THAT(reading.edges, testing::IsEmpty());
}

TEST(AdjacencyTest, NetworkxsListWithSpacesInItsIdsIsToldFromItsMultilineList) {
  const std::string stamp = "#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n";
  EXPECT_TRUE(Refuses(ReadBytes(stamp + "a 1\nb {}\nb 0\n"), "multiline"));
  const std::string towns = stamp + "New York,Boston,Salem\nNew Haven,Boston\nBoston\nSalem\n";
  EXPECT_TRUE(Refuses(ReadBytes(towns), "pass --form adjacency"));
  EXPECT_TRUE(Gives(ReadBytes(towns, {.form = RowForm::kAdjacency}),
                    {{"New York", "Boston"}, {"New York", "Salem"}, {"New Haven", "Boston"}}));
}

TEST(AdjacencyTest, RowsOfManyLengthsAreLists) {
  const IdPairs numbers = {{"0", "1"}, {"0", "2"}, {"0", "3"}, {"1", "2"}};
  for (const char* text : {"0 1 2 3\n1 2\n2\n3\n", "0: 1, 2, 3\n1: 2\n", "0\t1,2,3\n1\t2\n2\n",
                           "#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1 2 3\n1 2\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), numbers, "a vertex and its neighbours")) << text;
  }
  EXPECT_TRUE(Gives(ReadBytes("ox elk gnu\nelk yak\ngnu yak ram ewe\n"), {{"ox", "elk"},
                                                                          {"ox", "gnu"},
                                                                          {"elk", "yak"},
                                                                          {"gnu", "yak"},
                                                                          {"gnu", "ram"},
                                                                          {"gnu", "ewe"}}));
}

TEST(AdjacencyTest, RowsThatCouldBeEitherNeedAnOption) {
  const char* text = "1 2 3\n2 3\n3 1\n";
  EXPECT_TRUE(Refuses(ReadBytes(text),
                      "--form adjacency if each is a vertex and its neighbours, or --columns 1,2"));
  EXPECT_EQ(ReadBytes(text, {.form = RowForm::kAdjacency}).edges.size(), 4);
  EXPECT_EQ(ReadBytes(text, {.form = RowForm::kTable}).edges.size(), 3);
  EXPECT_TRUE(Refuses(ReadBytes("name: My graph\nsize: 3\n"), "--form adjacency"));
  EXPECT_TRUE(Refuses(ReadBytes("a,b\nb,c,d\nc,d\n"), "--form adjacency"));
  EXPECT_TRUE(GivesQuietly(ReadBytes("a,b\nb,\"c, d\",e\n", {.form = RowForm::kAdjacency}),
                           {{"a", "b"}, {"b", "c, d"}, {"b", "e"}}));
}

}  // namespace
}  // namespace twohop
