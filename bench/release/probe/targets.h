// The two things that the probe can time. They have the same methods, and both are thread-safe. A
// failed call ends the program.

#pragma once

#include <fstream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include <grpcpp/create_channel.h>

#include "twohop/graph.h"
#include "twohop/v1/graph_service.grpc.pb.h"

namespace twohop::bench {

// A graph in this process.
class CoreTarget {
 public:
  // Streams a file of "u v" lines of vertex numbers, and does not settle.
  CoreTarget(const std::string& file, const GraphOptions& options)
      : graph_(Graph::Create(options).value()) {
    std::ifstream in(file);
    while (in) {
      EdgeBatch batch;
      for (uint64_t u = 0, v = 0; batch.size() < 16'384 && in >> u >> v;) Check(batch.Add(u, v));
      Check(graph_->Apply(batch).status());
    }
  }

  void Settle() const { graph_->Settle(); }
  uint64_t SketchSize(std::string_view id) const {
    return graph_->Sizes({&id, 1}, {.mode = Mode::kSketch}).value().answers.at(0).value().size;
  }
  RankedVertex BestOfExactTop(uint32_t h) const {
    return graph_->Top(h, {.mode = Mode::kExact}).value().vertices.at(0);
  }
  uint64_t ExactReach(std::span<const std::string> ids) const {
    const std::vector<std::string_view> views(ids.begin(), ids.end());
    return graph_->Reach(views, {.mode = Mode::kExact}).value().size;
  }
  void Recommend(std::string_view id) const { Check(graph_->Recommend({&id, 1}).status()); }
  void Insert(const std::string& u, const std::string& v) const {
    EdgeBatch batch;
    Check(batch.Add(u, v));
    Check(graph_->Apply(batch).status());
  }

 private:
  static void Check(const absl::Status& status) {
    if (!status.ok()) throw std::runtime_error(status.ToString());
  }

  std::unique_ptr<Graph> graph_;
};

// A daemon that already holds the graph. Each method is one whole gRPC call.
class DaemonTarget {
 public:
  explicit DaemonTarget(const std::string& address) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    stub_ = v1::GraphService::NewStub(
        grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments));
  }

  uint64_t SketchSize(const std::string& id) const {
    v1::SizeRequest request;
    request.add_vertices(id);
    request.set_mode(v1::MODE_SKETCH);
    return Call(&Stub::Size, request).results(0).size();
  }
  RankedVertex BestOfExactTop(uint32_t h) const {
    v1::TopRequest request;
    request.set_h(h);
    request.set_mode(v1::MODE_EXACT);
    const v1::TopResponse response = Call(&Stub::Top, request);
    return {response.vertices(0).vertex(), response.vertices(0).score()};
  }
  uint64_t ExactReach(std::span<const std::string> ids) const {
    v1::ReachRequest request;
    request.mutable_vertices()->Add(ids.begin(), ids.end());
    request.set_mode(v1::MODE_EXACT);
    return Call(&Stub::Reach, request).size();
  }
  void Insert(const std::string& u, const std::string& v) const {
    v1::InsertRequest request;
    request.mutable_edges()->add_sources(u);
    request.mutable_edges()->add_targets(v);
    Call(&Stub::Insert, request);
  }

 private:
  using Stub = v1::GraphService::Stub;

  template <typename Request, typename Response>
  Response Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request) const {
    grpc::ClientContext context;
    Response response;
    const grpc::Status status = (*stub_.*method)(&context, request, &response);
    if (!status.ok()) throw std::runtime_error(status.error_message());
    return response;
  }

  std::unique_ptr<Stub> stub_;
};

}  // namespace twohop::bench
