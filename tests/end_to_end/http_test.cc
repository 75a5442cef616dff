#include <array>
#include <set>

#include <absl/strings/str_cat.h>
#include <google/protobuf/util/json_util.h>

#include "tests/end_to_end/http_support.h"

namespace twohop {
namespace {

constexpr const char* kTwoEdges = R"({"edges": {"sources": ["a", "b"], "targets": ["b", "c"]}})";

TEST(Http, ServesEveryUnaryCallOfTheProtoWithItsPermission) {
  const TempDir temp;
  const HttpDaemon daemon({"--data-dir", temp.path() / "data", "--token-file",
                           temp.Write("rw", "rw-secret"), "--read-only-token-file",
                           temp.Write("ro", "ro-secret")});
  const std::map<std::string, std::string> bodies = {
      {"Similar", R"({"vertex": "a"})"},     {"Neighbours", R"({"vertex": "a"})"},
      {"Common", R"({"u": "a", "v": "b"})"}, {"Path", R"({"u": "a", "v": "b"})"},
      {"Tag", R"({"tag": "bad"})"},          {"Untag", R"({"tag": "bad"})"},
      {"Find", R"({"text": "a"})"},          {"Tune", R"({"reset": true})"}};
  const std::set<std::string> writes = {"Enrich", "Insert", "Delete",   "Tag", "Untag",
                                        "Clear",  "Settle", "Snapshot", "Tune"};
  const auto* service = v1::StatsRequest::descriptor()->file()->service(0);
  for (int i = 0; i < service->method_count(); ++i) {
    const std::string& name = service->method(i)->name();
    SCOPED_TRACE(name);
    const auto with = [&](const char* token) {
      return daemon.Post(name, bodies.contains(name) ? bodies.at(name) : "{}",
                         {"--oauth2-bearer", token});
    };
    if (service->method(i)->server_streaming()) {
      EXPECT_TRUE(Replies(with("rw-secret"), R"(501 {"code":"unimplemented")", "needs gRPC"));
      continue;
    }
    EXPECT_TRUE(Replies(with("wrong-secret"), R"(401 {"code":"unauthenticated")"));
    EXPECT_TRUE(Replies(with("ro-secret"), writes.contains(name) ? "403" : "200"));
    EXPECT_TRUE(Replies(with("rw-secret"), R"(200 {"header":)"));
  }
  EXPECT_TRUE(Replies(daemon.Post("Stats", "{}"), "401", "needs a bearer token"));
  auto metrics = daemon.Metrics();
  EXPECT_EQ(metrics[R"(twohop_calls_total{code="OK",method="Size"})"], 2);
  EXPECT_EQ(metrics[R"(twohop_calls_total{code="UNAUTHENTICATED",method="Size"})"], 1);
}

TEST(Http, GivesTheAnswersOfGrpcAsJsonOrBinary) {
  const HttpDaemon daemon;
  EXPECT_TRUE(Replies(daemon.Post("Insert", kTwoEdges), "200", R"("inserted":"2")"));
  const char* odd_ids = R"({"edges": {"source_numbers": [18446744073709551615, "7"],
                                      "targets": ["b", "<\"\u00e9\ud83d\ude00\n"]}})";
  EXPECT_TRUE(Replies(daemon.Post("Insert", odd_ids), "200"));
  EXPECT_TRUE(
      Replies(daemon.Post("Insert", R"({"edges": {"sources": ["7"], "targets": ["b"]}})"), "200"));
  ASSERT_OK(daemon.NewClient().Settle());
  const v1::TopResponse expected = daemon.NewClient().Top(10).value();
  std::set<std::string> ids;
  for (const auto& ranked : expected.vertices()) ids.insert(ranked.vertex());
  EXPECT_EQ(ids, (std::set<std::string>{"a", "b", "c", "7", "18446744073709551615", "<\"é😀\n"}));

  v1::TopResponse top;
  ASSERT_TRUE(
      google::protobuf::util::JsonStringToMessage(daemon.Post("Top", "{}").substr(4), &top).ok());
  EXPECT_EQ(top.SerializeAsString(), expected.SerializeAsString());
  EXPECT_EQ(daemon.Curl("twohop.v1.GraphService/Top",
                        {"-H", "Content-Type: application/proto", "--data-binary", "\x08\x09"}),
            "200 " + expected.SerializeAsString());
}

