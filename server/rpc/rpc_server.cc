#include "server/rpc/rpc_server.h"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <chrono>

#include <fmt/core.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server_builder.h>

#include "server/rpc/ingest_stream.h"

namespace twohop {
namespace {

void Configure(const Limits& limits, const MemoryPlan& plan, grpc::ServerBuilder& builder) {
  // Without this, a second daemon would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Finds dead clients, and lets live ones ping as often as ours do.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
  builder.SetMaxReceiveMessageSize(static_cast<int>(limits.max_message_bytes));

  // An export or a watcher holds one of gRPC's threads, so reflection gets some beyond those.
  constexpr int kSpareThreads = 256;
  grpc::ResourceQuota quota;
  quota.SetMaxThreads(static_cast<int>(limits.max_streams + limits.max_watchers) + kSpareThreads);
  // Requests wait their turn to be read, which keeps gRPC's buffers under this. If that fails, as
  // when many idle streams all send at once, gRPC cancels calls.
  quota.Resize(plan.transport);
  builder.SetResourceQuota(quota);
  // By itself gRPC lets each stream send 4 MiB or more before it is read.
  if (plan.transport < 512 * MemoryPlan::kMiB) {
    builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES,
                               static_cast<int>(plan.transport / 1024));
    builder.AddChannelArgument(GRPC_ARG_TCP_MAX_READ_CHUNK_SIZE,
                               static_cast<int>(plan.transport / 1024));
  }
  // gRPC would unpack a compressed request whole, to any size, before it checked the limit.
  for (const auto algorithm : {GRPC_COMPRESS_DEFLATE, GRPC_COMPRESS_GZIP})
    builder.SetCompressionAlgorithmSupportStatus(algorithm, false);
}

// gRPC replaces a socket's file without asking whether another server still listens on it.
bool IsSocketTaken(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  path.copy(address.sun_path, sizeof(address.sun_path) - 1);
  const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0) return false;
  const bool taken = connect(fd, reinterpret_cast<sockaddr*>(&address), sizeof(address)) == 0;
  close(fd);
  return taken;
}

}  // namespace

absl::StatusOr<std::unique_ptr<RpcServer>> RpcServer::Start(
    Backend& backend, const std::vector<UnaryMethod>& peer_methods) {
  const std::string& socket_path = backend.options.listen.socket_path;
  if (!socket_path.empty() && IsSocketTaken(socket_path))
    return absl::UnavailableError("--listen: another server listens on " + socket_path);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  std::unique_ptr<RpcServer> server(new RpcServer(backend, peer_methods));
  server->address_ = backend.options.listen;
  int port = 0;
  grpc::ServerBuilder builder;
  Configure(backend.options.limits, backend.memory.plan(), builder);
  builder.AddListeningPort(server->address_.ToString(), backend.access.credentials, &port);
  builder.RegisterService(&server->streams_);
  builder.RegisterAsyncGenericService(&server->generic_);
  // Loops pass the sockets between them, which costs more than it gains on two cores. By default
  // there is a shard for each core.
  std::vector<std::unique_ptr<grpc::ServerCompletionQueue>> queues(
      std::clamp(backend.options.recovery.graph.shards / 2, 1, 8));
  for (auto& queue : queues) queue = builder.AddCompletionQueue();
  server->server_ = builder.BuildAndStart();
  for (auto& queue : queues) server->loops_.emplace_back(std::move(queue));
  if (server->server_ == nullptr) {
    return absl::UnavailableError(
        fmt::format("--listen: cannot listen on {}; {}?", server->address_.ToString(),
                    socket_path.empty() ? "is the port taken" : "can a file be made there"));
  }
  server->address_.port = static_cast<uint16_t>(port);
  server->AcceptCalls(backend);
  return server;
}

void RpcServer::AcceptCalls(Backend& backend) {
  // The promise is never set. Its future becomes ready when the last call has released it.
  const auto in_use = std::make_shared<std::promise<void>>();
  calls_ended_ = in_use->get_future();
  const auto serve = std::make_shared<GenericCall::Serve>(
      [this, in_use](std::shared_ptr<GenericCall> call) { service_.Serve(std::move(call)); });
  for (EventLoop& loop : loops_) GenericCall::AcceptAll(&generic_, &loop, serve);

  grpc::ServerCompletionQueue* queue = loops_.front().queue();
  const auto pacer = std::make_shared<ReadPacer>(queue, ingest_thread_,
                                                 backend.memory.plan().ForStreamedBatches());
  const auto shared = std::make_shared<IngestShared>(
      IngestShared{backend, streams_, queue, ingest_thread_, pacer, in_use});
  // Only that thread may touch a stream, so it makes the first one too.
  ingest_thread_.Post([shared] { IngestStream::AcceptCalls(shared); });
}

RpcServer::~RpcServer() {
  if (server_ == nullptr) return;
  server_->Shutdown(std::chrono::system_clock::now() + std::chrono::milliseconds(500));
  calls_ended_.wait();
}

}  // namespace twohop
