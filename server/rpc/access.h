#pragma once

#include <memory>
#include <string>

#include <absl/status/statusor.h>
#include <grpcpp/security/server_credentials.h>

#include "server/config/daemon_options.h"
#include "server/rpc/tokens.h"

namespace twohop {

// The contents of the files of --tls-cert, --tls-key and --tls-client-ca, each empty if not given.
struct TlsPems {
  std::string certificate;
  std::string key;
  std::string client_ca;
};

// The daemon's TLS credentials, which decide who may connect, and its tokens, which decide who may
// call.
struct Access {
  // Reads the files. An error names the flag at fault.
  static absl::StatusOr<Access> Load(const AccessFiles& files);

  TlsPems tls;
  std::shared_ptr<grpc::ServerCredentials> credentials;  // The same, for gRPC.
  Tokens tokens;
};

}  // namespace twohop
