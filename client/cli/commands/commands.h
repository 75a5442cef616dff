// The table of twohop's commands. A command is one function, which prints its results and returns
// the failure to report. Its parameters say which flags it takes:
//
//   absl::Status RunScore(const GlobalFlags& global, const VertexFlags& ids, const ModeFlag& mode);
//   commands.Add("score", "Show how central vertices are", RunScore);
//
// Each parameter after the first is a group of flags: a type whose constructor takes a Flags& and
// binds its own members to it.

#pragma once

#include <functional>
#include <memory>
#include <tuple>
#include <vector>

#include "client/cli/output/printer.h"
#include "common/flag_parser.h"
#include "twohop/client.h"

namespace twohop {

struct RetryFlag {
  RetryFlag() = default;
  explicit RetryFlag(Flags& flags);

  double seconds = 60;
};

// Paths. Each is empty unless its flag is given.
struct CredentialFiles {
  std::string tls_ca;
  std::string tls_cert;
  std::string tls_key;
  std::string token;
};

// The flags that every command takes: how to reach the daemon, and how to print.
class GlobalFlags {
 public:
  explicit GlobalFlags(Flags& flags);

  // Reads the certificate and token files, and makes a client. Its first call connects.
  absl::StatusOr<Client> Connect(const RetryFlag& retry = {}) const;

  Format format() const { return format_; }
  absl::Status PrintRows(const Rows& rows) const { return WriteOut(Printer(format_).Many(rows)); }
  absl::Status PrintOne(const Fields& row) const { return WriteOut(Printer(format_).One(row)); }

 private:
  Format format_ = Format::kTable;
  ClientOptions client_;
  double timeout_seconds_ = 0;
  CredentialFiles files_;
};

class Commands {
 public:
  using Run = std::function<absl::Status()>;

  // The help lists commands in the order in which they are added, and flags in that of the groups.
  template <typename... Groups>
  void Add(const std::string& name, const std::string& help,
           absl::Status (*run)(const GlobalFlags&, const Groups&...)) {
    Flags flags = flags_.Command(name, help);
    const std::tuple<std::shared_ptr<Groups>...> groups{std::make_shared<Groups>(flags)...};
    commands_.emplace_back(flags, [=, this] {
      return std::apply([&](const auto&... group) { return run(global_, *group...); }, groups);
    });
  }

  // Returns the chosen command, which is valid while this object lives. After --help or --version
  // it does nothing. A failure means wrong use.
  absl::StatusOr<Run> Parse(int argc, const char* const* argv);

 private:
  Flags flags_{Flags::Style::kTool, "twohop",
               "Asks twohopd about the 2-hop neighbourhoods of a changing graph."};
  GlobalFlags global_{flags_};
  std::vector<std::pair<Flags, Run>> commands_;
};

// For tune and stats.
Fields FieldsOf(const v1::WalkParameters& walk);

void AddChangeCommands(Commands& commands);
void AddEnrichCommand(Commands& commands);
void AddTagCommands(Commands& commands);
void AddQueryCommands(Commands& commands);
void AddRecommendCommands(Commands& commands);
void AddSimilarCommand(Commands& commands);
void AddMemberCommands(Commands& commands);
void AddEvidenceCommands(Commands& commands);
void AddRankingCommands(Commands& commands);
void AddManagementCommands(Commands& commands);
void AddGenerateCommand(Commands& commands);

}  // namespace twohop
