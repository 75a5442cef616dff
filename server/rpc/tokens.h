#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/status.h>
#include <grpcpp/support/string_ref.h>

namespace twohop {

enum class Permission : uint8_t { kRead, kWrite };

// The bearer tokens that the daemon accepts. With none, every caller may do everything.
class Tokens {
 public:
  using Metadata = std::multimap<grpc::string_ref, grpc::string_ref>;

  // An empty path adds none.
  absl::Status AddFile(const std::string& path, Permission permission);

  absl::Status Check(const Metadata& metadata, Permission needed) const;

 private:
  using Digest = std::array<unsigned char, 32>;

  struct Grant {
    Digest digest;
    Permission permission;
  };

  static Digest DigestOf(std::string_view token);

  std::vector<Grant> grants_;
};

}  // namespace twohop
