#include <absl/strings/str_join.h>

#include "client/cli/commands/commands.h"
#include "client/cli/commands/query_flags.h"
#include "common/choices.h"
#include "common/text.h"
#include "common/tuning.h"

namespace twohop {
namespace {

// The command with these options too, in place of any that it has of the same name.
std::string CommandWith(const std::string& options, std::vector<std::string> words) {
  const std::string name = options.substr(0, options.find(' '));
  std::erase_if(words, [&](const std::string& word) { return word.starts_with(name + '='); });
  const auto old = std::ranges::find(words, name);
  if (words.end() - old >= 2) words.erase(old, old + 2);
  for (std::string& word : words) word = ShellWord(word);
  words.insert(std::ranges::find(words, "--"), options);
  return "twohop " + absl::StrJoin(words, " ");
}

// Returns the exit code: 0 on success, 1 on failure and 2 on wrong use.
int RunCli(int argc, const char* const* argv) {
  TuneProcess();
  Commands commands;
  AddChangeCommands(commands);
  AddEnrichCommand(commands);
  AddTagCommands(commands);
  AddQueryCommands(commands);
  AddRecommendCommands(commands);
  AddSimilarCommand(commands);
  AddMemberCommands(commands);
  AddEvidenceCommands(commands);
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
  for (const std::string& options : ChoicesIn(status))
    ReportCommand(CommandWith(options, {argv + 1, argv + argc}));
  return status.ok() ? 0 : 1;
}

}  // namespace
}  // namespace twohop

// NOLINTNEXTLINE(bugprone-exception-escape): running out of memory ends the process.
int main(int argc, char** argv) { return twohop::RunCli(argc, argv); }
