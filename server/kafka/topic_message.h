#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <absl/status/statusor.h>

#include "common/actions.h"
#include "server/config/message_fields.h"
#include "server/kafka/followed_tables.h"
#include "twohop/batch_header.h"
#include "twohop/edge_batch.h"

namespace twohop {

// A daemon writes a batch as a serialised IngestRequest. All else that it writes has a null value,
// a timestamp that counts for nothing, and the header `fence`: a barrier, a batch with no changes,
// or its time of day. The headers' names start with `twohop-`, and most hold a decimal number.
//
//   writer, ticket   A random id of the daemon's process, and the batch's number there. Only a
//                    batch with a writer may delete all. A barrier has neither, and no version.
//   backlog          On a batch from a file: about how many edges that file has.
//   arrival, tick    Under a window, or with tags: the batch's stamp, as in logged_batch.h.
//   rewind           That stamp's third field, unless it is 0.
//   settings         On a batch with no changes: a SettingsRecord.
//   asks, answers    A time of day, in milliseconds since 1970.
//   clock, fence     Those of a Barrier. On other messages, `fence` is -1.
//
// The arrival of a batch of version 1 or 2 is its timestamp, and it moves an event clock as a stamp
// of format 3 does. Barriers of those versions have an empty value.
inline constexpr const char* kBarrierHeader = "twohop-fence";
inline constexpr const char* kClockHeader = "twohop-clock";
inline constexpr const char* kWriterHeader = "twohop-writer";
inline constexpr const char* kBatchIdHeader = "twohop-ticket";
inline constexpr const char* kVersionHeader = "twohop-version";
inline constexpr const char* kBatchBacklogHeader = "twohop-backlog";
inline constexpr const char* kArrivalHeader = "twohop-arrival";
inline constexpr const char* kTickHeader = "twohop-tick";
inline constexpr const char* kRewindHeader = "twohop-rewind";
inline constexpr const char* kSettingsHeader = "twohop-settings";
inline constexpr const char* kAsksHeader = "twohop-asks";
inline constexpr const char* kAnswersHeader = "twohop-answers";
using KafkaHeaders = std::vector<std::pair<const char*, std::string>>;
// A daemon's batch without a version header is of version 1.
inline constexpr int64_t kMessageVersion = 3;
// Every replica skips a larger value, unless a daemon wrote it.
inline constexpr size_t kMaxValueBytes = 4 << 20;

// A smaller number may be a weight or a step, unless its key says that it is the time.
inline constexpr int64_t kEarliestBareTime = 100'000'000;

// The cure for change capture that has lost its ids.
inline constexpr const char* kLogWholeRows =
    "the database must log the whole of an old row, which in PostgreSQL takes REPLICA IDENTITY "
    "FULL";

// A change from a text or JSON message. Its ids are valid.
struct SingleChange {
  absl::Status AddTo(EdgeBatch& batch) const;

  ChangeKind kind = ChangeKind::kInsert;
  std::string source;
  std::string target;
  int64_t time = kNoTime;
  std::optional<SourceTable> table;  // Only Debezium's envelope has one.
  // Whether it deletes an old row in which one id is zero. That is a vertex if the graph has the
  // edge, and otherwise a column that the database has not logged.
  bool may_lack_an_id = false;
};
using SingleChanges = std::vector<SingleChange>;  // Never empty.

// A table was emptied. FollowedTables decides whether the graph is too.
struct Truncate {
  SourceTable table;
};

// Puts all later messages of its topic partition after `offset` of topic partition 0, and after
// every message whose clock is below `clock`. See Merger.
struct Barrier {
  int64_t offset = -1;
  int64_t clock = 0;
};

// A daemon's time of day, for a RollCall.
struct ClockReport {
  std::chrono::milliseconds time{};
  bool asks = false;
};

// A message that every daemon skips, and one that this daemon must stop at because a later version
// would apply it. `why` never quotes the value, which may hold ids.
struct Malformed {
  std::string why;
};
struct FromLaterVersion {
  std::string why;
};

// One message of the topic.
struct TopicMessage {
  // There is no content in a tombstone, or in the mark that a topic partition ends after `offset`.
  using Content = std::variant<std::monostate, Barrier, ClockReport, Malformed, FromLaterVersion,
                               EdgeBatch, SingleChanges, Truncate>;

  // Decodes the value of a message that is not a barrier. `version` is that of the daemon that
  // wrote it, or 0. Only `with_times` does it look for times in text and JSON. The result depends
  // only on the arguments, so every replica skips the same messages.
  static Content Decode(std::string_view value, const MessageFields& fields = {},
                        int64_t version = 0, bool with_times = false, std::string_view key = {});

  // For a window: gives the timestamp to the edges that have no time and no stamp. It makes another
  // producer's message Malformed if that timestamp is absurd, or an edge is too far after it.
  void DateEdges();
  int64_t second() const { return std::clamp<int64_t>(timestamp / 1000, 0, kLatestTime); }

  // Whether its place among the messages of other topic partitions matters.
  bool IsChange() const;
  // Whether it is a deletion of version 1, which barriers put in order, whatever its timestamp.
  bool AwaitsBarriers() const;

  int partition = 0;
  int64_t offset = 0;
  int64_t timestamp = 0;  // Kafka's, in milliseconds since 1970, or -1 if it has none.
  int64_t clock = 0;      // The Merger sets this.
  Content content;
  BatchHeader header;                   // Of an EdgeBatch.
  std::optional<uint64_t> fingerprint;  // Absent in the mark of an end or of a skipped batch.
  uint64_t bytes = 0;
  // Of the daemon that wrote it: its version, its Producer::id, and the batch's id in its
  // PendingAcks. All are 0 in a message from another program.
  int64_t version = 0;
  uint64_t writer = 0;
  uint64_t batch_id = 0;
  std::string settings;  // The text of a SettingsRecord, which goes with an empty batch.
};

// Reads a JSON object: a flat record, Debezium's envelope, or either within Kafka Connect's
// wrapper. `key` is that of the Kafka message.
absl::StatusOr<TopicMessage::Content> DecodeJsonMessage(std::string_view text, std::string_view key,
                                                        const MessageFields& fields,
                                                        bool with_times);

// Cuts a serialised IngestRequest that DecodeBatch accepts into the values of one or more messages,
// with the same changes in the same order. A value exceeds `max_bytes` only if a single change
// does. Each starts with the tag of the `edges` field, by which consumers know it for Protobuf.
absl::StatusOr<std::vector<std::string>> SplitRequest(std::string request, size_t max_bytes);

}  // namespace twohop
