#include <string>
#include <tuple>
#include <utility>

#include "tests/client/reader/reading.h"

namespace twohop {
namespace {

std::string Graphml(const std::string& body, const std::string& direction = "undirected") {
  return "<graphml xmlns=\"x\">\n<graph edgedefault=\"" + direction + "\">\n" + body +
         "</graph></graphml>";
}

constexpr const char* kXmlEdge = R"(<edge source="a" target="b"/>)";

TEST(DocumentsTest, EveryFormGivesTheSameEdges) {
  for (
      const std::string& text : std::vector<std::string>{
          "\n<?xml version='1.0'?><!DOCTYPE graphml SYSTEM 'graphml.dtd'>" +
              Graphml(R"(<node id="x"><graph><edge target="&#233;" source="a&amp;b"/></graph></node>
                          <edge source="é" target="c"><data key="source">y</data></edge>)"),
          std::string(
              "<?xml version='1.0' encoding='ISO-8859-1'?><g:gexf xmlns:g='x'><g:graph><g:edges>"
              "<g:edge source='a&amp;b' target='\xE9'/><g:edge source='\xE9' target='c'/>"
              "</g:edges></g:graph></g:gexf>"),
          R"(Creator "me" graph [ node [ id 0 label "a&amp;b" graphics [ label "x" ] ] # note
              node [ id 1 label "&#233;" ] node [id 2 name "c"] comment "two
              lines ]" edge [ target 1 source 0 ] edge [ source 1 target 2 value 1.5 ] ])",
          R"({"directed": false, "graph": {}, "nodes": [{"id": "c", "w": NaN}],
               "links": [{"source": "a&b", "target": "é"}, {"source": "é", "target": "c"},]})",
          R"({"elements": {"edges": [{"data": {"source": "a&b", "target": "é"}}, {"data": {"source": "é", "target": "c"}}]}})",
          R"({"graphs": [{"nodes": {"c": {}}, "edges": [{"source": "a&b", "target": "é"}, {"source": "é", "target": "c"}]}]})",
          R"([{"from": "a&b", "to": "\u00e9", "tags": [{"to": 1}]}, {"to": "c", "from": "é"}])",
          R"([["a&b", "é", {"weight": 1}], ["é", "c", {}]])",
          "{\n \"from\": \"a&b\",\n \"to\": \"é\"\n}\n{\n \"from\": \"é\",\n \"to\": \"c\"\n}\n"}) {
    EXPECT_TRUE(GivesQuietly(ReadBytes(text), {{"a&b", "é"}, {"é", "c"}})) << text;
    EXPECT_TRUE(GivesQuietly(ReadPiped(Compressed("gzip", text)), {{"a&b", "é"}, {"é", "c"}}));
    EXPECT_FALSE(ReadBytes(text.substr(0, text.size() - 3), {.skip_bad_lines = true}).summary.ok())
        << text;
  }
}

TEST(DocumentsTest, DeclaredDirectionIsObeyed) {
  const IdPairs one = {{"a", "b"}};
  const IdPairs both = {{"a", "b"}, {"b", "a"}};
  for (
      const auto& [text, edges] : std::vector<std::pair<std::string, IdPairs>>{
          {Graphml(kXmlEdge), both},
          {Graphml(kXmlEdge, "directed"), one},
          {Graphml(R"(<edge source="a" target="b" directed="true"/>)"), one},
          {R"(<gexf><graph defaultedgetype="directed"><edges><edge source="a" target="b" type="mutual"/></edges></graph></gexf>)",
           both},
          {"graph [ edge [ source a target b ] ]", both},
          {"graph [ directed 1 edge [ source a target b ] ]", one},
          {R"({"directed": false, "edges": [{"source": "a", "target": "b"}]})", both},
          {R"({"edges": [{"source": "a", "target": "b"}]})", one}}) {
    EXPECT_TRUE(Gives(ReadBytes(text, {.directed = true}), edges)) << text;
  }
}

