#pragma once

#include "server/kafka/json_keys.h"
#include "server/kafka/json_outline.h"
#include "server/kafka/topic_message.h"

namespace twohop {

// An object in the outline of a JSON message, which may hold the ids of an edge.
struct JsonRow {
  // The object under this key.
  JsonRow Child(const char* name) const;
  absl::StatusOr<std::string> Id(const std::string& key) const;
  absl::StatusOr<ChangeKind> Kind() const;
  absl::StatusOr<SingleChange> Edge(ChangeKind kind) const;
  // The deletion of the edge that a table's row had before a change.
  absl::StatusOr<SingleChange> OldEdge() const;
  // The values of the two ids. Each is a null pointer if its key is absent.
  std::array<const nlohmann::json*, 2> IdValues() const;

  const nlohmann::json& object;
  const nlohmann::json& schema;  // Its own in Kafka Connect's wrapper, or null.
  const MessageFields& fields;
  bool with_times;
  const JsonKeys keys = JsonKeys::Of(object, fields);
};

// The error for a change event that lacks the old ids of its row.
absl::Status LostIds(std::string_view why);

}  // namespace twohop
