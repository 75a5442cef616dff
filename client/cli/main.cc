#include <chrono>
#include <map>
#include <string>

#include <grpc/support/log.h>

#include "client/cli/commands/commands.h"
#include "common/secret_file.h"
#include "common/status.h"

namespace twohop {
namespace {

std::chrono::milliseconds FromSeconds(double seconds) {
  return std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(seconds));
}

absl::StatusOr<std::string> PemIfGiven(const std::string& path) {
  return path.empty() ? std::string() : ReadPemFile(path);
}

absl::StatusOr<Client> ClientFor(const Invocation& given) {
  ClientOptions options{.address = given.server,
                        .tls = given.tls,
                        .insecure = given.insecure,
                        .timeout = FromSeconds(given.timeout_seconds),
                        .retry_for = FromSeconds(given.retry_seconds)};
  TWOHOP_ASSIGN(options.tls_ca, PemIfGiven(given.tls_ca_file));
  TWOHOP_ASSIGN(options.tls_cert, PemIfGiven(given.tls_cert_file));
  TWOHOP_ASSIGN(options.tls_key, PemIfGiven(given.tls_key_file));
  if (!given.token_file.empty()) {
    TWOHOP_ASSIGN(const std::vector<std::string> tokens, ReadTokenFile(given.token_file));
    options.token = tokens.front();
  }
  return Client::Create(std::move(options));
}

absl::Status RunCommand(const Invocation& given) {
  if (given.command == "generate") return RunGenerate(given);
  if (given.dry_run) return RunDryRun(given);

  const std::map<std::string, absl::Status (*)(const Invocation&, const Client&)> commands = {
      {"delete", RunDelete}, {"delete-vertex", RunDeleteVertex},
      {"export", RunExport}, {"health", RunHealth},
      {"ingest", RunIngest}, {"jaccard", RunJaccard},
      {"reach", RunReach},   {"score", RunScore},
      {"settle", RunSettle}, {"similar", RunSimilar},
      {"size", RunSize},     {"snapshot", RunSnapshot},
      {"stats", RunStats},   {"top", RunTop},
      {"watch", RunWatch}};
  gpr_set_log_function([](gpr_log_func_args* entry) { Notice(entry->message); });
  TWOHOP_ASSIGN(const Client client, ClientFor(given));
  return commands.at(given.command)(given, client);
}

int RunCli(int argc, const char* const* argv) {
  const auto given = ParseInvocation(argc, argv);
  if (!given.ok()) {
    Notice(std::string(given.status().message()) + "; see twohop --help");
    return 2;
  }
  const absl::Status status = given->has_value() ? RunCommand(**given) : absl::OkStatus();
  if (!status.ok()) Notice(MessageOf(status));
  return status.ok() ? 0 : 1;
}

}  // namespace
}  // namespace twohop

// NOLINTNEXTLINE(bugprone-exception-escape): running out of memory ends the process.
int main(int argc, char** argv) { return twohop::RunCli(argc, argv); }
