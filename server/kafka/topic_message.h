#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/status/statusor.h>

#include "twohop/edge_batch.h"

namespace twohop {

// The headers that daemons put on messages. Each value is a decimal number.
inline constexpr const char* kBarrierHeader = "twohop-fence";
inline constexpr const char* kWriterHeader = "twohop-writer";
inline constexpr const char* kBatchIdHeader = "twohop-ticket";

// A change from a text or JSON message. Its ids are valid.
struct SingleChange {
  enum class Kind : uint8_t { kInsert, kDelete, kDeleteVertex };

  absl::Status AddTo(EdgeBatch& batch) const;

  Kind kind = Kind::kInsert;
  std::string source;
  std::string target;
};

// Holds back its own topic partition until topic partition 0 is past `offset`. See Merger.
struct Barrier {
  int64_t offset;
};

// One message of the topic. With no content, it marks that a topic partition ends after `offset`.
struct TopicMessage {
  // A Status says why the message is malformed.
  using Content = std::variant<std::monostate, absl::Status, EdgeBatch, SingleChange, Barrier>;

  // Decodes a message that is not a barrier. The result depends only on the arguments, so every
  // replica skips the same messages. An error never quotes the value, which may hold ids.
  static Content Decode(int partition, std::string_view value);

  bool Deletes() const;

  int64_t offset = 0;
  Content content;
  std::optional<uint64_t> fingerprint;  // Absent if there is no content.
  uint64_t bytes = 0;
  // The Producer::id of the daemon that wrote it, and its id in that daemon's PendingAcks. Both are
  // 0 in a message from another program.
  uint64_t writer = 0;
  uint64_t batch_id = 0;
};

// Cuts a serialised IngestRequest that DecodeBatch accepts into the values of one or more messages,
// with the same changes in the same order. A value exceeds `max_bytes` only if a single change
// does. Each starts with the tag of the `edges` field, by which consumers know it for Protobuf.
absl::StatusOr<std::vector<std::string>> SplitRequest(std::string request, size_t max_bytes);

}  // namespace twohop
