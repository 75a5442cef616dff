#include <functional>

#include <gmock/gmock.h>

#include "tests/end_to_end/http_support.h"

namespace twohop {
namespace {

using Stub = v1::GraphService::Stub;

struct Method {
  bool writes;
  std::function<grpc::Status(Stub&, grpc::ClientContext*)> call;
};

template <typename Request, typename Response>
Method Unary(bool writes,
             grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
             const Request& request = {}) {
  return {writes, [method, request](Stub& stub, grpc::ClientContext* context) {
            Response response;
            return (stub.*method)(context, request, &response);
          }};
}

std::map<std::string, Method> EveryMethod() {
  const auto ingest = [](Stub& stub, grpc::ClientContext* context) {
    const auto stream = stub.Ingest(context);
    stream->WriteLast({}, {});
    for (v1::IngestResponse response; stream->Read(&response);) {
    }
    return stream->Finish();
  };
  const auto export_all = [](Stub& stub, grpc::ClientContext* context) {
    const auto stream = stub.Export(context, {});
    for (v1::ExportResponse response; stream->Read(&response);) {
    }
    return stream->Finish();
  };
  const auto watch = [](Stub& stub, grpc::ClientContext* context) {
    const auto stream = stub.Watch(context, {});
    v1::WatchResponse response;
    if (!stream->Read(&response)) return stream->Finish();
    context->TryCancel();
    return grpc::Status::OK;
  };
  const auto ask = [](Stub& stub, grpc::ClientContext* context) {
    const auto stream = stub.Ask(context);
    stream->WriteLast({}, {});
    for (v1::AskResponse response; stream->Read(&response);) {
    }
    return stream->Finish();
  };
  const auto enrich = [](Stub& stub, grpc::ClientContext* context) {
    const auto stream = stub.EnrichStream(context);
    stream->WritesDone();
    return stream->Finish();
  };
  v1::SimilarRequest similar;
  similar.set_vertex("a");
  v1::NeighboursRequest neighbours;
  neighbours.set_vertex("a");
  v1::CommonRequest common;
  common.set_u("a");
  common.set_v("b");
  v1::FindRequest find;
  find.set_text("a");
  v1::TuneRequest tune;
  tune.set_reset(true);
  v1::PathRequest path;
  path.set_u("a");
  path.set_v("b");
  v1::TagRequest tag;
  tag.set_tag("bad");
  v1::UntagRequest untag;
  untag.set_tag("bad");
  return {{"Ingest", {true, ingest}},
          {"Tag", Unary(true, &Stub::Tag, tag)},
          {"Untag", Unary(true, &Stub::Untag, untag)},
          {"Tags", Unary(false, &Stub::Tags)},
          {"Vertices", Unary(false, &Stub::Vertices)},
          {"Tune", Unary(true, &Stub::Tune, tune)},
          {"Find", Unary(false, &Stub::Find, find)},
          {"Path", Unary(false, &Stub::Path, path)},
          {"Subgraph", Unary(false, &Stub::Subgraph)},
          {"Enrich", Unary(true, &Stub::Enrich)},
          {"EnrichStream", {true, enrich}},
          {"Insert", Unary(true, &Stub::Insert)},
          {"Delete", Unary(true, &Stub::Delete)},
          {"Clear", Unary(true, &Stub::Clear)},
          {"Settle", Unary(true, &Stub::Settle)},
          {"Snapshot", Unary(true, &Stub::Snapshot)},
          {"Export", {false, export_all}},
          {"Size", Unary(false, &Stub::Size)},
          {"Jaccard", Unary(false, &Stub::Jaccard)},
          {"Reach", Unary(false, &Stub::Reach)},
          {"Similar", Unary(false, &Stub::Similar, similar)},
          {"Recommend", Unary(false, &Stub::Recommend)},
          {"Neighbours", Unary(false, &Stub::Neighbours, neighbours)},
          {"Common", Unary(false, &Stub::Common, common)},
          {"Score", Unary(false, &Stub::Score)},
          {"Watch", {false, watch}},
          {"Ask", {false, ask}},
          {"Top", Unary(false, &Stub::Top)},
          {"Stats", Unary(false, &Stub::Stats)}};
}

TEST(Tokens, AreCheckedOnEveryCallAndNeverLogged) {
  const TempDir temp;
  const RunningDaemon daemon({"--data-dir", temp.path() / "data", "--token-file",
                              temp.Write("rw", "# writers\r\nold-secret\r\nrw-secret\r\n"),
                              "--read-only-token-file", temp.Write("ro", "ro-secret")});
  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  const auto methods = EveryMethod();
  const auto* service = v1::StatsRequest::descriptor()->file()->pool()->FindServiceByName(
      v1::GraphService::service_full_name());
  ASSERT_EQ(methods.size(), service->method_count());

  for (const auto& [name, method] : methods) {
    const auto code_with = [&, &call = method.call](const std::string& header) {
      grpc::ClientContext context;
      if (!header.empty()) context.AddMetadata("authorization", header);
      return call(*stub, &context).error_code();
    };
    for (const char* header : {"", "Bearer wrong-secret", "Bearer rw-secre", "Bearer rw-secrets",
                               "Bearer", "rw-secret", "Bearer # writers"}) {
      EXPECT_EQ(code_with(header), grpc::UNAUTHENTICATED) << name << " " << header;
    }
    EXPECT_EQ(code_with("Bearer ro-secret"), method.writes ? grpc::PERMISSION_DENIED : grpc::OK)
        << name;
    EXPECT_EQ(code_with("bearer rw-secret"), grpc::OK) << name;
  }
  EXPECT_EQ(daemon.NewClient({.token = "old-secret"}).Stats()->header().sequence(), 8);
  EXPECT_TRUE(*daemon.NewClient().Healthy());
  EXPECT_EQ(daemon.Cli({"--token-file", temp.path() / "rw", "ingest", "-"}, "1 2\n").code, 0);
  EXPECT_THAT(daemon.Cli({"--token-file", temp.path() / "ro", "ingest", "-"}, "1 2\n").err,
              testing::HasSubstr("read-only"));
  EXPECT_THAT(daemon.process().err(), testing::Not(testing::HasSubstr("secret")));
}

// Creating a client opens no connection.
TEST(Tokens, AreNotSentInTheClearBeyondLoopback) {
  ClientOptions options{.address = "twohop.invalid:1", .token = "secret"};
  EXPECT_TRUE(Fails(Client::Create(options), absl::StatusCode::kInvalidArgument, "in the clear"));
  options.tls = true;
  EXPECT_OK(Client::Create(options));
}

class Tls : public testing::Test {
 protected:
  void SetUp() override {
    for (const char* name : {"server", "client", "untrusted"}) {
      const Outcome made = RunToEnd(
          {"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
           "-nodes", "-subj", std::string("/CN=") + name, "-addext", "subjectAltName=IP:127.0.0.1",
           "-keyout", Key(name), "-out", Cert(name)});
      ASSERT_EQ(made.code, 0) << made.err;
    }
  }

