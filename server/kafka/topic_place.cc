#include "server/kafka/topic_place.h"

#include "server/storage/bytes.h"

namespace twohop {

absl::StatusOr<TopicPlace> TopicPlace::Decode(std::string_view bytes) {
  ByteReader fields(bytes);
  TopicPlace place{std::string(fields.Take(fields.Get<uint16_t>()))};
  bool sensible = true;
  while (!fields.rest().empty()) {
    PartitionPlace& partition = place.partitions.emplace_back();
    partition.next = fields.Get<int64_t>();
    const Landmark last{fields.Get<int64_t>(), fields.Get<uint64_t>()};
    if (last.offset >= 0) partition.last = last;
    sensible = sensible && partition.next >= 0 && last.offset < partition.next;
  }
  if (fields.ok() && sensible) return place;
  return absl::DataLossError("the snapshot's place in its Kafka topic is malformed");
}

std::string TopicPlace::Encode() const {
  std::string bytes;
  Put(static_cast<uint16_t>(topic.size()), bytes);
  bytes += topic;
  for (const PartitionPlace& partition : partitions) {
    const Landmark last = partition.last.value_or(Landmark{.offset = -1});
    Put(partition.next, bytes);
    Put(last.offset, bytes);
    Put(last.fingerprint, bytes);
  }
  return bytes;
}

std::vector<int64_t> TopicPlace::Offsets() const {
  std::vector<int64_t> offsets;
  offsets.reserve(partitions.size());
  for (const PartitionPlace& partition : partitions) offsets.push_back(partition.next);
  return offsets;
}

}  // namespace twohop
