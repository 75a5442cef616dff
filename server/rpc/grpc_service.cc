#include "server/rpc/grpc_service.h"

#include <grpcpp/impl/codegen/proto_utils.h>

#include "server/rpc/messages.h"

namespace twohop {

void GrpcService::AddUnary(const std::vector<UnaryMethod>& methods) {
  using Bytes = grpc::ByteBuffer;
  using Codec = grpc::SerializationTraits<UnaryMethod::Message>;
  for (const UnaryMethod& method : methods) {
    const auto serve = [method, this](GrpcService*, grpc::ServerContext* context, const Bytes* in,
                                      Bytes* out) {
      return Serve(method.name, method.needed, *context, [&](const Call& call) {
        const RawRequest request(*const_cast<Bytes*>(in));
        TWOHOP_ASSIGN(const auto response, method.Answer(call, request));
        bool owns_buffer = false;
        return Codec::Serialize(*response, out, &owns_buffer).ok()
                   ? absl::OkStatus()
                   : absl::InternalError("the response cannot be serialised");
      });
    };
    Add(method.name, grpc::internal::RpcMethod::NORMAL_RPC,
        new grpc::internal::RpcMethodHandler<GrpcService, Bytes, Bytes>(serve, this));
  }
}

int GrpcService::AddRawStream(const char* method) {
  const int index = static_cast<int>(paths_.size());
  Add(method, grpc::internal::RpcMethod::BIDI_STREAMING, nullptr);
  MarkMethodRaw(index);
  return index;
}

void GrpcService::Add(const char* method, grpc::internal::RpcMethod::RpcType type,
                      grpc::internal::MethodHandler* handler) {
  const std::string& path = paths_.emplace_back("/" + name_ + "/" + method);
  AddMethod(new grpc::internal::RpcServiceMethod(path.c_str(), type, handler));
}

grpc::Status GrpcService::Serve(const char* method, Permission needed,
                                const grpc::ServerContext& context,
                                absl::FunctionRef<absl::Status(const Call&)> handle) {
  return ToGrpc(backend_->Serve(
      method, needed, AuthorizationIn(context.client_metadata()),
      [&context] { return context.IsCancelled(); }, handle));
}

}  // namespace twohop
