#include "server/http/routes.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include "server/console/console_files.h"
#include "server/http/connect_call.h"
#include "server/http/same_origin.h"

namespace twohop {
namespace {

class FixedResponse : public HttpExchange {
 public:
  explicit FixedResponse(HttpResponse response) : response_(std::move(response)) {}

  bool WantsBody() const override { return false; }
  void Receive(std::string_view /*piece*/) override {}
  HttpResponse Respond() override { return std::move(response_); }

 private:
  HttpResponse response_;
};

// Refuses a request that is not a call at all, with a status of HTTP's own.
std::unique_ptr<HttpExchange> RefuseRequest(unsigned status, const std::string& why,
                                            decltype(HttpResponse::headers) headers = {}) {
  HttpResponse response = ConnectError(absl::UnimplementedError(why));
  response.status = status;
  std::ranges::move(headers, std::back_inserter(response.headers));
  return std::make_unique<FixedResponse>(std::move(response));
}

// A form on another site can send neither of these types. A script there must first ask with
// OPTIONS, which is refused.
std::optional<ConnectCall::Codec> CodecOf(std::string_view content_type) {
  std::string type = absl::AsciiStrToLower(std::string(content_type));
  std::erase_if(type, [](char c) { return c == ' ' || c == '"'; });
  if (type == "application/json" || type == "application/json;charset=utf-8")
    return ConnectCall::Codec::kJson;
  if (type == "application/proto") return ConnectCall::Codec::kBinary;
  return std::nullopt;
}

std::unique_ptr<HttpExchange> BeginCall(Backend& backend, const std::vector<UnaryMethod>& methods,
                                        const std::string& name, const HttpRequest& request) {
  const auto* declared = google::protobuf::DescriptorPool::generated_pool()->FindMethodByName(
      fmt::format("{}.{}", kGraphService, name));
  if (declared == nullptr)
    return RefuseRequest(404, fmt::format("{} has no call '{}'", kGraphService, name));
  const auto method = std::ranges::find(methods, name, &UnaryMethod::name);
  if (method == methods.end()) return RefuseRequest(501, name + " is a stream, which needs gRPC");
  if (request.method != "POST") return RefuseRequest(405, "a call is a POST", {{"Allow", "POST"}});
  const std::optional<ConnectCall::Codec> codec = CodecOf(request.header("Content-Type"));
  if (!codec) {
    return RefuseRequest(415, "send the header 'Content-Type: application/json'",
                         {{"Accept-Post", "application/json, application/proto"}});
  }
  return std::make_unique<ConnectCall>(backend, *method, *declared->input_type(), *codec, request);
}

HttpResponse ResponseWith(const ConsoleFile& file) {
  const char* type = "text/javascript; charset=utf-8";
  if (file.path.ends_with(".html")) type = "text/html; charset=utf-8";
  if (file.path.ends_with(".css")) type = "text/css; charset=utf-8";
  if (file.path.ends_with(".svg")) type = "image/svg+xml";
  // The console may load only its own files, and the browser lets no string become markup.
  constexpr const char* kPolicy =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
      "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
      "require-trusted-types-for 'script'; trusted-types 'none'";
  return {.headers = {{"Content-Type", type},
                      {"Content-Security-Policy", kPolicy},
                      {"Cross-Origin-Opener-Policy", "same-origin"},
                      {"Cross-Origin-Resource-Policy", "same-origin"}},
          .body = std::string(file.bytes)};
}

std::unique_ptr<HttpExchange> Route(Backend& backend, const std::vector<UnaryMethod>& methods,
                                    const HttpRequest& request) {
  if (const absl::Status own = CheckSameOrigin(request, backend.options); !own.ok())
    return std::make_unique<FixedResponse>(ConnectError(own));
  const std::string calls = fmt::format("/{}/", kGraphService);
  if (request.path.starts_with(calls))
    return BeginCall(backend, methods, std::string(request.path.substr(calls.size())), request);

  // The console's files are the same for every daemon, so they need no token.
  const std::string_view path = request.path == "/" ? "/index.html" : request.path;
  for (const ConsoleFile& file : ConsoleFiles()) {
    if (!path.starts_with('/') || path.substr(1) != file.path) continue;
    if (request.method == "GET" || request.method == "HEAD")
      return std::make_unique<FixedResponse>(ResponseWith(file));
    return RefuseRequest(405, fmt::format("calls are at {}METHOD", calls),
                         {{"Allow", "GET, HEAD"}});
  }
  return RefuseRequest(404, fmt::format("the console is at /, and calls are at {}METHOD", calls));
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> StartHttp(Backend& backend) {
  // A connection's thread and buffers take memory without asking, so a small limit allows fewer.
  const uint64_t connections = std::clamp<uint64_t>(backend.memory.plan().limit >> 22, 16, 256);
  return HttpServer::Start(
      {.address = *backend.options.http_listen,
       .tls = backend.access.tls,
       .max_connections = static_cast<unsigned>(connections),
       .begin = [&backend, methods = GraphMethods()](const HttpRequest& request) {
         return Route(backend, methods, request);
       }});
}

}  // namespace twohop
