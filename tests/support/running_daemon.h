#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <grpcpp/channel.h>
#include <gtest/gtest.h>

#include "tests/support/changes.h"
#include "tests/support/folders.h"
#include "tests/support/graphs.h"
#include "tests/support/process.h"
#include "tests/support/requests.h"
#include "tests/support/status_matchers.h"
#include "tests/support/waiting.h"
#include "twohop/client.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop {

using Arguments = std::vector<std::string>;

inline Arguments Joined(Arguments flags, const Arguments& more) {
  flags.insert(flags.end(), more.begin(), more.end());
  return flags;
}

inline const std::string kDaemonProgram = ProgramFolder() + "/twohopd";
inline const std::string kCliProgram = ProgramFolder() + "/twohop";

// The real twohopd, on free loopback ports. Unless the test has stopped it, the destructor sends
// SIGTERM and expects a clean exit, which is also how a sanitizer's report fails a test.
class RunningDaemon {
 public:
  // Returns once it is serving.
  explicit RunningDaemon(Arguments flags = {"--in-memory"}, std::string program = kDaemonProgram);
  ~RunningDaemon();

  // Returns the exit code. Signal 0 waits for it to end by itself.
  int Stop(int signal);
  // Starts it again at the same address, and returns once it listens.
  void Launch();
  void AwaitServing();

  Client NewClient(ClientOptions options = {}) const;
  std::shared_ptr<grpc::Channel> NewChannel(const std::string& tls_ca = "") const;
  Arguments CliCommand(const Arguments& arguments) const;
  Outcome Cli(const Arguments& arguments, std::string_view input = "") const {
    return RunToEnd(CliCommand(arguments), input);
  }

  // Scrapes /metrics. The keys are series, such as `twohop_edges_total{outcome="inserted"}`.
  std::map<std::string, double> Metrics() const;

  const std::string& address() const { return address_; }
  const std::string& metrics_address() const { return metrics_address_; }
  const Process& process() const { return *process_; }

 private:
  bool AwaitLog(const std::string& text);

  Arguments flags_;
  std::string program_;
  std::optional<Process> process_;
  bool stopped_ = false;
  std::string address_ = "127.0.0.1:0";
  std::string metrics_address_;
};

// One Ingest call, with no client library in between.
struct RawIngest {
  explicit RawIngest(const RunningDaemon& daemon)
      : stub(v1::GraphService::NewStub(daemon.NewChannel())), stream(stub->Ingest(&context)) {}

  // Sends one batch, and returns its acknowledgement or the status that ended the stream.
  absl::StatusOr<v1::IngestResponse> Send(const v1::IngestRequest& request) const;

  std::unique_ptr<v1::GraphService::Stub> stub;
  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientReaderWriter<v1::IngestRequest, v1::IngestResponse>> stream;
};

// One Ask call, in the same way.
struct RawAsk {
  explicit RawAsk(const RunningDaemon& daemon, const std::string& token = "");

  absl::StatusOr<v1::AskResponse> Send(const v1::AskRequest& request) const;

  std::unique_ptr<v1::GraphService::Stub> stub;
  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientReaderWriter<v1::AskRequest, v1::AskResponse>> stream;
};

inline constexpr const char* kReflectionMethod =
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";

// Sends one message of raw bytes on a stream, and returns the first reply or the final status.
absl::StatusOr<std::string> ExchangeBytes(const std::shared_ptr<grpc::Channel>& channel,
                                          const char* method, const std::string& bytes,
                                          const std::string& token = "");

absl::Status FromGrpc(const grpc::Status& status);
absl::Status SendAll(const Client& client, std::span<const TextEdge> edges);
absl::Status SendAll(const Client& client, std::span<const Change> changes);
absl::Status Send(Ingester& ingester, std::span<const Change> changes);

// Settles, and returns the 20 most central ids, some ordinary ones, and one that is unknown.
Arguments SomeIdsOf(const Client& client);

// Returns the log of a daemon that must fail to start with these flags.
std::string RefusalOf(const Arguments& flags);
std::vector<RankedVertex> RankingOf(const v1::TopResponse& response);
std::string TsvOf(std::span<const TextEdge> edges);

// Whether two daemons, once settled, give the same answers of every kind about these vertices.
testing::AssertionResult AnswerAlike(const Client& one, const Client& other, const Arguments& ids);

// Whether the daemon, once settled, answers as a graph in this process that was given `edges`.
testing::AssertionResult AnswersAsFor(const Client& client, std::span<const TextEdge> edges);

}  // namespace twohop
