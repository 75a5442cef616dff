// The JSON that other producers write. docs/kafka.md describes its forms.

#include <algorithm>

#include "common/status.h"
#include "server/kafka/json_id.h"
#include "server/kafka/json_row.h"

namespace twohop {
namespace {

using Json = nlohmann::json;

// The keys of Debezium's envelope and of Kafka Connect's wrapper.
constexpr std::array kEnvelopeKeys = {"before", "after", "source", "db",
                                      "schema", "table", "payload"};

absl::StatusOr<Json> OutlineOfMessage(std::string_view text, const MessageFields& fields) {
  KeyFilter filter(fields);
  return OutlineOfJson(text, [&](std::string_view key) {
    const auto is_key = [key](const char* name) { return key.starts_with(*name) && key == name; };
    return std::ranges::any_of(kEnvelopeKeys, is_key) || std::ranges::any_of(kSchemaKeys, is_key) ||
           is_key(kVertexColumn) || filter.MayBeRead(key);
  });
}

// Debezium's key is the primary key. If that holds the ids, an update cannot have changed them.
bool KeyLacksIds(std::string_view key, const JsonRow& row) {
  if (key.size() > kMaxValueBytes) return false;
  const absl::StatusOr<Json> object = OutlineOfMessage(key, row.fields);
  if (!object.ok()) return false;
  const JsonRow columns{object->contains("payload") ? FieldOf(*object, "payload") : *object,
                        row.schema, row.fields, false};
  return std::ranges::count(columns.IdValues(), nullptr) > 0;
}

absl::StatusOr<TopicMessage::Content> FromFlatRecord(const JsonRow& record) {
  TWOHOP_ASSIGN(const ChangeKind kind, record.Kind());
  if (kind == ChangeKind::kDeleteVertex) {
    TWOHOP_ASSIGN(const std::string id, record.Id(kVertexColumn));
    return SingleChanges{{kind, id, id}};
  }
  const bool is_old_row = kind == ChangeKind::kDelete &&
                          (record.keys.is_flattened || TextIn(record.object, "op") == "d");
  TWOHOP_ASSIGN(SingleChange change, is_old_row ? record.OldEdge() : record.Edge(kind));
  return SingleChanges{std::move(change)};
}

// An update may move an edge, or add or remove it by setting an end from or to null.
absl::StatusOr<SingleChanges> FromNewRow(const JsonRow& envelope, std::string_view key) {
  const JsonRow old_row = envelope.Child("before");
  const JsonRow row = envelope.Child("after");
  const auto before = InContext("before", old_row.OldEdge());
  const auto after = InContext("after", row.Edge(ChangeKind::kInsert));
  // With both ids there, it is the time that is wrong, and the edge must not be taken for removed.
  if (!after.ok() && row.Edge(ChangeKind::kDelete).ok()) return after.status();
  if (after.ok() && !before.ok() && TextIn(envelope.object, "op") == "u") {
    const bool had_no_edge = std::ranges::any_of(
        old_row.IdValues(), [](const Json* value) { return value != nullptr && value->is_null(); });
    if (old_row.object.is_object() && !had_no_edge) return before.status();
    if (!old_row.object.is_object() && KeyLacksIds(key, row))
      return LostIds("before is null, and the ids are not in the key");
  }
  SingleChanges changes;
  const bool same = before.ok() && after.ok() && before->source == after->source &&
                    before->target == after->target;
  if (before.ok() && row.object.is_object() && !same) changes.push_back(*before);
  if (after.ok()) changes.push_back(*after);
  if (changes.empty()) return after.status();
  return changes;
}

// An envelope holds a table's row before and after the change. Its `source` names the table.
absl::StatusOr<TopicMessage::Content> FromEnvelope(const JsonRow& envelope, std::string_view key) {
  const std::string op = TextIn(envelope.object, "op");
  if (op == "m") return TopicMessage::Content();  // An application's message, which changes no row.
  const Json& source = FieldOf(envelope.object, "source");
  SourceTable table{TextIn(source, "db"), TextIn(source, "schema"), TextIn(source, "table")};
  if (op == "t") return Truncate{std::move(table)};

  const Action action = ActionOf("__op", op, {});
  SingleChanges changes;
  if (action.kind == ChangeKind::kDelete) {
    TWOHOP_ASSIGN(changes.emplace_back(), InContext("before", envelope.Child("before").OldEdge()));
  } else if (action.kind == ChangeKind::kInsert && action.is_known && !op.empty()) {
    TWOHOP_ASSIGN(changes, FromNewRow(envelope, key));
    // A row may say itself that its edge is gone, as a soft deletion does.
    if (!envelope.fields.action.empty() &&
        envelope.Child("after").Kind().value_or(ChangeKind::kInsert) == ChangeKind::kDelete)
      changes.back().kind = ChangeKind::kDelete;
  } else {
    return absl::InvalidArgumentError("op is not c, r, u, d or t");
  }
  for (SingleChange& change : changes) change.table = table;
  return changes;
}

bool IsEnvelope(const Json& record) {
  return FieldOf(record, "op").is_string() &&
         std::ranges::any_of(std::array{"before", "after", "source"},
                             [&](const char* name) { return FieldOf(record, name).is_object(); });
}

// A record that gives a change by itself is flat, whatever else it holds.
absl::StatusOr<TopicMessage::Content> FromRecord(const JsonRow& record, std::string_view key) {
  absl::StatusOr<TopicMessage::Content> flat = FromFlatRecord(record);
  if (flat.ok() || !IsEnvelope(record.object)) return flat;
  return FromEnvelope(record, key);
}

}  // namespace

absl::StatusOr<TopicMessage::Content> DecodeJsonMessage(std::string_view text, std::string_view key,
                                                        const MessageFields& fields,
                                                        bool with_times) {
  TWOHOP_ASSIGN(const Json object, OutlineOfMessage(text, fields));
  absl::StatusOr<TopicMessage::Content> content =
      FromRecord({object, Json(), fields, with_times}, key);
  if (content.ok() || !object.contains("schema") || !object.contains("payload")) return content;
  // This is Kafka Connect's wrapper. Around a tombstone, it has no payload.
  if (object["payload"].is_null()) return TopicMessage::Content();
  return InContext("payload",
                   FromRecord({object["payload"], object["schema"], fields, with_times}, key));
}

}  // namespace twohop
