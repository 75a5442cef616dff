// The commands that describe, settle, save, export or clear the graph as a whole.

#include "client/cli/commands/commands.h"
#include "client/cli/output/tables.h"

namespace twohop {
namespace {

absl::Status RunStats(const GlobalFlags& global) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const v1::StatsResponse stats, client.Stats());
  const v1::Settings& settings = stats.settings();
  Fields fields = {{"vertices", stats.vertices()},
                   {"edges", stats.edges()},
                   {"sequence", stats.header().sequence()},
                   {"settled", stats.header().settled()},
                   {"pending_red_edges", stats.pending_red_edges()},
                   {"pending_repairs", stats.pending_repairs()},
                   {"directed", settings.directed()},
                   {"phi", settings.phi()},
                   {"k", uint64_t{settings.k()}},
                   {"registers", uint64_t{settings.registers()}},
                   {"seed", settings.seed()},
                   {"shards", uint64_t{settings.shards()}},
                   {"top_capacity", uint64_t{settings.top_capacity()}},
                   {"in_memory", settings.in_memory()},
                   {"idle_settle", settings.idle_settle()}};
  if (!settings.kafka_topic().empty()) {
    fields.insert(fields.end(), {{"kafka_topic", settings.kafka_topic()},
                                 {"kafka_lag", stats.kafka_lag()},
                                 {"partition", uint64_t{settings.partition()}},
                                 {"partitions", uint64_t{settings.partitions()}}});
  }
  const bool follows_in = settings.sketch_direction() == v1::DIRECTION_IN;
  fields.push_back({"sketch_direction", std::string(follows_in ? "in" : "out")});
  fields.push_back({"window_seconds", uint64_t{settings.window_seconds()}});
  fields.push_back({"horizon", static_cast<uint64_t>(stats.horizon())});
  fields.push_back({"window_step_seconds", uint64_t{settings.window_step_seconds()}});
  fields.push_back({"clock", std::string(settings.event_clock() ? "event" : "wall")});
  fields.push_back({"tags", stats.tags()});
  fields.push_back({"tuned", stats.tuned()});
  if (stats.tuned()) std::ranges::copy(FieldsOf(stats.walk()), std::back_inserter(fields));
  return global.PrintOne(fields);
}

absl::Status RunSettle(const GlobalFlags& global) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const v1::SettleResponse response, client.Settle());
  return global.PrintOne(
      {{"sequence", response.header().sequence()}, {"settled", response.header().settled()}});
}

absl::Status RunSnapshot(const GlobalFlags& global) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const v1::SnapshotResponse response, client.Snapshot());
  return global.PrintOne({{"file", response.file()},
                          {"bytes", response.bytes()},
                          {"sequence", response.header().sequence()}});
}

struct TagsFlag {
  explicit TagsFlag(Flags& flags) {
    flags.Switch("--tags", given, "Write the tags instead, as CSV that tag --from reads back");
  }

  bool given = false;
};

absl::Status RunExport(const GlobalFlags& global, const TagsFlag& tags) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TablePrinter printer(global.format());
  if (tags.given)
    return client.ExportTags([&](const auto& page) { return printer.Print(page.tags()); });
  TWOHOP_TRY(client.Export([&](const v1::EdgeBatch& edges) { return printer.Print(edges); }));
  if (const auto in_use = client.Tags(); in_use.ok() && !in_use->counts().empty())
    Notice("these are the edges alone; export --tags writes the tags");
  return absl::OkStatus();
}

struct YesFlag {
  explicit YesFlag(Flags& flags) {
    flags.Switch("--yes", given, "Confirm it, since it cannot be undone").Required();
  }

  bool given = false;
};

absl::Status RunClear(const GlobalFlags& global, const YesFlag& yes) {
  if (!yes.given) return absl::InvalidArgumentError("--yes is required");
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const v1::ClearResponse response, client.Clear());
  return global.PrintOne({{"deleted", response.counts().deleted_vertices()},
                          {"edges", response.counts().edges_of_deleted_vertices()},
                          {"sequence", response.header().sequence()}});
}

absl::Status RunHealth(const GlobalFlags& global) {
  TWOHOP_ASSIGN(const Client client, global.Connect());
  TWOHOP_ASSIGN(const bool serving, client.Healthy());
  TWOHOP_TRY(global.PrintOne({{"serving", serving}}));
  if (serving) return absl::OkStatus();
  return absl::UnavailableError(
      "the daemon is recovering, stopping, lagging, out of memory or unable to write; see its log");
}

}  // namespace

void AddManagementCommands(Commands& commands) {
  commands.Add("clear", "Remove every vertex, edge and tag", RunClear);
  commands.Add("stats", "Show the graph's size and the daemon's settings", RunStats);
  commands.Add("settle", "Do all pending lazy updates", RunSettle);
  commands.Add("snapshot", "Write a snapshot to the daemon's data directory", RunSnapshot);
  commands.Add("export", "Write the graph as CSV that ingest reads back", RunExport);
  commands.Add("health", "Exit with 0 if the daemon is serving reads and writes", RunHealth);
}

}  // namespace twohop