TEST(Http, RefusesJsonThatItWouldHaveToDropOrGuess) {
  const HttpDaemon daemon;
  const std::vector<std::array<std::string, 3>> cases = {
      {"Size", R"({"vertexes": ["a"]})", "vertexes"},
      {"Size", R"({"mode": "MODE_EXCAT"})", "MODE_EXCAT"},
      {"Size", R"({"mode": 9})", "no mode 9"},
      {"Size", R"({"vertices": [1.50]})", "vertices"},
      {"Size", R"({"vertices": ["\ud800"]})", "not JSON"},
      {"Size", "{\"vertices\": [\"\xff\"]}", "not JSON"},
      {"Size", R"({"max_degree": 1, "maxDegree": 2})", "maxDegree: the field is given twice"},
      {"Top", R"({"h": -1})", "-1"},
      {"Top", R"({"h": 1.5})", "1.5"},
      {"Top", "", "not JSON"},
      {"Top", "{} {}", "not JSON"},
      {"Clear", "[]", "ClearRequest"},
      {"Clear", "null", "ClearRequest"},
      {"Clear", R"({"only": null})", "only"},
      {"Insert", R"({"edges": {"sources": ["a", null], "targets": [null, "b"]}})", "hold null"},
      {"Insert", R"({"edges": {"sources": [["a", "b"]], "targets": ["c", "d"]}})", "hold a list"},
      {"Insert", R"({"edges": {"sourceNumbers": [9007199254740993.0], "targets": ["b"]}})",
       "string"},
      {"Insert", R"({"edges": {"sources": ["a"], "targets": ["b"], "weights": [1]}})", "weights"},
      {"Insert", R"({"edges": {"sources": ["a"], "targets": ["b"]}, "deleteAll": true})",
       "deleteAll"},
  };
  for (const auto& [method, json, cause] : cases) {
    EXPECT_TRUE(Replies(daemon.Post(method, json), R"(400 {"code":"invalid_argument")", cause))
        << json;
  }
  EXPECT_EQ(daemon.NewClient().Stats()->header().sequence(), 0);
}

TEST(Http, IsClosedToOtherSitesPages) {
  const HttpDaemon daemon({"--in-memory", "--http-hosts=Graph.test"});
  const auto insert = [&](const std::string& host, const std::string& origin) {
    return daemon.Post("Insert", kTwoEdges, {"-H", "Host: " + host, "-H", "Origin: " + origin});
  };
  EXPECT_TRUE(Replies(insert("other.test:80", "http://other.test:80"), "403", "--http-hosts"));
  EXPECT_TRUE(Replies(insert("127.0.0.1.other.test", ""), "403", "--http-hosts"));
  for (const char* origin : {"http://other.test", "null", "http://localhost:2", "http://localhost"})
    EXPECT_TRUE(Replies(insert("localhost:1", origin), "403", "may not call")) << origin;
  const std::string path = "twohop.v1.GraphService/Insert";
  for (const std::string type : {"", "text/plain", "application/x-www-form-urlencoded",
                                 "multipart/form-data", "text/plain; application/json"}) {
    EXPECT_TRUE(Replies(daemon.Curl(path, {"-d", kTwoEdges, "-H", "Content-Type:" + type}), "415"));
  }
  EXPECT_TRUE(Replies(daemon.Curl(path), "405"));
  EXPECT_TRUE(Replies(daemon.Curl(path, {"-X", "OPTIONS"}), "405"));
  EXPECT_TRUE(Replies(daemon.Post("insert", kTwoEdges), "404", "no call 'insert'"));
  EXPECT_EQ(daemon.NewClient().Stats()->header().sequence(), 0);

  EXPECT_TRUE(Replies(insert("localhost:1", "http://localhost:1"), "200"));
  EXPECT_TRUE(Replies(insert("[::1]", "http://[::1]"), "200"));
  EXPECT_TRUE(Replies(insert("graph.test", "https://graph.test"), "200"));
}

