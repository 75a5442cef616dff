#include "bench/speed/yardsticks.h"

#include <array>

#include <absl/strings/match.h>
#include <fmt/core.h>
#include <grpcpp/grpcpp.h>
#include <gtest/gtest.h>

#include "bench/experiments.h"
#include "common/tuning.h"
#include "tests/kafka/broker.h"
#include "tests/support/waiting.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop::bench {
namespace {

struct EmptyCall {
  grpc::ServerContext context;
  v1::SizeRequest request;
  grpc::ServerAsyncResponseWriter<v1::SizeResponse> writer{&context};
  bool answered = false;
};

}  // namespace

void ActAsEmptyServer() {
  TuneProcess();
  v1::GraphService::AsyncService service;
  grpc::ServerBuilder builder;
  int port = 0;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port);
  builder.RegisterService(&service);
  const auto queue = builder.AddCompletionQueue();
  const auto server = builder.BuildAndStart();
  fmt::print(stderr, "127.0.0.1:{} is serving\n", port);

  v1::SizeResponse response;
  response.add_results()->set_found(true);
  response.mutable_results(0)->set_size(1);
  const auto accept = [&](std::optional<EmptyCall>& slot) {
    EmptyCall& call = slot.emplace();
    service.RequestSize(&call.context, &call.request, &call.writer, queue.get(), queue.get(),
                        &slot);
  };
  std::array<std::optional<EmptyCall>, 64> slots;
  for (auto& slot : slots) accept(slot);
  void* tag = nullptr;
  for (bool ok = false; queue->Next(&tag, &ok);) {
    auto& slot = *static_cast<std::optional<EmptyCall>*>(tag);
    if (std::exchange(slot->answered, true)) {
      accept(slot);
    } else {
      slot->writer.Finish(response, grpc::Status::OK, &slot);
    }
  }
}

EmptyServer::EmptyServer()
    : process_({std::filesystem::read_symlink("/proc/self/exe"), "--act_as=empty"}) {
  EXPECT_TRUE(Eventually([&] { return absl::StrContains(process_.err(), " is serving"); }));
  const std::string log = process_.err();
  const size_t start = log.rfind("127.0.0.1:");
  address_ = log.substr(start, log.find(' ', start) - start);
}

Redis::Redis()
    : port_(FreeAddress("127.0.0.1").substr(sizeof("127.0.0.1"))),
      process_({"redis-server", "--bind", "127.0.0.1", "--port", port_, "--save", "", "--dir",
                folder_.path()}) {
  EXPECT_TRUE(Eventually([&] { return absl::StrContains(process_.out(), "Ready to accept"); }));
  EXPECT_EQ(RunToEnd({"redis-cli", "-p", port_, "SET", "key", "value"}).out, "OK\n");
}

// The second field of the last line is the rate, in quotes.
double Redis::GetsPerSecond(int clients, int gets) const {
  const Outcome run = RunToEnd({"redis-benchmark", "-p", port_, "--csv", "-c",
                                std::to_string(clients), "-n", std::to_string(gets), "GET", "key"});
  EXPECT_EQ(run.code, 0) << run.err;
  return std::stod(run.out.substr(run.out.find(',', run.out.rfind("\"GET")) + 2));
}

}  // namespace twohop::bench
