#include "server/write/batch_decoder.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <span>
#include <vector>

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>

#include "common/status.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

// The field and enum numbers of changes.proto. Stored logs depend on them, as clients do.
constexpr uint32_t kEdgesField = 1;
constexpr uint32_t kActionsField = 2;
constexpr uint32_t kDeleteAllField = 3;
constexpr uint32_t kWalkField = 9;
constexpr uint32_t kSourcesField = 1;
constexpr uint32_t kTargetsField = 2;
constexpr uint32_t kSourceNumbersField = 3;
constexpr uint32_t kTargetNumbersField = 4;
constexpr uint32_t kTimesField = 5;

constexpr char kInsertAction = 1;
constexpr char kDeleteAction = 2;
constexpr char kDeleteVertexAction = 3;
constexpr char kTagAction = 4;
constexpr char kUntagAction = 5;

absl::Status UnknownField(uint32_t number, const char* message) {
  return absl::InvalidArgumentError(fmt::format(
      "this daemon does not know field {} of {}, or not with that type", number, message));
}

absl::Status CheckEdgeCount(size_t edges, size_t max_edges) {
  if (edges <= max_edges) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      fmt::format("the batch has more than {} edges (--max-batch-edges); split it", max_edges));
}

// Stands in for an IdColumn, and only counts.
struct ColumnSize {
  absl::Status AddText(std::string_view id) {
    ++texts;
    text_bytes += id.size();
    return absl::OkStatus();
  }
  absl::Status AddNumbers(std::string_view packed) {
    numbers += packed.size() / sizeof(uint64_t);
    return absl::OkStatus();
  }

  uint64_t texts = 0;
  uint64_t text_bytes = 0;
  uint64_t numbers = 0;
};

// The sources or the targets of a batch, as text or as numbers.
class IdColumn {
 public:
  IdColumn(const char* name, size_t max_edges) : name_(name), max_edges_(max_edges) {}

  absl::Status AddText(std::string_view id) {
    TWOHOP_TRY(CheckRoom(1));
    texts_.push_back(id);
    return absl::OkStatus();
  }

  absl::Status AddNumbers(std::string_view packed) {
    if (packed.size() % sizeof(uint64_t) != 0) return Unparsable();
    if (packed.empty()) return absl::OkStatus();
    TWOHOP_TRY(CheckRoom(packed.size() / sizeof(uint64_t)));
    const size_t before = numbers_.size();
    numbers_.resize(before + packed.size() / sizeof(uint64_t));
    std::memcpy(&numbers_[before], packed.data(), packed.size());
    return absl::OkStatus();
  }

  absl::Status CheckOneKind() const {
    if (texts_.empty() || numbers_.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError(
        fmt::format("the batch has both {0}s and {0}_numbers; send one or the other", name_));
  }

  size_t size() const { return texts_.size() + numbers_.size(); }
  std::span<const uint64_t> numbers() const { return numbers_; }
  EdgeBatch::Id operator[](size_t i) const {
    return texts_.empty() ? EdgeBatch::Id(numbers_[i]) : EdgeBatch::Id(texts_[i]);
  }

 private:
  absl::Status CheckRoom(size_t more) const { return CheckEdgeCount(size() + more, max_edges_); }

  const char* name_;
  size_t max_edges_;
  std::vector<std::string_view> texts_;
  std::vector<uint64_t> numbers_;
};

absl::Status ReadColumns(std::string_view edges, auto& sources, auto& targets, std::string& times) {
  return ForEachField(edges, [&](uint32_t number, uint32_t type, std::string_view bytes) {
    if (type == kDelimited && number == kSourcesField) return sources.AddText(bytes);
    if (type == kDelimited && number == kTargetsField) return targets.AddText(bytes);
    const bool numbers = type == kDelimited || type == kFixed64;
    if (numbers && number == kSourceNumbersField) return sources.AddNumbers(bytes);
    if (numbers && number == kTargetNumbersField) return targets.AddNumbers(bytes);
    if (!numbers || number != kTimesField) return UnknownField(number, "EdgeBatch");
    times.append(bytes);
    return bytes.size() % sizeof(double) == 0 ? absl::OkStatus() : Unparsable();
  });
}

// Appends one byte to `actions` for each action. An unknown action becomes 0.
absl::Status ReadActions(std::string_view varints, std::string& actions) {
  google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(varints.data()),
                                               static_cast<int>(varints.size()));
  for (uint32_t action = 0; input.BytesUntilLimit() > 0;) {
    if (!input.ReadVarint32(&action)) return Unparsable();
    actions += static_cast<char>(action <= kUntagAction ? action : 0);
  }
  return absl::OkStatus();
}

// The fields of a request, with each side of its edges read into an IdColumn or a ColumnSize.
template <typename Side>
struct RequestFields {
  absl::Status Read(std::string_view request) {
    return ForEachField(request, [&](uint32_t number, uint32_t type, std::string_view bytes) {
      if (number == kActionsField && (type == kDelimited || type == kVarint))
        return ReadActions(bytes, actions);
      if (number == kDeleteAllField && type == kVarint) {
        delete_all = std::ranges::any_of(bytes, [](char byte) { return (byte & 0x7f) != 0; });
        return absl::OkStatus();
      }
      if (number == kWalkField && type == kDelimited) {
        walk = walk.value_or("").append(bytes);
        return absl::OkStatus();
      }
      if (number != kEdgesField || type != kDelimited) return UnknownField(number, "the request");
      return ReadColumns(bytes, sources, targets, times);
    });
  }