TEST(Http, HasTheLimitsOfGrpc) {
  const HttpDaemon daemon({"--in-memory", "--max-message-bytes=4096", "--max-query-vertices=2"});
  const auto exhausted = [](const HttpReply& reply, const char* flag) {
    return Replies(reply, R"(429 {"code":"resource_exhausted")", flag);
  };
  EXPECT_TRUE(
      exhausted(daemon.Post("Size", R"({"vertices": ["a", "b", "c"]})"), "-query-vertices"));
  EXPECT_TRUE(Replies(daemon.Post("Stats", "{}" + std::string(4094, ' ')), "200"));
  for (const char* header : {"Expect:", "Expect: 100-continue", "Transfer-Encoding: chunked"}) {
    for (const size_t spaces : {4095, 2'000'000}) {
      EXPECT_TRUE(exhausted(daemon.Post("Stats", "{}" + std::string(spaces, ' '), {"-H", header}),
                            "--max-message-bytes"));
    }
  }
  EXPECT_TRUE(Replies(daemon.Post("Stats", "{}", {"-H", "Content-Encoding: gzip"}), "501"));
  EXPECT_TRUE(Replies(daemon.Post("Stats", "{}", {"-H", "Connect-Protocol-Version: 2"}), "400"));
  EXPECT_TRUE(Replies(daemon.Post("Stats", "{}", {"-H", "Connect-Timeout-Ms: 1s"}), "400", "'1s'"));
}

TEST(Http, StopsWorkAtTheDeadlineOrWhenTheClientLeaves) {
  HttpDaemon daemon({"--in-memory", "--max-exact-work=1000000000000"});
  std::string star;
  std::string leaves = R"({"mode": "MODE_EXACT", "vertices": ["0")";
  for (int i = 1; i < 100'000; ++i) {
    absl::StrAppend(&star, "hub ", i, "\nother-hub ", i, "\n");
    absl::StrAppend(&leaves, ",\"", i, "\"");
  }
  leaves += "]}";  // Searching from each of them would read 2e10 adjacency entries.
  ASSERT_EQ(daemon.Cli({"ingest", "--no-header", "-"}, star).code, 0);
  const auto cancelled = [&] {
    return daemon.Metrics()[R"(twohop_calls_total{code="CANCELLED",method="Size"})"];
  };
  EXPECT_TRUE(Replies(daemon.Post("Size", leaves, {"-H", "Connect-Timeout-Ms: 300"}),
                      R"(504 {"code":"deadline_exceeded")"));
  EXPECT_EQ(cancelled(), 1);
  EXPECT_TRUE(Replies(daemon.Post("Size", leaves, {"--max-time", "1"}), "000"));
  EXPECT_TRUE(Eventually([&] { return cancelled() == 2; }));
}

TEST(Http, ServesTheConsoleWithoutATokenAndNothingElse) {
  const TempDir temp;
  const HttpDaemon daemon({"--in-memory", "--token-file", temp.Write("rw", "secret")});
  EXPECT_EQ(daemon.Curl(""), "200 " + ReadFile("server/console/web/index.html"));
  EXPECT_EQ(daemon.Curl("parts/format.js"),
            "200 " + ReadFile("server/console/web/parts/format.js"));
  EXPECT_TRUE(Replies(daemon.Curl("", {"--head"}), "200", "Security-Policy: default-src 'none';"));
  EXPECT_TRUE(Replies(daemon.Curl("", {"--json", "{}"}), "405"));
  EXPECT_TRUE(Replies(daemon.Curl("../tsconfig.json", {"--path-as-is"}), "404"));
}

TEST(Http, OnAPortInUseStopsStartUp) {
  const RunningDaemon first;
  EXPECT_THAT(RefusalOf({"--in-memory", "--http-listen", first.metrics_address()}),
              testing::HasSubstr("--http-listen: cannot listen on"));
}

}  // namespace
}  // namespace twohop
