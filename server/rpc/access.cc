#include "server/rpc/access.h"

#include <openssl/crypto.h>
#include <openssl/pem.h>
#include <openssl/sha.h>

#include <absl/strings/match.h>

#include "common/secret_file.h"
#include "common/status.h"

namespace twohop {
namespace {

absl::StatusOr<std::string> PemFor(const char* flag, const std::string& path) {
  absl::StatusOr<std::string> pem = ReadPemFile(path);
  TWOHOP_TRY(InContext(flag, pem.status()));
  return pem;
}

// gRPC would only say that it cannot listen.
absl::Status CheckKeyFitsCertificate(const std::string& key_pem,
                                     const std::string& certificate_pem) {
  using Bio = std::unique_ptr<BIO, decltype(&BIO_free)>;
  const Bio key_text(BIO_new_mem_buf(key_pem.c_str(), -1), BIO_free);
  const Bio certificate_text(BIO_new_mem_buf(certificate_pem.c_str(), -1), BIO_free);
  pem_password_cb* no_password = [](char*, int, int, void*) { return -1; };
  const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> key(
      PEM_read_bio_PrivateKey(key_text.get(), nullptr, no_password, nullptr), EVP_PKEY_free);
  const std::unique_ptr<X509, decltype(&X509_free)> certificate(
      PEM_read_bio_X509(certificate_text.get(), nullptr, no_password, nullptr), X509_free);
  if (certificate == nullptr) return absl::InvalidArgumentError("--tls-cert holds no certificate");
  if (key == nullptr)
    return absl::InvalidArgumentError("--tls-key holds no unencrypted private key");
  if (X509_check_private_key(certificate.get(), key.get()) == 1) return absl::OkStatus();
  return absl::InvalidArgumentError("--tls-key is not the key of --tls-cert");
}

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> CredentialsFrom(const AccessFiles& files) {
  if (files.tls_cert.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  auto& pair = options.pem_key_cert_pairs.emplace_back();
  TWOHOP_ASSIGN(pair.cert_chain, PemFor("--tls-cert", files.tls_cert));
  TWOHOP_ASSIGN(pair.private_key, PemFor("--tls-key", files.tls_key));
  TWOHOP_TRY(CheckKeyFitsCertificate(pair.private_key, pair.cert_chain));
  if (!files.tls_client_ca.empty()) {
    TWOHOP_ASSIGN(options.pem_root_certs, PemFor("--tls-client-ca", files.tls_client_ca));
    options.client_certificate_request = GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY;
  }
  return grpc::SslServerCredentials(options);
}

}  // namespace

absl::StatusOr<Access> Access::Load(const AccessFiles& files) {
  Access access;
  TWOHOP_ASSIGN(access.credentials_, CredentialsFrom(files));
  TWOHOP_TRY(InContext("--token-file", access.AddTokens(files.tokens, Permission::kWrite)));
  TWOHOP_TRY(InContext("--read-only-token-file",
                       access.AddTokens(files.read_only_tokens, Permission::kRead)));
  return access;
}

absl::Status Access::Check(const grpc::ServerContext& context, Permission needed) const {
  if (grants_.empty()) return absl::OkStatus();
  constexpr std::string_view kScheme = "Bearer ";
  const auto header = context.client_metadata().find("authorization");
  if (header == context.client_metadata().end() ||
      !absl::StartsWithIgnoreCase({header->second.data(), header->second.size()},
                                  {kScheme.data(), kScheme.size()})) {
    return absl::UnauthenticatedError("this daemon needs a bearer token");
  }

  // Digests have one length, and all are compared in full: the time tells nothing of any token.
  const Digest digest = DigestOf(
      std::string_view(header->second.data(), header->second.size()).substr(kScheme.size()));
  bool known = false;
  bool allowed = false;
  for (const Grant& grant : grants_) {
    const bool match = CRYPTO_memcmp(grant.digest.data(), digest.data(), digest.size()) == 0;
    known |= match;
    allowed |= match && grant.permission >= needed;
  }
  if (!known) return absl::UnauthenticatedError("the token is not one of this daemon's");
  return allowed ? absl::OkStatus() : absl::PermissionDeniedError("the token is read-only");
}

Access::Digest Access::DigestOf(std::string_view token) {
  Digest digest{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

absl::Status Access::AddTokens(const std::string& path, Permission permission) {
  if (path.empty()) return absl::OkStatus();
  TWOHOP_ASSIGN(const std::vector<std::string> tokens, ReadTokenFile(path));
  for (const std::string& token : tokens) grants_.push_back({DigestOf(token), permission});
  return absl::OkStatus();
}

}  // namespace twohop
