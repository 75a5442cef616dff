#include "server/kafka/topic_position.h"

#include <fmt/core.h>
#include <xxhash.h>

#include "common/bytes.h"

namespace twohop {
namespace {

// Version 1 starts with the length of the topic's name, which is never this.
constexpr uint16_t kVersionFollows = 0xffff;
constexpr uint16_t kPositionVersion = 3;

// The flags of FollowedTables.
constexpr uint8_t kOneTable = 1;
constexpr uint8_t kSeveralTables = 2;
constexpr uint8_t kTablesIncomplete = 4;

// The hash covers the earlier salvages and the offsets, so two daemons get the same one only if
// they have given up the same messages.
void NoteSalvage(TopicPosition& position) {
  const std::string bytes = position.Encode();
  position.salvages = XXH3_64bits(bytes.data(), bytes.size()) | 1;
}

void ForgetSettings(TopicPosition& position) {
  position.settings.reset();
  position.settings_offset = -1;
}

}  // namespace

absl::StatusOr<TopicPosition> TopicPosition::Decode(std::string_view bytes) {
  ByteReader fields(bytes);
  const auto text = [&] { return std::string(fields.Take(fields.Get<uint16_t>())); };
  TopicPosition position;
  uint16_t version = 1;
  if (ByteReader(bytes).Get<uint16_t>() == kVersionFollows) {
    fields.Get<uint16_t>();
    version = fields.Get<uint16_t>();
    if (version > kPositionVersion)
      return absl::FailedPreconditionError("the snapshot is from a later version of twohopd");
    position.salvages = fields.Get<uint64_t>();
    position.fields = MessageFields::Decode(text());
  }
  if (version >= 3) {
    if (const auto record = SettingsRecord::Decode(text())) position.settings = record->settings;
    position.settings_offset = fields.Get<int64_t>();
  }
  const uint8_t flags = version >= 3 ? fields.Get<uint8_t>() : kTablesIncomplete;
  if ((flags & kOneTable) != 0) position.tables.only = SourceTable{text(), text(), text()};
  position.tables.several = (flags & kSeveralTables) != 0;
  position.tables.incomplete = (flags & kTablesIncomplete) != 0;
  position.topic = text();
  bool sensible = true;
  while (!fields.rest().empty()) {
    PartitionPosition& partition = position.partitions.emplace_back();
    partition.next = fields.Get<int64_t>();
    const MessageFingerprint last{fields.Get<int64_t>(), fields.Get<uint64_t>()};
    if (last.offset >= 0) partition.last = last;
    if (version >= 2) partition.clock = fields.Get<int64_t>();
    sensible = sensible && partition.next >= 0 && last.offset < partition.next;
  }
  if (fields.ok() && sensible) return position;
  return absl::DataLossError("the snapshot's position in its Kafka topic is malformed");
}

std::string TopicPosition::Encode() const {
  std::string bytes;
  const auto put_text = [&](const std::string& text) {
    Put(static_cast<uint16_t>(text.size()), bytes);
    bytes += text;
  };
  Put(kVersionFollows, bytes);
  Put(kPositionVersion, bytes);
  Put(salvages, bytes);
  put_text(fields.Encode());
  put_text(settings ? SettingsRecord{.settings = *settings}.Encode() : "");
  Put(settings_offset, bytes);
  Put(static_cast<uint8_t>((tables.only ? kOneTable : 0) | (tables.several ? kSeveralTables : 0) |
                           (tables.incomplete ? kTablesIncomplete : 0)),
      bytes);
  if (tables.only) {
    put_text(tables.only->database);
    put_text(tables.only->schema);
    put_text(tables.only->name);
  }
  put_text(topic);
  for (const PartitionPosition& partition : partitions) {
    const MessageFingerprint last = partition.last.value_or(MessageFingerprint{.offset = -1});
    Put(partition.next, bytes);
    Put(last.offset, bytes);
    Put(last.fingerprint, bytes);
    Put(partition.clock, bytes);
  }
  return bytes;
}

absl::Status TopicPosition::MatchTopic(const std::string& name, size_t partition_count,
                                       bool salvage) {
  absl::Status mismatch;
  if (topic != name)
    mismatch = GapInTopic(fmt::format("the graph follows the topic {}, not {}", topic, name));
  if (partitions.size() != partition_count)
    mismatch.Update(PartitionsChanged(partitions.size(), partition_count));
  if (!partitions.empty() && !mismatch.ok()) {
    if (!salvage) return mismatch;
    NoteSalvage(*this);
  }
  if (std::exchange(topic, name) != name && !partitions.empty()) {
    partitions.clear();
    ForgetSettings(*this);
  }
  partitions.resize(partition_count);
  return absl::OkStatus();
}

absl::Status TopicPosition::MatchFields(const MessageFields& given, bool allow_loss) {
  if (given == fields) return absl::OkStatus();
  if (!allow_loss) {
    return absl::FailedPreconditionError(fmt::format(
        "the graph was built with {}, so it would differ from one that reads the topic now. Leave "
        "the "
        "flag out to keep what is stored, or pass --allow-loss once. With an empty --data-dir too, "
        "that reads the topic again",
        fields.Flags()));
  }
  NoteSalvage(*this);
  fields = given;
  return absl::OkStatus();
}

bool TopicPosition::Take(const SettingsRecord& record, int64_t offset) {
  if (offset <= settings_offset || (settings && record.kind == SettingsRecord::Kind::kFirst))
    return false;
  settings = record.settings;
  settings_offset = offset;
  return true;
}

void TopicPosition::SkipTo(int partition, int64_t offset) {
  NoteSalvage(*this);
  // A topic that goes back has been recreated.
  if (partition == 0 && offset < partitions[0].next) ForgetSettings(*this);
  partitions[partition] = {.next = offset};
  NoteSalvage(*this);
}

uint64_t TopicPosition::GraphId(std::string_view cluster_id) const {
  const std::string name = fmt::format("{}/{}{}{}", cluster_id, topic,
                                       fields.Encode().empty() ? "" : "/", fields.Encode());
  return XXH3_64bits_withSeed(name.data(), name.size(), salvages);
}

std::vector<int64_t> TopicPosition::Offsets() const {
  std::vector<int64_t> offsets;
  offsets.reserve(partitions.size());
  for (const PartitionPosition& partition : partitions) offsets.push_back(partition.next);
  return offsets;
}

absl::Status GapInTopic(std::string_view why) {
  return absl::DataLossError(fmt::format(
      "{}, so the graph would have a hole. To seed this daemon, run `twohop snapshot` on a replica "
      "of its graph partition that is up to date, and put that file alone in an empty --data-dir. "
      "Or pass --salvage once, to go on with what the topic still has",
      why));
}

absl::Status PartitionsChanged(size_t before, size_t now) {
  return absl::DataLossError(fmt::format(
      "the topic had {} partitions and now has {}, so replicas might order its changes "
      "differently. "
      "Start with an empty --data-dir to read the topic again. If its beginning is gone, pass "
      "--salvage once to one daemon, and seed the others from its snapshot",
      before, now));
}

}  // namespace twohop
