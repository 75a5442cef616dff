#include "server/kafka/topic_position.h"

#include <fmt/core.h>

#include "server/storage/bytes.h"

namespace twohop {

absl::StatusOr<TopicPosition> TopicPosition::Decode(std::string_view bytes) {
  ByteReader fields(bytes);
  TopicPosition position{std::string(fields.Take(fields.Get<uint16_t>()))};
  bool sensible = true;
  while (!fields.rest().empty()) {
    PartitionPosition& partition = position.partitions.emplace_back();
    partition.next = fields.Get<int64_t>();
    const MessageFingerprint last{fields.Get<int64_t>(), fields.Get<uint64_t>()};
    if (last.offset >= 0) partition.last = last;
    sensible = sensible && partition.next >= 0 && last.offset < partition.next;
  }
  if (fields.ok() && sensible) return position;
  return absl::DataLossError("the snapshot's position in its Kafka topic is malformed");
}

std::string TopicPosition::Encode() const {
  std::string bytes;
  Put(static_cast<uint16_t>(topic.size()), bytes);
  bytes += topic;
  for (const PartitionPosition& partition : partitions) {
    const MessageFingerprint last = partition.last.value_or(MessageFingerprint{.offset = -1});
    Put(partition.next, bytes);
    Put(last.offset, bytes);
    Put(last.fingerprint, bytes);
  }
  return bytes;
}

absl::Status TopicPosition::MatchTopic(const std::string& name, size_t partition_count,
                                       bool salvage) {
  if (!partitions.empty() && !salvage) {
    if (topic != name)
      return GapInTopic(fmt::format("the graph follows the topic {}, not {}", topic, name));
    if (partitions.size() != partition_count)
      return PartitionsChanged(partitions.size(), partition_count);
  }
  if (std::exchange(topic, name) != name) partitions.clear();
  partitions.resize(partition_count);
  return absl::OkStatus();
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
      "that is up to date, and put that file alone in an empty --data-dir. Or pass --salvage once, "
      "to go on with what the topic still has",
      why));
}

absl::Status PartitionsChanged(size_t before, size_t now) {
  return GapInTopic(fmt::format("the topic had {} partitions and now has {}", before, now));
}

}  // namespace twohop
