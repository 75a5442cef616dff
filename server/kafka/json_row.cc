#include "server/kafka/json_row.h"

#include <algorithm>

#include <fmt/core.h>

#include "common/status.h"
#include "common/text.h"
#include "common/times.h"
#include "server/kafka/json_id.h"

namespace twohop {
namespace {

using Json = nlohmann::json;

const std::vector<std::string> kNoWords;

const Json& SchemaOf(const JsonRow& row, const char* key) {
  return FieldOf(FieldOf(row.schema, "fields"), key);
}

std::string TextOf(const Json& value) {
  return value.is_string() ? std::string(TrimPadding(value.get_ref<const std::string&>()))
                           : value.dump();
}

// A date is joined to a time of day under another of the keys.
absl::StatusOr<int64_t> TimeAt(const JsonRow& row, const std::string& key) {
  static const TimeParser parser;
  const Json& value = FieldOf(row.object, key.c_str());
  // These are Kafka Connect's types and Debezium's, such as io.debezium.time.MicroTime.
  const std::string logical_type = TextIn(SchemaOf(row, key.c_str()), "name");
  if (logical_type.ends_with("Time"))
    return absl::InvalidArgumentError(key + " is a time of day with no date");
  if (logical_type.ends_with(".Date") && value.is_number_unsigned())
    return std::min<uint64_t>(value.get<uint64_t>(), kLatestTime) * 86'400;
  absl::StatusOr<int64_t> time = parser.Parse(TextOf(value));
  for (const std::string& other : row.keys.times) {
    const std::string clock = other != key ? TextIn(row.object, other.c_str()) : "";
    if (!clock.empty() && parser.Parse(TextOf(value), clock).ok())
      time = parser.Parse(TextOf(value), clock);
  }
  if (time.ok()) return SecondOf(*time);
  return absl::InvalidArgumentError(
      key + " is neither a number since the epoch nor a date with the year first");
}

// The first key that holds a time. Any value under a key that can only mean the time must be one.
absl::StatusOr<int64_t> TimeIn(const JsonRow& row) {
  absl::StatusOr<int64_t> result = kNoTime;
  for (const std::string& key : row.keys.times) {
    if (!row.object.contains(key))
      return absl::InvalidArgumentError("there is no key " + key +
                                        ", which --kafka-time-field names");
    if (row.object[key].is_null()) continue;
    absl::StatusOr<int64_t> time = TimeAt(row, key);
    if (time.value_or(0) >= kEarliestBareTime) return time;
    const bool is_plain = key == "time" || key == "timestamp" || key == "ts";
    if (result.value_or(0) == kNoTime && (is_plain || key == row.fields.time)) result = time;
  }
  return result;
}

}  // namespace

JsonRow JsonRow::Child(const char* name) const {
  return {FieldOf(object, name), SchemaOf(*this, name), fields, with_times};
}

absl::StatusOr<std::string> JsonRow::Id(const std::string& key) const {
  if (key.empty()) {
    return absl::InvalidArgumentError(
        "no two keys are known to be the source and the target; --kafka-id-fields names them");
  }
  if (!object.contains(key)) return absl::InvalidArgumentError("there is no key " + key);
  absl::StatusOr<std::string> id = IdFromJson(object[key], SchemaOf(*this, key.c_str()));
  if (!id.ok())
    return absl::InvalidArgumentError(fmt::format("{} {}", key, MessageOf(id.status())));
  TWOHOP_TRY(InContext(key, CheckId(*id)));
  return id;
}

absl::StatusOr<ChangeKind> JsonRow::Kind() const {
  ChangeKind kind = ChangeKind::kInsert;
  for (const std::string& key : keys.actions) {
    const Json& value = FieldOf(object, key.c_str());
    if (value.is_null()) continue;
    const bool has_own_words = fields.action.empty() || key == fields.action;
    const Action action = ActionOf(key, TextOf(value), has_own_words ? fields.delete_on : kNoWords);
    if (!action.is_known && key == "__deleted")
      return absl::InvalidArgumentError("__deleted is neither true nor false");
    // The small letter is Debezium's.
    if (!action.is_known && action.kind == ChangeKind::kDelete && value != "d") {
      return absl::InvalidArgumentError(
          key + " is D, which may not mean delete; --kafka-delete-on names the words that do");
    }
    kind = std::max(kind, action.kind);
  }
  return kind;
}

absl::StatusOr<SingleChange> JsonRow::Edge(ChangeKind kind) const {
  SingleChange change{kind};
  TWOHOP_ASSIGN(change.source, Id(keys.ids[0]));
  TWOHOP_ASSIGN(change.target, Id(keys.ids[1]));
  if (with_times && kind == ChangeKind::kInsert) {
    TWOHOP_ASSIGN(change.time, TimeIn(*this));
  }
  return change;
}

// For a column that the database has not logged, Debezium sends null if that is allowed, and
// otherwise the zero of the column's type.
absl::StatusOr<SingleChange> JsonRow::OldEdge() const {
  absl::StatusOr<SingleChange> edge = Edge(ChangeKind::kDelete);
  const auto is_zero = [](const std::string& id) {
    return id == "0" || id == "00000000-0000-0000-0000-000000000000";
  };
  if (edge.ok()) {
    edge->may_lack_an_id = is_zero(edge->source) || is_zero(edge->target);
    return is_zero(edge->source) && is_zero(edge->target) ? LostIds("both ids are zero") : edge;
  }
  const bool is_blank = std::ranges::any_of(IdValues(), [](const Json* value) {
    return value == nullptr || value->is_null() ||
           (value->is_string() && value->get_ref<const std::string&>().empty());
  });
  return is_blank ? LostIds(MessageOf(edge.status())) : edge;
}

std::array<const Json*, 2> JsonRow::IdValues() const {
  const auto value = [this](const std::string& key) {
    return !key.empty() && object.contains(key) ? &object[key] : nullptr;
  };
  return {value(keys.ids[0]), value(keys.ids[1])};
}

absl::Status LostIds(std::string_view why) {
  return absl::InvalidArgumentError(fmt::format("{}; {}", why, kLogWholeRows));
}

}  // namespace twohop
