#include "client/cli/commands/commands.h"

#include "common/address.h"
#include "common/library_logs.h"
#include "common/secret_file.h"

namespace twohop {
namespace {

std::chrono::milliseconds FromSeconds(double seconds) {
  return std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(seconds));
}

absl::StatusOr<std::string> PemIfGiven(const std::string& path) {
  return path.empty() ? std::string() : ReadPemFile(path);
}

}  // namespace

RetryFlag::RetryFlag(Flags& flags) {
  flags.Number("--retry-for", seconds, "Seconds to wait for a lost daemon; 60 by default", 0, 1e9);
}

GlobalFlags::GlobalFlags(Flags& flags) {
  constexpr double kYear = 365 * 24 * 3600;
  const Flag server =
      flags.Add("--server", "HOST:PORT", "", client_.address,
                "The daemon, or several replicas with commas between; 127.0.0.1:50051 by default",
                Address::CheckList);
  server.FromVariable("TWOHOP_SERVER");
  const Flag json = flags.Switch("--json", [this] { format_ = Format::kJson; }, "An object a line");
  flags.Switch("--csv", [this] { format_ = Format::kCsv; }, "For spreadsheets").Excludes(json);
  flags.Switch("--json-messages", UseJsonMessages, "Notices, progress and errors as JSON too");
  flags.Number("--timeout", timeout_seconds_, "Seconds that a call may take", 0.001, kYear);
  flags.Switch("--tls", client_.tls, "Use TLS, and trust the system's authorities");
  flags.Path("--tls-ca", files_.tls_ca, "Use TLS, and trust this authority");
  const Flag cert =
      flags.Path("--tls-cert", files_.tls_cert, "A client certificate, for mutual TLS");
  cert.Needs(flags.Path("--tls-key", files_.tls_key, "Its private key").Needs(cert));
  flags.Path("--token-file", files_.token, "Holds a bearer token");
  flags.Switch("--insecure", client_.insecure, "Send the token beyond loopback without TLS");
}

absl::StatusOr<Client> GlobalFlags::Connect(const RetryFlag& retry) const {
  ForwardLibraryLogs([](std::string_view text) { Notice(text); });
  ClientOptions options = client_;
  options.timeout = FromSeconds(timeout_seconds_);
  options.retry_for = FromSeconds(retry.seconds);
  options.wait_for_start = std::chrono::seconds(1);  // As after `twohopd &` in a script.
  TWOHOP_ASSIGN(options.tls_ca, PemIfGiven(files_.tls_ca));
  TWOHOP_ASSIGN(options.tls_cert, PemIfGiven(files_.tls_cert));
  TWOHOP_ASSIGN(options.tls_key, PemIfGiven(files_.tls_key));
  if (!files_.token.empty()) {
    TWOHOP_ASSIGN(const std::vector<std::string> tokens, ReadTokenFile(files_.token));
    options.token = tokens.front();
  }
  return Client::Create(std::move(options));
}

absl::StatusOr<Commands::Run> Commands::Parse(int argc, const char* const* argv) {
  TWOHOP_ASSIGN(const bool has_work, flags_.Parse(argc, argv));
  if (!has_work) return Run(absl::OkStatus);
  for (const auto& [flags, run] : commands_) {
    if (flags.Chosen()) return run;
  }
  return absl::InvalidArgumentError("a command is needed");
}

}  // namespace twohop
