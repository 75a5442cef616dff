#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include <absl/status/statusor.h>

#include "twohop/edge_batch.h"

namespace twohop {

// The headers that daemons put on messages. Each value is a decimal number.
inline constexpr const char* kFenceHeader = "twohop-fence";
inline constexpr const char* kWriterHeader = "twohop-writer";
inline constexpr const char* kTicketHeader = "twohop-ticket";

// A change from a text or JSON message. Its ids are valid.
struct LoneChange {
  enum class Kind : uint8_t { kInsert, kDelete, kDeleteVertex };

  absl::Status AddTo(EdgeBatch& batch) const;

  Kind kind = Kind::kInsert;
  std::string source;
  std::string target;
};

// Holds its partition back until partition 0 is past `offset`. See Merger.
struct Fence {
  int64_t offset;
};

// One message of the topic, or the news that a partition ends after `offset`.
struct TopicMessage {
  // A failure is why the message is malformed.
  using Content = std::variant<std::monostate, absl::Status, EdgeBatch, LoneChange, Fence>;

  // What a message with no fence header means. It depends on nothing but its arguments, so every
  // daemon skips the same messages. A failure never quotes the value.
  static Content Decode(int partition, std::string_view value);

  bool Deletes() const;

  int64_t offset = 0;
  Content content;
  std::optional<uint64_t> fingerprint;  // Of a real message.
  uint64_t bytes = 0;
  // Which daemon wrote it, and for which of its clients' batches. 0 for another producer.
  uint64_t writer = 0;
  uint64_t ticket = 0;
};

}  // namespace twohop
