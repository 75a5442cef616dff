#include <string>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

TEST(MeaningTest, IdsAreNeverRetyped) {
  EXPECT_TRUE(Gives(ReadBytes("007 7\n7.0 65e1337962\n"), {{"007", "7"}, {"7.0", "65e1337962"}}));
}

TEST(MeaningTest, SelfLoopsAndRepeatsAreSentAsTheyAre) {
  EXPECT_TRUE(GivesQuietly(ReadBytes("1 1\n1 2\n1 2\n"), {{"1", "1"}, {"1", "2"}, {"1", "2"}}));
}

TEST(MeaningTest, DeclaredIdSpacesGetPrefixes) {
  EXPECT_TRUE(
      Gives(ReadBytes("% bip unweighted\n% 1 1 1\n1 1\n"), {{"left:1", "right:1"}}, "--prefixes"));
  EXPECT_TRUE(Gives(ReadBytes(":START_ID(User),:END_ID(Film)\n1,1\n"), {{"User:1", "Film:1"}},
                    "--prefixes"));
  EXPECT_TRUE(Gives(ReadBytes("Person.id|Tag.id\n1|1\n"), {{"Person:1", "Tag:1"}}, "--prefixes"));
  EXPECT_TRUE(Gives(ReadBytes("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 1\n"),
                    {{"row:1", "column:1"}}, "--prefixes"));
}

TEST(MeaningTest, PrefixesMustBeUtf8) {
  EXPECT_TRUE(Refuses(ReadBytes(":START_ID(\x81),:END_ID(Film)\n1,1\n"), "not UTF-8"));
  EXPECT_TRUE(Refuses(ReadBytes("1 2\n", {.prefixes = {{"\x81", ""}}}), "must be UTF-8"));
}

TEST(MeaningTest, OneIdSpaceGetsNoPrefix) {
  EXPECT_TRUE(GivesQuietly(ReadBytes(":START_ID(User),:END_ID(User)\n1,2\n"), {{"1", "2"}}));
  EXPECT_TRUE(Gives(ReadBytes("Person.id|Person.id|creationDate\n1|2|3\n"), {{"1", "2"}}));
}

TEST(MeaningTest, PrefixesOptionReplacesTheFilesOwn) {
  EXPECT_TRUE(GivesQuietly(ReadBytes("% bip\n1 1\n", {.prefixes = {{"u", "f"}}}), {{"u1", "f1"}}));
  EXPECT_TRUE(GivesQuietly(ReadBytes("% bip\n1 2\n", {.prefixes = {{"", ""}}}), {{"1", "2"}}));
}

TEST(MeaningTest, SymmetricFileGivesBothDirectionsToADirectedGraph) {
  for (const char* text :
       {"% sym unweighted\n2 1\n3 3\n", "# Undirected graph: x.txt\n2\t1\n3\t3\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n",
        "*Vertices 3\n*Edges\n2 1\n3 3\n",
        "Source,Target,Type\n2,1,Undirected\n3,3,Undirected\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text, {.directed = true}), {{"2", "1"}, {"1", "2"}, {"3", "3"}},
                      "both directions"))
        << text;
    EXPECT_TRUE(GivesQuietly(ReadBytes(text), {{"2", "1"}, {"3", "3"}})) << text;
  }
}

TEST(MeaningTest, DirectedFileGivesANoticeToAnUndirectedGraph) {
  for (const char* text :
       {"% asym unweighted\n2 1\n", "# Directed graph: x.txt\n# FromNodeId\tToNodeId\n2\t1\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n",
        "*Vertices 2\n*Arcs\n2 1\n", "Source,Target,Type\n2,1,Directed\n"}) {
    EXPECT_TRUE(Gives(ReadBytes(text), {{"2", "1"}}, "--directed")) << text;
    EXPECT_TRUE(GivesQuietly(ReadBytes(text, {.directed = true}), {{"2", "1"}})) << text;
  }
}

TEST(MeaningTest, DirectionMayChangeWithinAFile) {
  EXPECT_TRUE(Gives(ReadBytes("*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n", {.directed = true}),
                    {{"1", "2"}, {"2", "1"}, {"2", "3"}}));
}

}  // namespace
}  // namespace twohop
