#include "client/cli/invocation.h"

#include <algorithm>
#include <array>
#include <span>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "client/cli/arguments.h"
#include "client/generator/power_law.h"
#include "common/address.h"
#include "common/numbers.h"
#include "common/status.h"

namespace twohop {
namespace {

absl::StatusOr<std::array<std::string, 2>> ParseTwo(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  if (parts.size() == 2) return std::array{parts[0], parts[1]};
  return absl::InvalidArgumentError("expected two values with a comma between, not '" + text + "'");
}

CLI::Option* AddOperands(CLI::App& app, const std::string& name, Invocation& given,
                         const char* help) {
  const auto set = [&given](const std::vector<std::string>& arguments) {
    for (const std::string& argument : arguments) given.operands.push_back(Unshielded(argument));
  };
  return app.add_option_function<std::vector<std::string>>(name, set, help)->type_name("");
}

void AddMode(CLI::App& app, Invocation& given, const char* help) {
  app.add_option("--mode", given.mode, help)->check(CLI::IsMember({"auto", "sketch", "exact"}));
}

void DeclareCommon(CLI::App& app, Invocation& given) {
  constexpr double kYear = 365 * 24 * 3600;
  AddParsed(app, "--server", "HOST:PORT", given.server,
            "The daemon, or several replicas with commas between; 127.0.0.1:50051 by default",
            [](const std::string& text) -> absl::StatusOr<std::string> {
              TWOHOP_TRY(Address::ParseList(text).status());
              return text;
            })
      ->envname("TWOHOP_SERVER");
  auto* json =
      app.add_flag_callback("--json", [&] { given.format = Format::kJson; }, "An object a line");
  app.add_flag_callback(
         "--csv", [&] { given.format = Format::kCsv; }, "For spreadsheets")
      ->excludes(json);
  AddNumber(app, "--timeout", given.timeout_seconds, "Seconds that a call may take", 0.001, kYear);
  app.add_flag("--tls", given.tls, "Use TLS, and trust the system's authorities");
  AddFile(app, "--tls-ca", given.tls_ca_file, "Use TLS, and trust this authority");
  auto* cert =
      AddFile(app, "--tls-cert", given.tls_cert_file, "A client certificate, for mutual TLS");
  cert->needs(AddFile(app, "--tls-key", given.tls_key_file, "Its private key")->needs(cert));
  AddFile(app, "--token-file", given.token_file, "Holds a bearer token");
  app.add_flag("--insecure", given.insecure, "Send the token beyond loopback without TLS");
}

void AddVertices(CLI::App& app, Invocation& given) {
  AddFile(app, "--from", given.from, "An id a line; - is standard input")
      ->excludes(
          AddOperands(app, "VERTEX", given, "Ids; put -- before one that starts with a dash"));
}

void AddRetry(CLI::App& app, Invocation& given) {
  AddNumber(app, "--retry-for", given.retry_seconds,
            "Seconds to wait for a lost daemon; 60 by default", 0.0, 1e9);
}

void AddSending(CLI::App& app, Invocation& given) {
  app.add_flag("--no-settle", given.no_settle, "Do not wait for pending lazy updates at the end");
  AddRetry(app, given);
}

void AddEdgeFiles(CLI::App& app, Invocation& given) {
  AddOperands(app, "FILE", given, "Edge files, compressed or not; - is standard input")->required();
  AddParsed(app, "--columns", "A,B", given.read.columns, "Source and target, by name or position",
            ParseTwo);
  auto* header =
      app.add_flag_callback("--header", [&] { given.read.header = true; }, "Row 1 is a header");
  app.add_flag_callback(
         "--no-header", [&] { given.read.header = false; }, "Row 1 is an edge")
      ->excludes(header);
  AddParsed(app, "--prefixes", "A,B", given.read.prefixes, "Put before sources and targets",
            ParseTwo);
  app.add_flag("--skip-bad-lines", given.read.skip_bad_lines, "Count bad lines and go on");
  app.add_flag("--dry-run", given.dry_run, "Show how the files will be read; needs no daemon");
  AddSending(app, given);
}

void DeclareChanges(CLI::App& app, Invocation& given) {
  AddEdgeFiles(*app.add_subcommand("ingest", "Stream edge files into the graph"), given);
  AddEdgeFiles(*app.add_subcommand("delete", "Remove the edges in these files; their ends stay"),
               given);
  CLI::App& erase =
      *app.add_subcommand("delete-vertex", "Remove vertices, with their edges and ids");
  AddVertices(erase, given);
  AddSending(erase, given);
}

void AddSetAndMode(CLI::App& app, Invocation& given,
                   const std::vector<std::string>& sets = {"b1", "b2", "l2"}) {
  app.add_option("--set", given.set, "Within one hop, within two (the default), or at exactly two")
      ->transform(CLI::IsMember(sets, CLI::ignore_case));
  AddMode(app, given, "auto is exact where that is cheap");
}

void DeclareQueries(CLI::App& app, Invocation& given) {
  CLI::App& size = *app.add_subcommand("size", "Count the vertices within two hops");
  AddVertices(size, given);
  AddSetAndMode(size, given);

  CLI::App& jaccard = *app.add_subcommand("jaccard", "Compare two vertices' 2-hop neighbourhoods");
  AddFile(jaccard, "--from", given.from, "A tab-separated pair a line; - is standard input")
      ->excludes(AddOperands(jaccard, "VERTEX", given, "Two ids"));
  AddSetAndMode(jaccard, given);

  CLI::App& reach =
      *app.add_subcommand("reach", "Count the vertices within two hops of any of these");
  AddVertices(reach, given);
  AddSetAndMode(reach, given, {"b1", "b2"});

  CLI::App& similar = *app.add_subcommand("similar", "List the vertices most like one");
  AddOperands(similar, "VERTEX", given, "An id");
  AddNumber<uint32_t>(similar, "-n", given.n, "How many; ten by default", 1, UINT32_MAX);
  AddFile(similar, "--candidates", given.candidates,
          "An id a line; by default, those two hops away")
      ->excludes(AddNumber<uint32_t>(similar, "--max-candidates", given.max_candidates,
                                     "Sample this many of those; 100,000 by default", 1,
                                     UINT32_MAX));
  AddNumber(similar, "--min-jaccard", given.min_jaccard, "Leave out those less alike", 0.0, 1.0);
  similar.add_flag("--exclude-neighbours", given.exclude_neighbours, "From the given candidates");
  AddSetAndMode(similar, given);
}

void DeclareRankings(CLI::App& app, Invocation& given) {
  CLI::App& score = *app.add_subcommand("score", "Show how central vertices are");
  AddVertices(score, given);
  AddMode(score, given, "auto is exact where that is cheap");

  CLI::App& top = *app.add_subcommand("top", "List the most central vertices");
  CLI::App& watch = *app.add_subcommand("watch", "List them again whenever they change");
  for (CLI::App* ranking : {&top, &watch}) {
    AddNumber<uint32_t>(*ranking, "H", given.h, "How many; ten by default", 1, UINT32_MAX);
    AddMode(*ranking, given, "exact rescores the best candidates by search");
  }
  top.add_flag("--full", given.full, "Rescore by harmonic centrality in the whole graph");
  AddNumber(watch, "--interval", given.interval_seconds,
            "The least seconds between two; 1 by default", 0.001, 86'400.0);
  AddNumber<uint64_t>(watch, "--count", given.count, "Stop after this many", 1, UINT64_MAX);
  AddRetry(watch, given);
}

void DeclareOthers(CLI::App& app, Invocation& given) {
  app.add_subcommand("stats", "Show the graph's size and the daemon's settings");
  app.add_subcommand("settle", "Do all pending lazy updates");
  app.add_subcommand("snapshot", "Write a snapshot to the daemon's data directory");
  app.add_subcommand("export", "Write the graph as CSV that ingest reads back");
  app.add_subcommand("health", "Exit with 0 if the daemon is serving reads and writes");
  CLI::App& generate = *app.add_subcommand("generate", "Write a seeded power-law edge list");
  AddNumber<uint64_t>(generate, "--vertices", given.vertices, "Ids are drawn from 0 to N - 1", 2,
                      PowerLawEdges::kMaxVertices)
      ->required();
  AddNumber<uint64_t>(generate, "--edges", given.edges, "Distinct edges", 0, UINT64_MAX)
      ->required();
  AddNumber<uint64_t>(generate, "--seed", given.seed, "0 by default", 0, UINT64_MAX);
}

absl::Status CheckOperands(const Invocation& given) {
  for (const std::string command : {"delete-vertex", "reach", "score", "size"}) {
    if (given.command == command && given.from.empty() && given.operands.empty()) {
      return absl::InvalidArgumentError(command + " needs a vertex, or --from FILE");
    }
  }
  if (given.command == "similar" && given.operands.size() != 1)
    return absl::InvalidArgumentError("similar needs one vertex");
  if (given.command == "jaccard" && given.from.empty() && given.operands.size() != 2) {
    return absl::InvalidArgumentError("jaccard needs two vertices, or --from FILE");
  }
  if (given.command == "generate" && given.edges > PowerLawEdges::MaxEdges(given.vertices)) {
    return absl::InvalidArgumentError(fmt::format("--edges: {} vertices have room for only {}",
                                                  given.vertices,
                                                  PowerLawEdges::MaxEdges(given.vertices)));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::optional<Invocation>> ParseInvocation(int argc, const char* const* argv) {
  Invocation given;
  CLI::App app("Asks twohopd about the 2-hop neighbourhoods of a changing graph.", "twohop");
  app.set_version_flag("--version", "twohop " TWOHOP_VERSION);
  app.fallthrough()->require_subcommand(0, 1);
  DeclareCommon(app, given);
  DeclareChanges(app, given);
  DeclareQueries(app, given);
  DeclareRankings(app, given);
  DeclareOthers(app, given);
  try {
    app.parse(ShieldedArguments(argc, argv));
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ExtrasError&) {
    return absl::InvalidArgumentError("did not expect '" + Unshielded(app.remaining(true).front()) +
                                      "'");
  } catch (const CLI::ParseError& error) {
    return absl::InvalidArgumentError(error.what());
  }
  if (app.get_subcommands().empty()) return absl::InvalidArgumentError("a command is needed");
  given.command = app.get_subcommands().front()->get_name();
  TWOHOP_TRY(CheckOperands(given));
  return given;
}

}  // namespace twohop
