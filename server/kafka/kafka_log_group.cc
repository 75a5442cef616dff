// How a KafkaLog learns the settings of its group, and keeps to them.

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/kafka/kafka_log.h"
#include "server/storage/snapshot_import.h"

namespace twohop {
namespace {

using Kind = SettingsRecord::Kind;

absl::Status DiffersFromGroup(const GroupSettings& own, const GroupSettings& group) {
  return absl::FailedPreconditionError(fmt::format(
      "the topic's group has {}, and this daemon would have {}. Leave those flags out to take "
      "the group's, with an empty --data-dir if the graph is stored with others. Or pass "
      "--allow-loss once, to make these the group's",
      group.FlagsUnlike(own), own.FlagsUnlike(group)));
}

}  // namespace

// What topic partition 0 says about the group.
struct KafkaLog::History {
  TopicPosition start;  // Has the record that holds from the topic's start,
  TopicPosition end;    // and the one that holds now.
  bool has_ticks_of_version_2 = false;
};

absl::Status KafkaLog::Join(Recovered& recovered, const CancelCheck& cancelled) {
  if (recovered.topic_position.empty()) return JoinAsNew(recovered, cancelled);
  TWOHOP_ASSIGN(TopicPosition saved, TopicPosition::Decode(recovered.topic_position));
  options_.kafka.fields = options_.kafka.fields.Over(saved.fields);
  reads_otherwise_ = options_.kafka.fields != saved.fields;
  TWOHOP_TRY(
      saved.MatchFields(options_.kafka.fields, options_.allow_loss || options_.recovery.salvage));
  progress_.MoveTo(std::move(saved));
  return absl::OkStatus();
}

absl::Status KafkaLog::JoinAsNew(Recovered& recovered, const CancelCheck& cancelled) {
  History history;
  TWOHOP_TRY(AwaitTopic([&] { return ReadHistory(history = {}, cancelled); }, cancelled));
  if (!history.end.settings && history.has_ticks_of_version_2 && !options_.window.seconds) {
    return absl::FailedPreconditionError(
        "daemons of an earlier version have followed the topic with a window, and have not "
        "recorded which. Pass their --window, --window-step and --clock, or else --window none");
  }
  const GroupSettings group =
      history.end.settings.value_or(GroupSettings::Of(*recovered.graph, {}));

  // Each flag that is left out takes the group's value.
  RecoveryOptions chosen = options_.recovery;
  const bool directed = chosen.direction_chosen ? chosen.graph.directed : group.directed;
  TWOHOP_ASSIGN(
      const GraphOptions graph,
      chosen.Over({.directed = directed,
                   .registers = group.registers,
                   .seed = group.seed,
                   .sketch_direction = directed ? group.sketch_direction : Direction::kOut}));
  TWOHOP_ASSIGN(const Window window, options_.window.Over(group.window));
  options_.kafka.fields = options_.kafka.fields.Over(group.fields);
  TWOHOP_ASSIGN(recovered.graph, StartImport(graph, window));
  recovered.header = HeaderFor(graph, recovered.header.lineage, recovered.header.graph_id);

  const GroupSettings own = GroupSettings::Of(*recovered.graph, options_.kafka.fields);
  const bool agrees = own.FlagsUnlike(group).empty();
  if (history.end.settings && !agrees && !options_.allow_loss) return DiffersFromGroup(own, group);
  // A replica goes through each of the group's windows in turn, as the others have.
  TopicPosition start = agrees ? history.start : history.end;
  if (agrees && start.settings) {
    TWOHOP_ASSIGN(recovered.graph, StartImport(graph, start.settings->window));
  }
  start.fields = options_.kafka.fields;
  progress_.MoveTo(std::move(start));
  return absl::OkStatus();
}

absl::Status KafkaLog::ReadHistory(History& history, const CancelCheck& cancelled) {
  KafkaOptions options = options_.kafka;
  options.headers_only = true;
  TWOHOP_ASSIGN(const std::vector<int64_t> ends, inspector_.EndOffsets(limits_.partitions));
  if (ends[0] == 0) return absl::OkStatus();
  const auto note = [&](const TopicMessage& message) {
    history.has_ticks_of_version_2 |= message.version == 2 && message.bytes == 2;
    const std::optional<SettingsRecord> record = SettingsRecord::Decode(message.settings);
    if (!record || !history.end.Take(*record, message.offset)) return;
    if (record->kind != Kind::kChange || !history.start.settings) history.start = history.end;
  };
  return TopicReader::Scan(options, limits_, std::span(ends).first(1), cancelled, note);
}

absl::Status KafkaLog::AgreeWithGroup() {
  const GroupSettings own = GroupSettings::Of(applier_->graph(), options_.kafka.fields);
  if (!position().settings) {
    const absl::Status recorded = Record({Kind::kFirst, own});
    // This finds a compacted topic even if the brokers will not show its settings.
    if (absl::IsFailedPrecondition(recorded)) {
      return InContext("the topic refuses a message with no key, as a compacted one does",
                       recorded);
    }
    if (!recorded.ok()) spdlog::warn("cannot record the settings: {}", MessageOf(recorded));
  }
  GroupSettings group = position().settings.value_or(own);
  if (own.FlagsUnlike(group).empty()) return absl::OkStatus();
  // No edge depends on the direction of the sketches, so a flag may simply change it.
  GroupSettings turned = group;
  turned.sketch_direction = own.sketch_direction;
  const bool only_turns = own.FlagsUnlike(turned).empty();
  if (!options_.allow_loss && !reads_otherwise_ &&
      !(only_turns && options_.recovery.sketch_direction_chosen)) {
    return DiffersFromGroup(own, group);
  }
  spdlog::warn("changing the group's settings from {} to {}", group.FlagsUnlike(own),
               own.FlagsUnlike(group));
  return only_turns ? Record({Kind::kChange, turned}) : Record({Kind::kAnew, own});
}

absl::Status KafkaLog::Record(const SettingsRecord& record) {
  return AwaitBatch([&](AckCallback done) {
           return producer_->Send("", {{kSettingsHeader, record.Encode()}}, std::move(done));
         })
      .status();
}

}  // namespace twohop
