#include "client/cli/commands/commands.h"
#include "client/cli/commands/query_flags.h"
#include "common/tuning.h"

namespace twohop {
namespace {

// Returns the exit code: 0 on success, 1 on failure and 2 on wrong use.
int RunCli(int argc, const char* const* argv) {
  TuneProcess();
  Commands commands;
  AddChangeCommands(commands);
  AddQueryCommands(commands);
  AddListCommands(commands);
  AddMemberCommands(commands);
  AddRankingCommands(commands);
  AddManagementCommands(commands);
  AddGenerateCommand(commands);
  const absl::StatusOr<Commands::Run> run = commands.Parse(argc, argv);
  if (!run.ok()) {
    ReportFailure(run.status().code(), std::string(run.status().message()) + "; see twohop --help");
    return 2;
  }
  const absl::Status status = (*run)();
  if (!status.ok()) ReportFailure(status.code(), MessageWithFlags(status));
  return status.ok() ? 0 : 1;
}

}  // namespace
}  // namespace twohop

// NOLINTNEXTLINE(bugprone-exception-escape): running out of memory ends the process.
int main(int argc, char** argv) { return twohop::RunCli(argc, argv); }
