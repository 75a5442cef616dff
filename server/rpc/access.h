#pragma once

#include <memory>

#include <absl/status/statusor.h>
#include <grpcpp/security/server_credentials.h>

#include "server/config/daemon_options.h"
#include "server/rpc/tokens.h"

namespace twohop {

// Who may connect, and who may call.
struct Access {
  // An error names the flag at fault.
  static absl::StatusOr<Access> Load(const AccessFiles& files);

  std::shared_ptr<grpc::ServerCredentials> credentials;
  Tokens tokens;
};

}  // namespace twohop
