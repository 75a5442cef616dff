#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/status.h>

namespace twohop {

enum class Permission : uint8_t { kRead, kWrite };

// The bearer tokens that the daemon accepts. With none, every caller may do everything.
class Tokens {
 public:
  // Grants `permission` to each token in the file. An empty path adds no tokens.
  absl::Status AddFile(const std::string& path, Permission permission);

  // `authorization` is the header's value, "Bearer TOKEN". Thread-safe.
  absl::Status Check(std::string_view authorization, Permission needed) const;

 private:
  using Digest = std::array<unsigned char, 32>;

  static Digest DigestOf(std::string_view token);

  std::vector<std::pair<Digest, Permission>> grants_;
};

}  // namespace twohop
