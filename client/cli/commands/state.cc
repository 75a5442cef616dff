#include "client/cli/commands/commands.h"
#include "common/status.h"

namespace twohop {

absl::Status RunStats(const Invocation& given, const Client& client) {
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
  return WriteOut(Printer(given.format).One(fields));
}

absl::Status RunSettle(const Invocation& given, const Client& client) {
  TWOHOP_ASSIGN(const v1::SettleResponse response, client.Settle());
  return WriteOut(Printer(given.format)
                      .One({{"sequence", response.header().sequence()},
                            {"settled", response.header().settled()}}));
}

absl::Status RunSnapshot(const Invocation& given, const Client& client) {
  TWOHOP_ASSIGN(const v1::SnapshotResponse response, client.Snapshot());
  return WriteOut(Printer(given.format)
                      .One({{"file", response.file()},
                            {"bytes", response.bytes()},
                            {"sequence", response.header().sequence()}}));
}

absl::Status RunHealth(const Invocation& given, const Client& client) {
  TWOHOP_ASSIGN(const bool serving, client.Healthy());
  TWOHOP_TRY(WriteOut(Printer(given.format).One({{"serving", serving}})));
  if (serving) return absl::OkStatus();
  return absl::UnavailableError(
      "the daemon is recovering, stopping, lagging or unable to write; see its log");
}

}  // namespace twohop