TEST(DocumentsTest, LinksThatGivePositionsGetTheNodesNames) {
  const std::string links = R"("links": [{"source": 1, "target": 0}]})";
  EXPECT_TRUE(
      Gives(ReadBytes(R"({"nodes": [{"name": "a"}, {"name": "b"}], )" + links), {{"b", "a"}}));
  EXPECT_TRUE(Gives(ReadBytes(R"({"nodes": [{}, {"name": "b"}], )" + links), {{"b", "0"}}));
  for (const char* nodes : {R"([{"id": 1, "name": "a"}, {"id": 0, "name": "b"}])",
                            R"([{"nodeId": 1, "name": "a"}, {"nodeId": 0, "name": "b"}])"}) {
    EXPECT_TRUE(
        GivesQuietly(ReadBytes(std::string("{\"nodes\": ") + nodes + ", " + links), {{"1", "0"}}));
  }
  for (const bool skip : {false, true}) {
    EXPECT_TRUE(
        Refuses(ReadBytes(R"({"nodes": [{"name": "a"}], )" + links, {.skip_bad_lines = skip}),
                "positions of two nodes"));
  }
  EXPECT_TRUE(
      Gives(ReadBytes(R"({"links": [{"source": 1, "target": 0}], "nodes": [{"name": "a"}]})"),
            {{"1", "0"}}, "their positions are the ids"));
}

TEST(DocumentsTest, CytoscapesNodesAreNoEdgesThoughTheyShareAList) {
  for (const char* node : {R"({"data": {"id": "a"}, "group": "nodes"},)",
                           R"({"data": {"id": "a", "parent": "p", "weight": 5}},)"}) {
    const std::string list = "[" + Repeated(node, 150) +
                             R"({"data": {"id": "e", "source": "a", "target": "b"}},)" + node + "]";
    for (const std::string& text : {list, R"({"elements": )" + list + "}"}) {
      for (const ReadOptions& options : {ReadOptions(), WithColumns("source", "target")})
        EXPECT_TRUE(Gives(ReadBytes(text, options), {{"a", "b"}})) << node;
    }
  }
  const std::string holdings = R"([{"data": {"id": 1, "owner": "a", "asset": "b"}}])";
  EXPECT_TRUE(Refuses(ReadBytes(holdings), "all seem to be nodes"));
  EXPECT_TRUE(GivesQuietly(ReadBytes(holdings, WithColumns("owner", "asset")), {{"a", "b"}}));
  EXPECT_TRUE(
      GivesQuietly(ReadBytes(R"([{"data": {"id": 1, "from": "a", "to": "b"}}])"), {{"a", "b"}}));
}

TEST(DocumentsTest, KeysThatNeverHoldAnIdAreNoMatterOfBadLines) {
  for (const char* text : {R"([{"source": {"id": "a"}, "target": {"id": "b"}, "value": 1}])",
                           R"({"directed": false, "multigraph": false})"}) {
    EXPECT_TRUE(Refuses(ReadBytes(text, {.skip_bad_lines = true}), "neither a string nor a number"))
        << text;
  }
}

TEST(DocumentsTest, GraphologyDeclaresTheDirectionOfTheGraphOrOfAnEdge) {
  for (const char* text :
       {R"({"options": {"type": "undirected"}, "edges": [{"source": "a", "target": "b"}]})",
        R"({"edges": [{"source": "a", "target": "b", "undirected": true}]})"}) {
    EXPECT_TRUE(Gives(ReadBytes(text, {.directed = true}), {{"a", "b"}, {"b", "a"}})) << text;
  }
}

