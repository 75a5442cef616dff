#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

#include "server/kafka/followed_tables.h"
#include "server/kafka/group_settings.h"

namespace twohop {

// Tells a message from the one that has the same offset after the topic is deleted and recreated.
struct MessageFingerprint {
  bool operator==(const MessageFingerprint&) const = default;

  int64_t offset = 0;
  uint64_t fingerprint = 0;
};

struct PartitionPosition {
  bool operator==(const PartitionPosition&) const = default;

  int64_t next = 0;                        // The first offset that is not applied.
  std::optional<MessageFingerprint> last;  // The last message that was.
  int64_t clock = 0;                       // That message's clock. See Merger.
};

// How much of a topic a graph holds. In its encoding, a text is a length in 2 bytes and that many.
//
//   bytes
//   2, 2      0xffff, and the version, which is 3.
//   8         `salvages`
//   text      `fields`
//   text      `settings`, as the text of a SettingsRecord, or nothing.
//   8         `settings_offset`
//   1         The tables whose change events have given edges: 1 if there is one, 2 if there are
//             several, and 4 if some events were not noted.
//   3 texts   With flag 1: that table's database, schema and name.
//   text      `topic`
//   32 each   For each topic partition: the next offset; that of the last message, or -1; the
//             XXH3-64 of that message's value, seeded with its timestamp; and the clock.
//
// Version 2 has no settings and no tables. Version 1 starts at `topic`, and has no clocks either.
struct TopicPosition {
  static absl::StatusOr<TopicPosition> Decode(std::string_view bytes);
  std::string Encode() const;

  // Checks that this is a position in the given topic, or makes it one if it is still empty. With
  // `salvage`, it is adapted to a different topic instead of failing as DataLoss.
  absl::Status MatchTopic(const std::string& name, size_t partition_count, bool salvage);
  // The same for the way in which its messages are read.
  absl::Status MatchFields(const MessageFields& given, bool allow_loss);
  // Takes the record at an offset of topic partition 0, and returns whether it counts.
  bool Take(const SettingsRecord& record, int64_t offset);
  // Gives up the messages that are missing from a topic partition, and goes on from `offset`.
  void SkipTo(int partition, int64_t offset);

  // The same for daemons that build the same graph from the topic, and only for those.
  uint64_t GraphId(std::string_view cluster_id) const;

  std::vector<int64_t> Offsets() const;
  bool operator==(const TopicPosition&) const = default;

  std::string topic;
  std::vector<PartitionPosition> partitions;
  MessageFields fields;
  uint64_t salvages = 0;  // A hash of every salvage that the graph has been through, or 0.
  FollowedTables tables;
  // The group's, by the last record that counts. That may be ahead of a new replica's position.
  std::optional<GroupSettings> settings;
  int64_t settings_offset = -1;
};

// DataLoss errors for a topic that the graph cannot follow. They tell the operator what to do.
absl::Status GapInTopic(std::string_view why);
absl::Status PartitionsChanged(size_t before, size_t now);

}  // namespace twohop
