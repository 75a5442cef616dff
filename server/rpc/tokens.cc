#include "server/rpc/tokens.h"

#include <absl/strings/match.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "common/secret_file.h"
#include "common/status.h"

namespace twohop {

absl::Status Tokens::AddFile(const std::string& path, Permission permission) {
  if (path.empty()) return absl::OkStatus();
  TWOHOP_ASSIGN(const std::vector<std::string> tokens, ReadTokenFile(path));
  for (const std::string& token : tokens) grants_.emplace_back(DigestOf(token), permission);
  return absl::OkStatus();
}

absl::Status Tokens::Check(std::string_view authorization, Permission needed) const {
  if (grants_.empty()) return absl::OkStatus();
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase({authorization.data(), authorization.size()}, kScheme)) {
    return absl::UnauthenticatedError("this daemon needs a bearer token");
  }

  // Every digest has the same length and is compared in full, so timing reveals nothing of a token.
  const Digest digest = DigestOf(authorization.substr(kScheme.size()));
  bool known = false;
  bool allowed = false;
  for (const auto& [granted, permission] : grants_) {
    const bool match = CRYPTO_memcmp(granted.data(), digest.data(), digest.size()) == 0;
    known |= match;
    allowed |= match && permission >= needed;
  }
  if (!known) return absl::UnauthenticatedError("the token is not one of this daemon's");
  return allowed ? absl::OkStatus() : absl::PermissionDeniedError("the token is read-only");
}

Tokens::Digest Tokens::DigestOf(std::string_view token) {
  Digest digest{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

}  // namespace twohop
