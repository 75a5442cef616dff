#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include "server/config/daemon_options.h"

namespace twohop {

enum class Permission : uint8_t { kRead, kWrite };

// Who may call. With no token file, everyone who gets a connection may do everything.
class Access {
 public:
  static absl::StatusOr<Access> Load(const AccessFiles& files);

  const std::shared_ptr<grpc::ServerCredentials>& credentials() const { return credentials_; }

  absl::Status Check(const grpc::ServerContext& context, Permission needed) const;

 private:
  using Digest = std::array<unsigned char, 32>;

  struct Grant {
    Digest digest;
    Permission permission;
  };

  static Digest DigestOf(std::string_view token);
  absl::Status AddTokens(const std::string& path, Permission permission);

  std::shared_ptr<grpc::ServerCredentials> credentials_;
  std::vector<Grant> grants_;
};

}  // namespace twohop
