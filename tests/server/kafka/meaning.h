#pragma once

#include <string>

#include "server/kafka/topic_message.h"

namespace twohop {

// What a message's value means, in a few words. "-5|6+5|7" deletes one edge and inserts another.
inline std::string Meaning(std::string_view value, const MessageFields& fields = {},
                           int64_t version = 0, std::string_view key = {}) {
  const TopicMessage::Content content = TopicMessage::Decode(value, fields, version, false, key);
  if (std::holds_alternative<std::monostate>(content)) return "nothing";
  if (const auto* fault = std::get_if<Malformed>(&content)) return "skip: " + fault->why;
  if (const auto* later = std::get_if<FromLaterVersion>(&content)) return "stop: " + later->why;
  if (const auto* truncate = std::get_if<Truncate>(&content))
    return "truncate " + truncate->table.name;
  if (const auto* batch = std::get_if<EdgeBatch>(&content))
    return batch->deletes_all() ? "delete all" : "batch of " + std::to_string(batch->size());
  std::string text;
  for (const SingleChange& change : std::get<SingleChanges>(content))
    text += "+-x"[static_cast<int>(change.kind)] + change.source + "|" + change.target;
  return text;
}

// A change event of Debezium's, whose `source` is not an id.
inline std::string Envelope(const std::string& op, const std::string& before,
                            const std::string& after) {
  return R"({"before":)" + before + R"(,"after":)" + after +
         R"(,"source":{"connector":"postgresql","table":"follows","lsn":7},"op":")" + op +
         R"(","ts_ms":1700000000000,"transaction":null})";
}

inline std::string Wrapped(const std::string& payload, const std::string& fields = "") {
  return R"({"schema":{"type":"struct","fields":[)" + fields + R"(]},"payload":)" + payload + "}";
}

}  // namespace twohop
