#pragma once

#include <memory>

#include <absl/status/statusor.h>
#include <grpcpp/security/server_credentials.h>

#include "server/config/daemon_options.h"
#include "server/rpc/tokens.h"

namespace twohop {

// The daemon's TLS credentials, which decide who may connect, and its tokens, which decide who may
// call.
struct Access {
  // Reads the files. An error names the flag at fault.
  static absl::StatusOr<Access> Load(const AccessFiles& files);

  std::shared_ptr<grpc::ServerCredentials> credentials;
  Tokens tokens;
};

}  // namespace twohop
