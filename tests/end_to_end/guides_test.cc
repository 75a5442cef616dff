// Runs the commands in the guides' `console` blocks, and compares what they print with the page.

#include <absl/strings/str_split.h>

#include "tests/support/running_daemon.h"

namespace twohop {
namespace {

struct GuideStep {
  std::string command;
  std::string output;
};

std::vector<GuideStep> StepsIn(const std::string& page) {
  std::vector<GuideStep> steps;
  bool in_block = false;
  const std::vector<std::string> lines = absl::StrSplit(ReadFile(page), '\n');
  for (const std::string& line : lines) {
    if (line.starts_with("```")) {
      in_block = line == "```console";
    } else if (in_block && line.starts_with("$ ")) {
      steps.push_back({.command = line.substr(2)});
    } else if (in_block && !steps.empty()) {
      steps.back().output += line + "\n";
    }
  }
  return steps;
}

// The time that an ingest took is the only output that varies.
std::vector<std::string> LinesButTimes(const std::string& output) {
  std::vector<std::string> lines = absl::StrSplit(output, '\n');
  std::erase_if(lines, [](const std::string& line) { return line.starts_with("seconds "); });
  return lines;
}

TEST(Guides, ShowWhatTheirCommandsPrint) {
  for (const char* page : {"docs/recommending.md", "docs/investigating.md", "docs/features.md"}) {
    std::optional<RunningDaemon> daemon(std::in_place);
    const std::vector<GuideStep> steps = StepsIn(page);
    EXPECT_GE(steps.size(), 2) << page;
    for (const auto& [command, output] : steps) {
      if (command.starts_with("twohopd ")) {
        const Arguments words = absl::StrSplit(command, absl::ByAnyChar(" &"), absl::SkipEmpty());
        daemon.emplace(Arguments(words.begin() + 1, words.end()));
        continue;
      }
      const Outcome run = RunToEnd({"env", "TWOHOP_SERVER=" + daemon->address(), "bash", "-c",
                                    "PATH=$0:$PATH; exec 2>&1; " + command, ProgramFolder()});
      EXPECT_EQ(run.code, 0) << page << ": " << command;
      EXPECT_EQ(LinesButTimes(run.out), LinesButTimes(output)) << page << ": " << command;
    }
  }
}

}  // namespace
}  // namespace twohop