  std::string Key(const std::string& name) const { return temp_.path() / (name + ".key"); }
  std::string Cert(const std::string& name) const { return temp_.path() / (name + ".crt"); }

 private:
  TempDir temp_;
};

TEST_F(Tls, NeedsAClientThatTrustsTheDaemon) {
  const RunningDaemon daemon(
      {"--in-memory", "--tls-cert", Cert("server"), "--tls-key", Key("server")});
  EXPECT_EQ(daemon.Cli({"--tls-ca", Cert("server"), "ingest", "-"}, "1 2\n").code, 0);
  EXPECT_EQ(daemon.Cli({"--tls-ca", Cert("untrusted"), "stats"}).code, 1);
  EXPECT_THAT(daemon.Cli({"stats"}).err, testing::HasSubstr("without TLS?"));
}

TEST_F(Tls, WhenMutualNeedsAClientThatTheDaemonTrusts) {
  const RunningDaemon daemon({"--in-memory", "--tls-cert", Cert("server"), "--tls-key",
                              Key("server"), "--tls-client-ca", Cert("client")});
  const auto as = [&](const char* name) {
    return daemon.Cli(
        {"--tls-ca", Cert("server"), "--tls-cert", Cert(name), "--tls-key", Key(name), "stats"});
  };
  EXPECT_EQ(as("client").code, 0);
  EXPECT_EQ(as("untrusted").code, 1);
  EXPECT_EQ(daemon.Cli({"--tls-ca", Cert("server"), "stats"}).code, 1);
}

TEST_F(Tls, WithTokensLeavesOnlyHealthOpenWithoutOne) {
  const TempDir temp;
  const RunningDaemon daemon({"--in-memory", "--tls-cert", Cert("server"), "--tls-key",
                              Key("server"), "--read-only-token-file", temp.Write("ro", "secret")});
  const std::string authority = ReadFile(Cert("server"));
  const Client anonymous = daemon.NewClient({.tls_ca = authority});
  const Client reader = daemon.NewClient({.tls_ca = authority, .token = "secret"});
  EXPECT_TRUE(anonymous.Healthy().value());
  EXPECT_TRUE(Fails(anonymous.Stats(), absl::StatusCode::kUnauthenticated, "needs a bearer token"));
  EXPECT_TRUE(Fails(ExchangeBytes(daemon.NewChannel(authority), kReflectionMethod, "\x3a\x01*"),
                    absl::StatusCode::kUnauthenticated, "needs a bearer token"));
  EXPECT_OK(reader.Stats());
  EXPECT_TRUE(Fails(reader.Settle(), absl::StatusCode::kPermissionDenied, "read-only"));
}

TEST_F(Tls, CoversHttpToo) {
  const HttpDaemon daemon(
      {"--in-memory", "--tls-cert", Cert("server"), "--tls-key", Key("server")});
  const auto from = [&](const std::string& scheme) {
    return daemon.Post("Stats", "{}",
                       {"--cacert", Cert("server"), "-H", "Host: graph.test", "-H",
                        "Origin: " + scheme + "://graph.test"});
  };
  EXPECT_TRUE(daemon.url().starts_with("https://"));
  EXPECT_TRUE(Replies(from("https"), "200"));
  EXPECT_TRUE(Replies(from("http"), "403"));
}

TEST_F(Tls, WhenMutualCoversHttpToo) {
  const HttpDaemon daemon({"--in-memory", "--tls-cert", Cert("server"), "--tls-key", Key("server"),
                           "--tls-client-ca", Cert("client")});
  for (const char* version : {"1.2", "1.3"}) {
    const auto with = [&](Arguments options) {
      options.insert(options.end(), {"--cacert", Cert("server"), "--tls-max", version});
      return daemon.Post("Stats", "{}", options);
    };
    EXPECT_TRUE(Replies(with({"--cert", Cert("client"), "--key", Key("client")}), "200"));
    EXPECT_TRUE(Replies(with({"--cert", Cert("untrusted"), "--key", Key("untrusted")}), "000"));
    EXPECT_TRUE(Replies(with({}), "000"));
  }
}

TEST_F(Tls, WithTheWrongKeyStopsStartUp) {
  const Outcome run =
      RunToEnd({kDaemonProgram, "--tls-cert", Cert("server"), "--tls-key", Key("client")});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(run.err, testing::HasSubstr("--tls-key is not the key of --tls-cert"));
}

}  // namespace
}  // namespace twohop
