#include "server/storage/snapshot_format.h"

#include <array>

#include "server/storage/window_format.h"

namespace twohop {
namespace {

// The flags of a vertex. Only formats 1 and 2 have the first two.
constexpr uint32_t kPendingFlag = 1;
constexpr uint32_t kSketchFlag = 2;
constexpr uint32_t kContinuesFlag = 4;
constexpr uint32_t kTimesFlag = 8;

// The flags of the metadata.
constexpr uint64_t kErasingFlag = 1;
constexpr uint64_t kDeletedIdsFlag = 2;
constexpr uint64_t kWindowFlag = 4;
constexpr uint64_t kHeldTimeFlag = 8;
constexpr uint64_t kWalkFlag = 16;

// The kinds of change.
enum ChangeCode : uint8_t {
  kInsertionCode,
  kDeletionCode,
  kVertexDeletionCode,
  kDeletionOfAllCode,
  kTimedInsertionCode,
  kTagCode,
  kUntagCode
};
// By BatchChanges::Kind.
constexpr std::array kChangeCodes = {kInsertionCode, kDeletionCode, kVertexDeletionCode,
                                     kTagCode,       kUntagCode,    kDeletionOfAllCode};

EdgeBatch::Id TakeChangedId(ByteReader& fields) {
  const auto word = fields.Get<uint64_t>();
  if (word < Key::kTextBit) return word;
  return fields.Take(word - Key::kTextBit);
}

absl::Status TakeChange(ByteReader& fields, EdgeBatch& batch) {
  const auto kind = fields.Get<uint8_t>();
  if (kind > kUntagCode) return absl::DataLossError("its kind is unknown");
  if (kind == kDeletionOfAllCode) return batch.DeleteAll();
  const EdgeBatch::Id source = TakeChangedId(fields);
  if (kind == kVertexDeletionCode) return batch.DeleteVertex(source);
  const EdgeBatch::Id target = TakeChangedId(fields);
  if (kind == kTagCode) return batch.Tag(TextOfId(target), source, fields.Get<uint32_t>());
  if (kind == kUntagCode) return batch.Untag(TextOfId(target), source);
  if (kind == kTimedInsertionCode) return batch.Add(source, target, fields.Get<uint32_t>());
  return kind == kInsertionCode ? batch.Add(source, target) : batch.Delete(source, target);
}

}  // namespace

void EncodeId(std::string_view id, std::string& payload) {
  Put(static_cast<uint16_t>(id.size()), payload);
  payload.append(id);
}

void EncodeVertex(const VertexRecord& vertex, std::string& payload) {
  const std::array<uint32_t, 2> start = {
      static_cast<uint32_t>(vertex.neighbours.size()),
      (vertex.continues ? kContinuesFlag : 0) | (vertex.times.empty() ? 0 : kTimesFlag)};
  PutAll<uint32_t>(start, payload);
  PutAll(vertex.neighbours, payload);
  PutAll(vertex.times, payload);
}

void EncodeChange(const BatchChanges::Change& change, std::string& payload) {
  const bool is_timed_insertion = change.kind == BatchChanges::kInsertion && change.time != kNoTime;
  Put<uint8_t>(is_timed_insertion ? kTimedInsertionCode : kChangeCodes[change.kind], payload);
  for (const Key& id : change.ids) {
    Put<uint64_t>(id.text.empty() ? id.word : Key::kTextBit + id.text.size(), payload);
    if (!id.text.empty()) payload.append(id.text);
  }
  if (change.time != kNoTime) Put(static_cast<uint32_t>(change.time), payload);
}

void EncodeMetadata(const SnapshotMetadata& metadata, std::string& payload) {
  const auto& [window, clock, horizon, held_time, held_by] = metadata.window;
  Put((metadata.erasing ? kErasingFlag : 0) | (metadata.holds_deleted_ids ? kDeletedIdsFlag : 0) |
          (window.seconds > 0 ? kWindowFlag : 0) | (held_time > 0 ? kHeldTimeFlag : 0) |
          (metadata.walk ? kWalkFlag : 0),
      payload);
  if (window.seconds > 0) {
    PutWindow(window, payload);
    Put(static_cast<uint32_t>(clock), payload);
    Put(static_cast<uint32_t>(horizon), payload);
  }
  if (held_time > 0) {
    Put(static_cast<uint32_t>(held_time), payload);
    Put(held_by, payload);
  }
  if (const std::optional<WalkParameters>& walk = metadata.walk) {
    for (const double damping : {walk->first_damping, walk->second_damping, walk->third_damping})
      Put(std::bit_cast<uint64_t>(damping), payload);
    Put(walk->width, payload);
  }
  payload.append(metadata.topic_position);
}

absl::StatusOr<std::vector<std::string_view>> DecodeIds(std::string_view payload) {
  ByteReader fields(payload);
  std::vector<std::string_view> ids;
  while (!fields.rest().empty()) ids.push_back(fields.Take(fields.Get<uint16_t>()));
  if (!fields.ok()) return absl::DataLossError("an id is cut short");
  return ids;
}

absl::StatusOr<std::vector<VertexRecord>> DecodeVertices(std::string_view payload, int registers) {
  ByteReader fields(payload);
  std::vector<VertexRecord> vertices;
  while (!fields.rest().empty()) {
    const auto degree = fields.Get<uint32_t>();
    const auto flags = fields.Get<uint32_t>();
    if (flags > (kPendingFlag | kSketchFlag | kContinuesFlag | kTimesFlag))
      return absl::DataLossError("a vertex has unknown flags");
    vertices.push_back({fields.GetAll<uint32_t>(degree), (flags & kContinuesFlag) != 0});
    if ((flags & kTimesFlag) != 0) vertices.back().times = fields.GetAll<uint32_t>(degree);
    if ((flags & kSketchFlag) != 0) fields.Take(registers);
  }
  if (!fields.ok()) return absl::DataLossError("a vertex is cut short");
  return vertices;
}

absl::StatusOr<EdgeBatch> DecodeChanges(std::string_view payload) {
  ByteReader fields(payload);
  EdgeBatch batch;
  while (!fields.rest().empty()) {
    if (!TakeChange(fields, batch).ok() || !fields.ok())
      return absl::DataLossError("a change is malformed");
  }
  return batch;
}

absl::StatusOr<SnapshotMetadata> DecodeMetadata(std::string_view payload) {
  ByteReader fields(payload);
  const auto flags = fields.Get<uint64_t>();
  SnapshotMetadata metadata{.erasing = (flags & kErasingFlag) != 0,
                            .holds_deleted_ids = (flags & kDeletedIdsFlag) != 0};
  std::optional<Window> window = Window();
  if ((flags & kWindowFlag) != 0) {
    window = TakeWindow(fields);
    metadata.window.clock = TakeTime(fields);
    metadata.window.horizon = TakeTime(fields);
  }
  if ((flags & kHeldTimeFlag) != 0) {
    metadata.window.held_time = TakeTime(fields);
    metadata.window.held_by = fields.Get<uint64_t>();
  }
  if ((flags & kWalkFlag) != 0) {
    metadata.walk = {fields.Get<double>(), fields.Get<double>(), fields.Get<double>(),
                     fields.Get<uint32_t>()};
  }
  if (!fields.ok() || !window || flags >= 2 * kWalkFlag ||
      !CheckWalkParameters(metadata.walk.value_or(WalkParameters())).ok())
    return absl::DataLossError("the metadata is malformed");
  metadata.window.window = *window;
  metadata.topic_position = fields.rest();
  return metadata;
}

}  // namespace twohop