TEST(DocumentsTest, MayBeOneLongLineOrUtf16) {
  EXPECT_EQ(ReadBytes("<graphml><graph>" + Repeated(kXmlEdge, 50'000) + "</graph></graphml>")
                .edges.size(),
            50'000);
  EXPECT_EQ(
      ReadBytes("[" + Repeated(R"({"source": "a", "target": "b"},)", 50'000) + "]").edges.size(),
      50'000);
  EXPECT_TRUE(Gives(ReadBytes(Utf16(u"\uFEFF<?xml version='1.0' encoding='UTF-16'?><graphml><graph>"
                                    u"<edge source='é' target='b'/></graph></graphml>")),
                    {{"é", "b"}}));
}

TEST(DocumentsTest, FaultsNameTheirLine) {
  for (const auto& [text, error] : std::vector<std::pair<std::string, const char*>>{
           {Graphml("<edge source='a'/>"), "edges:3: the edge lacks"},
           {Graphml("<hyperedge/>"), "edges:3: a hyperedge"},
           {Graphml("</graph><graph>"), "edges:3: a second graph"},
           {Graphml("<edge <"), "edges:3: the XML is damaged"},
           {"graph [\nedge [ source 1 target 2 ]\nnode [ id 1 label \"a\" ] ]",
            "edges:3: an edge above"},
           {"graph [\nedge [ source ] ]", "edges:2: the GML is damaged"},
           {"[\n{\"from\": 1, \"to\": 2},\n{\"from\": 1 \"to\": 2}]",
            "edges:3: the JSON is damaged"},
           {"[\n{\"from\": 1, \"to\": 2},\n{\"from\": 1}]", "edges:3: 'to' is missing"},
           {R"({"payments": [{"from": 1, "to": 2}]})", "no list named edges or links"},
           {R"({"elements": [{"label": "a", "type": "b"}], "connections": [{"from": 1, "to": 2}]})",
            "no list named edges or links"}}) {
    EXPECT_TRUE(Refuses(ReadBytes(text), error)) << text;
  }
}

TEST(DocumentsTest, EntitiesAreNeverExpanded) {
  const std::string uses = Graphml(R"(<edge source="a&x;" target="b"/>)");
  for (const char* declaration : {R"(<!ENTITY x "y">)", R"(<!ENTITY x SYSTEM "other.txt">)"}) {
    EXPECT_TRUE(Refuses(ReadBytes(std::string("<!DOCTYPE graphml [") + declaration + "]>" + uses),
                        "never expands"));
  }
  EXPECT_TRUE(Refuses(ReadBytes("<!DOCTYPE graphml SYSTEM 'a.dtd'>" + uses), "undefined entity"));
}

TEST(DocumentsTest, NestingAndValuesAreBounded) {
  for (const std::string& text :
       {Graphml(Repeated("<a>", 300)), "graph [" + Repeated(" a [", 300), Repeated("[", 300)}) {
    EXPECT_TRUE(Refuses(ReadBytes(text), "nested over 256 deep"));
  }
  EXPECT_TRUE(
      Refuses(ReadBytes(Graphml("<a b='" + std::string(5 << 20, 'x'))), "longer than 4 MiB"));
  EXPECT_TRUE(Refuses(ReadBytes("[\"" + std::string(18 << 20, 'x')), "longer than 16 MiB"));
}

TEST(DocumentsTest, XmlInAnEncodingThatItOnlyDeclaresNeedsTheOption) {
  const std::string text =
      "<?xml version='1.0' encoding='windows-1252'?>" + Graphml("<edge source='\x80' target='b'/>");
  EXPECT_TRUE(Refuses(ReadBytes(text), "pass --encoding"));
  EXPECT_TRUE(Gives(ReadBytes(text, {.encoding = "windows-1252"}), {{"€", "b"}}));
}

TEST(DocumentsTest, GraphmlNodeThatIsOnlyNumberedGoesByItsName) {
  const auto graph = [](const std::string& u, const std::string& v) {
    return ReadBytes("<graphml><key id='k' for='node' attr.name='name'/><graph><node id='" + u +
                     "'><data key='k'>elk</data></node><node id='" + v +
                     "'><data key='k'>yak</data></node><edge source='" + v + "' target='" + u +
                     "'/></graph></graphml>");
  };
  EXPECT_TRUE(GivesQuietly(graph("n0", "n1"), {{"yak", "elk"}}));
  EXPECT_TRUE(GivesQuietly(graph("7", "n5"), {{"n5", "7"}}));
}

TEST(DocumentsTest, GmlHasTheEntitiesOfLatin1) {
  EXPECT_TRUE(Gives(
      ReadBytes(
          R"(graph [ node [ id 1 label "&Aring;s&yuml;&iexcl;&x;" ] edge [ source 1 target 2 ] ])"),
      {{"Åsÿ¡&x;", "2"}}));
}

TEST(DocumentsTest, EdgeOfSeveralSpellsHasTheTimeOfTheLatest) {
  const Reading reading = ReadBytes(R"(<gexf><graph><edges><edge source="a" target="b"><spells>
      <spell start="2001-01-01"/><spell start="2019-06-13"/><spell start="2005-01-01"/>
      </spells></edge></edges></graph></gexf>)",
                                    {.time_use = TimeUse::kWindow});
  EXPECT_THAT(reading.details, testing::ElementsAre("1560384000000000"));
}

}  // namespace
}  // namespace twohop