  Side sources;
  Side targets;
  std::string actions;
  bool delete_all = false;
  std::string times;  // Packed doubles.
  std::optional<std::string> walk;
};

int64_t TimeOfRow(std::string_view times, size_t row) {
  constexpr double kFarOff = 1e18;
  if (times.empty()) return kNoTime;
  double time = 0;
  std::memcpy(&time, &times[row * sizeof(time)], sizeof(time));
  if (std::isnan(time)) return kNoTime;
  return time < 0 ? -1 : static_cast<int64_t>(std::min(time, kFarOff));
}

// `message` is a WalkParameters of recommend.proto.
absl::Status SetWalk(std::string_view message, EdgeBatch& batch) {
  std::array<double, 3> dampings{};
  uint32_t width = 0;
  TWOHOP_TRY(ForEachField(message, [&](uint32_t number, uint32_t type, std::string_view bytes) {
    if (number > dampings.size() + 1 || type != (number <= dampings.size() ? kFixed64 : kVarint))
      return UnknownField(number, "WalkParameters");
    if (type == kFixed64) {
      std::memcpy(&dampings[number - 1], bytes.data(), sizeof(double));
      return absl::OkStatus();
    }
    google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()),
                                                 static_cast<int>(bytes.size()));
    return input.ReadVarint32(&width) ? absl::OkStatus() : Unparsable();
  }));
  const WalkParameters walk{dampings[0], dampings[1], dampings[2], width};
  const bool is_empty = walk == WalkParameters{0, 0, 0, 0};
  return batch.SetWalk(is_empty ? std::nullopt : std::optional(walk));
}

absl::Status AddRow(char action, const EdgeBatch::Id& source, const EdgeBatch::Id& target,
                    int64_t time, EdgeBatch& batch) {
  if (action == kInsertAction) return batch.Add(source, target, time);
  if (action == kDeleteAction) return batch.Delete(source, target);
  if (action == kTagAction) return batch.Tag(TextOfId(target), source, time);
  if (action == kUntagAction) return batch.Untag(TextOfId(target), source);
  if (action != kDeleteVertexAction)
    return absl::InvalidArgumentError("this daemon does not know its action");
  if (TextOfId(source) == TextOfId(target)) return batch.DeleteVertex(source);
  return absl::InvalidArgumentError("to delete a vertex, give it as both source and target");
}

}  // namespace

absl::StatusOr<BatchSize> MeasureBatch(std::string_view request, size_t max_edges) {
  RequestFields<ColumnSize> fields;
  TWOHOP_TRY(fields.Read(request));
  const auto& [sources, targets, actions, delete_all, times, walk] = fields;
  const uint64_t rows = std::max(sources.texts + sources.numbers, targets.texts + targets.numbers);
  TWOHOP_TRY(CheckEdgeCount(rows, max_edges));
  const uint64_t insertions = actions.empty() ? rows : std::ranges::count(actions, kInsertAction);
  return BatchSize{.request_bytes = request.size(),
                   .changes = rows,
                   .insertions = std::min(insertions, rows),
                   .tags = std::min<uint64_t>(std::ranges::count(actions, kTagAction), rows),
                   .text_ids = sources.texts + targets.texts,
                   .text_bytes = sources.text_bytes + targets.text_bytes};
}

absl::StatusOr<EdgeBatch> DecodeBatch(std::string_view request, size_t max_edges) {
  RequestFields<IdColumn> fields{{"source", max_edges}, {"target", max_edges}};
  TWOHOP_TRY(fields.Read(request));
  const auto& [sources, targets, actions, delete_all, times, walk] = fields;
  TWOHOP_TRY(sources.CheckOneKind());
  TWOHOP_TRY(targets.CheckOneKind());
  if (sources.size() != targets.size()) {
    return absl::InvalidArgumentError(
        fmt::format("the batch has {} sources and {} targets", sources.size(), targets.size()));
  }

  if (!actions.empty() && actions.size() != sources.size()) {
    return absl::InvalidArgumentError(
        fmt::format("the batch has {} edges and {} actions", sources.size(), actions.size()));
  }
  if (const size_t count = times.size() / sizeof(double); count > 0 && count != sources.size()) {
    return absl::InvalidArgumentError(
        fmt::format("the batch has {} edges and {} times", sources.size(), count));
  }

  EdgeBatch batch;
  if (delete_all) TWOHOP_TRY(batch.DeleteAll());
  if (walk) TWOHOP_TRY(InContext("walk", SetWalk(*walk, batch)));
  batch.Reserve(actions.empty() ? sources.size() : std::ranges::count(actions, kInsertAction));
  // Insertions of numbers, which is what a large file usually is, need no choices row by row.
  if (const std::span from = sources.numbers(), to = targets.numbers();
      actions.empty() && times.empty() && from.size() == sources.size() &&
      to.size() == sources.size()) {
    TWOHOP_TRY(batch.Add(from, to));
    return batch;
  }
  for (size_t i = 0; i < sources.size(); ++i) {
    const char action = actions.empty() ? kInsertAction : actions[i];
    const absl::Status status = AddRow(action, sources[i], targets[i], TimeOfRow(times, i), batch);
    if (!status.ok())
      return InContext(fmt::format("{} {}", action < kTagAction ? "edge" : "row", i + 1), status);
  }
  return batch;
}

}  // namespace twohop
