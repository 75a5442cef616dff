#include "server/rpc/access.h"

#include <openssl/pem.h>

#include "common/mutex.h"
#include "common/secret_file.h"
#include "common/status.h"
#include "server/rpc/messages.h"

namespace twohop {
namespace {

// Given a key that does not fit, gRPC would only say that it cannot listen.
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

absl::StatusOr<TlsPems> ReadTlsFiles(const AccessFiles& files) {
  TlsPems tls;
  TWOHOP_ASSIGN(tls.certificate, InContext("--tls-cert", ReadPemFile(files.tls_cert)));
  TWOHOP_ASSIGN(tls.key, InContext("--tls-key", ReadPemFile(files.tls_key)));
  TWOHOP_TRY(CheckKeyFitsCertificate(tls.key, tls.certificate));
  if (files.tls_client_ca.empty()) return tls;
  TWOHOP_ASSIGN(tls.client_ca, InContext("--tls-client-ca", ReadPemFile(files.tls_client_ca)));
  return tls;
}

std::shared_ptr<grpc::ServerCredentials> TlsCredentials(const TlsPems& tls) {
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({tls.key, tls.certificate});
  if (!tls.client_ca.empty()) {
    options.pem_root_certs = tls.client_ca;
    options.client_certificate_request = GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY;
  }
  return grpc::SslServerCredentials(options);
}

// Refuses a call without a known token before it takes a thread or its message is read. Health
// checks need no token. gRPC offers this hook only with TLS, so Backend::CheckAccess checks every
// call too.
class Authenticator : public grpc::AuthMetadataProcessor {
 public:
  explicit Authenticator(const Tokens& tokens) {
    const MutexLock lock(mutex_);
    tokens_ = tokens;
  }
  ~Authenticator() override { const MutexLock lock(mutex_); }

  bool IsBlocking() const override { return false; }

  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* /*context*/,
                       OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) override {
    const auto path = metadata.find(":path");
    if (path != metadata.end() && path->second.starts_with("/grpc.health.v1.Health/")) {
      return grpc::Status::OK;
    }
    const MutexLock lock(mutex_);
    return ToGrpc(tokens_.Check(AuthorizationIn(metadata), Permission::kRead));
  }

 private:
  // Process runs on threads that gRPC starts before this object and joins after it. The locks with
  // which gRPC orders them are invisible to ThreadSanitizer, so this one shows it the same order.
  Mutex mutex_;
  Tokens tokens_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

absl::StatusOr<Access> Access::Load(const AccessFiles& files) {
  Access access;
  TWOHOP_TRY(InContext("--token-file", access.tokens.AddFile(files.tokens, Permission::kWrite)));
  TWOHOP_TRY(InContext("--read-only-token-file",
                       access.tokens.AddFile(files.read_only_tokens, Permission::kRead)));
  if (files.tls_cert.empty()) {
    access.credentials = grpc::InsecureServerCredentials();
  } else {
    TWOHOP_ASSIGN(access.tls, ReadTlsFiles(files));
    access.credentials = TlsCredentials(access.tls);
    access.credentials->SetAuthMetadataProcessor(std::make_shared<Authenticator>(access.tokens));
  }
  return access;
}

}  // namespace twohop
