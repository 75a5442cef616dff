// The JSON that other producers write. docs/kafka.md has an example of each form.

#include <algorithm>
#include <span>

#include <nlohmann/json.hpp>

#include "common/status.h"
#include "common/times.h"
#include "server/kafka/topic_message.h"

namespace twohop {
namespace {

using Json = nlohmann::json;
using FieldNames = std::span<const char* const>;

// Returns null for a field that is absent, too.
const Json& FieldOf(const Json& object, const char* name) {
  static const Json absent;
  const auto found = object.find(name);
  return found != object.end() ? *found : absent;
}

absl::StatusOr<std::string> IdIn(const Json& record, FieldNames names) {
  for (const char* name : names) {
    const auto found = record.find(name);
    if (found == record.end()) continue;
    if (!found->is_string() && !found->is_number_integer()) {
      return absl::InvalidArgumentError(std::string(name) +
                                        " is neither a string nor a 64-bit integer");
    }
    std::string id = found->is_string() ? found->get<std::string>() : found->dump();
    TWOHOP_TRY(InContext(name, CheckId(id)));
    return id;
  }
  return absl::InvalidArgumentError(
      std::string("there is no key ") + names.front() +
      (names.size() > 1 ? " (--kafka-id-fields names other keys)" : ""));
}

// Which keys to read.
struct Keys {
  const IdFields& ids;
  bool times;
};

absl::StatusOr<int64_t> TimeIn(const Json& record) {
  for (const char* name : {"time", "timestamp", "ts"}) {
    const Json& value = FieldOf(record, name);
    if (value.is_null()) continue;
    const absl::StatusOr<int64_t> time =
        value.is_structured()
            ? absl::InvalidArgumentError("")
            : TimeParser().Parse(value.is_string() ? value.get<std::string>() : value.dump());
    if (time.ok()) return SecondOf(*time);
    return absl::InvalidArgumentError(
        std::string(name) + " is neither a number since the epoch nor a date with the year first");
  }
  return kNoTime;
}

absl::StatusOr<SingleChange> EdgeIn(const Json& record, ChangeKind kind, Keys keys) {
  const IdFields& fields = keys.ids;
  const std::array named = {fields.source.c_str(), fields.target.c_str()};
  SingleChange change{kind};
  TWOHOP_ASSIGN(change.source,
                IdIn(record, fields.empty() ? kSourceFields : FieldNames(named).first(1)));
  TWOHOP_ASSIGN(change.target,
                IdIn(record, fields.empty() ? kTargetFields : FieldNames(named).last(1)));
  if (keys.times && kind == ChangeKind::kInsert) {
    TWOHOP_ASSIGN(change.time, TimeIn(record));
  }
  return change;
}

absl::StatusOr<ChangeKind> KindOf(const Json& record) {
  ChangeKind kind = ChangeKind::kInsert;
  for (const char* name : kChangeFields) {
    const Json& value = FieldOf(record, name);
    if (value.is_null()) continue;
    std::string word = value.is_string() ? value.get<std::string>() : "";
    if (value.is_boolean()) word = value.dump();
    const std::optional<ChangeKind> asked = ChangeKindOf(name, word);
    if (!asked && std::string_view(name) == "__deleted")
      return absl::InvalidArgumentError("__deleted is neither true nor false");
    kind = std::max(kind, asked.value_or(kind));
  }
  return kind;
}

absl::StatusOr<TopicMessage::Content> FromFlatRecord(const Json& record, Keys keys) {
  TWOHOP_ASSIGN(const ChangeKind kind, KindOf(record));
  if (kind == ChangeKind::kDeleteVertex) {
    TWOHOP_ASSIGN(const std::string id, IdIn(record, kVertexFields));
    return SingleChanges{{kind, id, id}};
  }
  TWOHOP_ASSIGN(SingleChange change, EdgeIn(record, kind, keys));
  return SingleChanges{std::move(change)};
}

// An envelope holds a table's row before and after the change. Its `source` names the database.
absl::StatusOr<TopicMessage::Content> FromEnvelope(const Json& envelope, Keys keys) {
  const auto& op = envelope["op"].get_ref<const std::string&>();
  if (op == "m") return TopicMessage::Content();  // An application's message, which changes no row.
  if (op == "t") {                                // The table was truncated.
    EdgeBatch batch;
    TWOHOP_TRY(batch.DeleteAll());
    return batch;
  }
  const std::optional<ChangeKind> kind = ChangeKindOf("op", op);
  const auto before = EdgeIn(FieldOf(envelope, "before"), ChangeKind::kDelete, keys);
  if (kind == ChangeKind::kDelete) {
    if (before.ok()) return SingleChanges{*before};
    return absl::InvalidArgumentError("before: " + std::string(MessageOf(before.status())) +
                                      "; the database must log the whole of a deleted row");
  }
  if (kind != ChangeKind::kInsert) return absl::InvalidArgumentError("op is not c, r, u, d or t");

  const Json& row = FieldOf(envelope, "after");
  const auto after = InContext("after", EdgeIn(row, ChangeKind::kInsert, keys));
  // With both ids there, it is the time that is wrong, and the edge must not be taken for removed.
  if (!after.ok() && EdgeIn(row, ChangeKind::kDelete, keys).ok()) return after.status();
  // An update may move an edge, or remove it by setting an end to null.
  SingleChanges changes;
  const bool same = before.ok() && after.ok() && before->source == after->source &&
                    before->target == after->target;
  if (before.ok() && row.is_object() && !same) changes.push_back(*before);
  if (after.ok()) changes.push_back(*after);
  if (changes.empty()) return after.status();
  return changes;
}

bool IsEnvelope(const Json& record) {
  return FieldOf(record, "op").is_string() &&
         std::ranges::any_of(std::array{"before", "after", "source"},
                             [&](const char* name) { return FieldOf(record, name).is_object(); });
}

// A record that gives a change by itself is flat, whatever else it holds.
absl::StatusOr<TopicMessage::Content> FromRecord(const Json& record, Keys keys) {
  absl::StatusOr<TopicMessage::Content> flat = FromFlatRecord(record, keys);
  if (flat.ok() || !IsEnvelope(record)) return flat;
  return FromEnvelope(record, keys);
}

}  // namespace

absl::StatusOr<TopicMessage::Content> DecodeJsonMessage(std::string_view text,
                                                        const IdFields& fields, bool with_times) {
  const Keys keys{fields, with_times};
  const Json object = Json::parse(text, nullptr, /*allow_exceptions=*/false);
  if (!object.is_object()) return absl::InvalidArgumentError("it is not one JSON object");
  absl::StatusOr<TopicMessage::Content> content = FromRecord(object, keys);
  if (content.ok() || !object.contains("schema") || !object.contains("payload")) return content;
  // This is Kafka Connect's wrapper. Around a tombstone, it has no payload.
  if (object["payload"].is_null()) return TopicMessage::Content();
  return InContext("payload", FromRecord(object["payload"], keys));
}

}  // namespace twohop
