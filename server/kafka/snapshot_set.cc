#include "server/kafka/snapshot_set.h"

#include <algorithm>
#include <vector>

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/kafka/topic_position.h"
#include "server/storage/snapshot_import.h"

namespace twohop {
namespace {

struct SetMember {
  DataFile file;
  SnapshotMetadata metadata;
  TopicPosition position;
};

absl::StatusOr<SetMember> OpenMember(const std::string& path) {
  TWOHOP_ASSIGN(std::unique_ptr<File> opened, OpenToRead(path));
  TWOHOP_ASSIGN(RecordReader reader, RecordReader::Of(std::move(opened), path));
  TWOHOP_ASSIGN(const FileHeader header, ReadHeader(RecordType::kSnapshotStart, reader));
  SetMember member{{std::move(reader), header}};
  TWOHOP_ASSIGN(member.metadata, ReadMetadata(member.file));
  if (member.metadata.topic_position.empty())
    return absl::FailedPreconditionError(path + " is of a graph that follows no Kafka topic");
  TWOHOP_ASSIGN(member.position,
                InContext(path, TopicPosition::Decode(member.metadata.topic_position)));
  return member;
}

// Names what keeps two snapshots from being parts of one graph, or returns null.
const char* DifferenceBetween(const SetMember& a, const SetMember& b) {
  if (a.file.header.partition.count != b.file.header.partition.count) return "number of partitions";
  if (a.file.header.directed != b.file.header.directed) return "--directed";
  if (a.metadata.window.window != b.metadata.window.window) return "window";
  const bool same_topic = a.position.GraphId("") == b.position.GraphId("") &&
                          a.position.partitions.size() == b.position.partitions.size();
  return same_topic ? nullptr : "topic, --kafka-id-fields or salvages";
}

absl::Status CheckIsWholeSet(std::span<const SetMember> members) {
  const int count = members[0].file.header.partition.count;
  std::vector<int> copies(count);
  for (const SetMember& member : members) {
    if (const char* difference = DifferenceBetween(members[0], member)) {
      return absl::FailedPreconditionError(fmt::format("{} and {} differ in their {}",
                                                       members[0].file.reader.path(),
                                                       member.file.reader.path(), difference));
    }
    ++copies[member.file.header.partition.index];
  }
  for (int index = 0; index < count; ++index) {
    if (copies[index] == 1) continue;
    return absl::FailedPreconditionError(
        fmt::format("{} of the files hold partition {}/{}; give one snapshot of each partition",
                    copies[index], index, count));
  }
  return absl::OkStatus();
}

// Moves the first member's position, sequence number, window and walk back to the earliest of all.
void RewindFirst(std::span<SetMember> members) {
  SetMember& first = members[0];
  for (const SetMember& other : members) {
    // All have applied the changes in one order.
    const bool is_earlier = other.file.header.sequence < first.file.header.sequence;
    for (size_t i = 0; i < first.position.partitions.size(); ++i) {
      PartitionPosition& earliest = first.position.partitions[i];
      const PartitionPosition theirs = other.position.partitions[i];
      if (theirs.next >= earliest.next) continue;
      first.file.header.sequence -= earliest.next - theirs.next;
      earliest = theirs;
    }
    // What the tables were at the earliest position can then be learnt only from the topic.
    if (other.position.tables != first.position.tables)
      first.position.tables = {.incomplete = true};
    if (other.position.settings_offset < first.position.settings_offset) {
      first.position.settings = other.position.settings;
      first.position.settings_offset = other.position.settings_offset;
    }
    if (!is_earlier) continue;
    first.metadata.window = other.metadata.window;
    first.metadata.walk = other.metadata.walk;
  }
}

}  // namespace

absl::StatusOr<Recovered> RecoverFromSnapshotSet(std::span<const std::string> paths,
                                                 const RecoveryOptions& options) {
  std::vector<SetMember> members;
  for (const std::string& path : paths) {
    TWOHOP_ASSIGN(SetMember member, OpenMember(path));
    members.push_back(std::move(member));
  }
  TWOHOP_TRY(CheckIsWholeSet(members));
  RewindFirst(members);
  const SetMember& first = members[0];
  TWOHOP_ASSIGN(const GraphOptions settings, options.Over(first.file.header));
  TWOHOP_ASSIGN(std::unique_ptr<Graph> graph, StartImport(settings, first.metadata.window.window));

  for (size_t i = 0; i < members.size(); ++i) {
    spdlog::info("loading {}", paths[i]);
    const auto report = [&](const RecordReader& reader, const NextStep& step) -> absl::Status {
      if (options.cancelled && options.cancelled())
        return absl::CancelledError("stopped during recovery");
      const double read =
          static_cast<double>(reader.next_offset()) / static_cast<double>(reader.size());
      const double share = (static_cast<double>(i) + read) / static_cast<double>(members.size());
      return options.check_memory ? options.check_memory(step, share) : absl::OkStatus();
    };
    TWOHOP_TRY(ImportSnapshot(members[i].file, *graph, report));
  }
  const uint64_t sequence = first.file.header.sequence;
  TWOHOP_TRY(FinishImport(*graph, sequence, first.metadata));
  FileHeader header = HeaderFor(settings, NewGraphId(), NewGraphId());
  header.sequence = sequence;
  return Recovered{.graph = std::move(graph),
                   .header = header,
                   .repartitioned = true,
                   .topic_position = first.position.Encode()};
}

}  // namespace twohop
