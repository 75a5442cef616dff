#include "server/kafka/topic_message.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <fmt/core.h>

#include "common/status.h"
#include "common/times.h"
#include "core/store/batch_changes.h"
#include "server/write/batch_decoder.h"
#include "server/write/window_clock.h"

namespace twohop {
namespace {

// The tags that an IngestRequest can start with.
constexpr std::string_view kRequestTags = "\x0a\x10\x12\x18";

// The one field that holds a time.
absl::StatusOr<int64_t> TimeAmong(std::span<const absl::string_view> fields) {
  int64_t found = kNoTime;
  for (absl::string_view field : fields) {
    field = absl::StripAsciiWhitespace(field);
    const std::string_view text(field.data(), field.size());
    const absl::StatusOr<int64_t> time = TimeParser().Parse(text);
    if (!time.ok() && IsDate(text))
      return absl::InvalidArgumentError("its date must have the year first");
    if (!time.ok() || (SecondOf(*time) < kEarliestBareTime && !IsDate(text))) continue;
    if (found != kNoTime) return absl::InvalidArgumentError("two of its fields could be the time");
    found = SecondOf(*time);
  }
  return found;
}

// A line that could be read in two ways is refused, because a wrong guess would go unnoticed.
absl::StatusOr<TopicMessage::Content> FromText(absl::string_view line, bool with_times) {
  absl::ConsumeSuffix(&line, "\n");
  absl::ConsumeSuffix(&line, "\r");
  if (std::ranges::any_of(line, [](char c) { return c != '\t' && absl::ascii_iscntrl(c); })) {
    return absl::InvalidArgumentError("it is neither Protobuf, nor JSON, nor one line of text");
  }
  constexpr int kMostFields = 4096;  // The last one holds the rest of the line.
  std::vector<absl::string_view> fields = absl::StrSplit(line, absl::MaxSplits('\t', kMostFields));
  if (fields.size() == 1) {
    if (line.find('"') != absl::string_view::npos || line.find_first_of("[#") == 0) {
      return absl::InvalidArgumentError(
          "quotes, arrays and comments are not read; use tabs, or a JSON object");
    }
    fields = absl::StrSplit(line, absl::MaxSplits(',', kMostFields));
    if (fields.size() == 1)
      fields = absl::StrSplit(line, absl::MaxSplits(' ', kMostFields), absl::SkipEmpty());
    const auto is_number = [number = 0.0](absl::string_view field) mutable {
      return absl::SimpleAtod(field, &number);
    };
    if (fields.size() > 2 && !std::all_of(fields.begin() + 2, fields.end(), is_number)) {
      return absl::InvalidArgumentError(
          "only numbers may follow the two ids, unless tabs separate the fields");
    }
  }
  if (fields.size() < 2) return absl::InvalidArgumentError("expected two ids");
  SingleChange change{.source = std::string(absl::StripAsciiWhitespace(fields[0])),
                      .target = std::string(absl::StripAsciiWhitespace(fields[1]))};
  TWOHOP_TRY(InContext("source", CheckId(change.source)));
  TWOHOP_TRY(InContext("target", CheckId(change.target)));
  if (with_times) {
    TWOHOP_ASSIGN(change.time, TimeAmong(std::span(fields).subspan(2)));
  }
  return SingleChanges{std::move(change)};
}

// A daemon writes only batches that it has decoded, so one that fails here is of a later version.
TopicMessage::Content FromDaemon(std::string_view value) {
  absl::StatusOr<EdgeBatch> batch = DecodeBatch(value, SIZE_MAX);
  if (batch.ok()) return *std::move(batch);
  return FromLaterVersion{std::string(MessageOf(batch.status()))};
}

// Any Protobuf that sets a number in its field 3 looks like a request to delete all.
TopicMessage::Content FromOtherProtobuf(std::string_view value) {
  constexpr size_t kMostEdges = kMaxValueBytes / (2 * sizeof(uint64_t));
  absl::StatusOr<EdgeBatch> batch = DecodeBatch(value, kMostEdges);
  if (absl::IsResourceExhausted(batch.status()))
    return Malformed{fmt::format("it has more than {} edges", kMostEdges)};
  if (!batch.ok()) return Malformed{std::string(MessageOf(batch.status()))};
  if (batch->deletes_all())
    return Malformed{"only a daemon's batch may set delete_all; run twohop clear"};
  if (batch->sets_walk()) return Malformed{"only a daemon's batch may set walk; run twohop tune"};
  if (batch->tags() + batch->untags() > 0)
    return Malformed{"only a daemon's batch may change tags; run twohop tag"};
  return *std::move(batch);
}

}  // namespace

absl::Status SingleChange::AddTo(EdgeBatch& batch) const {
  if (kind == ChangeKind::kDeleteVertex) return batch.DeleteVertex(source);
  return kind == ChangeKind::kInsert ? batch.Add(source, target, time)
                                     : batch.Delete(source, target);
}

TopicMessage::Content TopicMessage::Decode(std::string_view value, const MessageFields& fields,
                                           int64_t version, bool with_times, std::string_view key) {
  if (version > kMessageVersion) {
    return FromLaterVersion{fmt::format("it is of version {}, and this daemon reads up to {}",
                                        version, kMessageVersion)};
  }
  const bool is_protobuf =
      !value.empty() && kRequestTags.find(value.front()) != std::string_view::npos;
  if (is_protobuf && version > 0) return FromDaemon(value);
  if (value.size() > kMaxValueBytes)
    return Malformed{fmt::format("its value is larger than {} MiB", kMaxValueBytes >> 20)};
  if (is_protobuf) return FromOtherProtobuf(value);
  if (value.starts_with('\0'))
    return Malformed{"it seems to be for a schema registry; use Kafka Connect's JsonConverter"};

  const absl::string_view text = absl::StripPrefix({value.data(), value.size()}, "\xef\xbb\xbf");
  const absl::string_view bare = absl::StripAsciiWhitespace(text);
  if (bare == "null") return {};  // A tombstone, as some serialisers write it.
  const bool is_json = !bare.empty() && bare.front() == '{';
  absl::StatusOr<Content> content =
      is_json ? DecodeJsonMessage({text.data(), text.size()}, key, fields, with_times)
              : FromText(text, with_times);
  if (content.ok()) return *std::move(content);
  return Malformed{std::string(MessageOf(content.status()))};
}

void TopicMessage::DateEdges() {
  int64_t latest = kNoTime;
  bool needs_timestamp = false;
  if (auto* batch = std::get_if<EdgeBatch>(&content)) {
    if (header.stamp.arrival != kNoTime) return;
    Stamp stamp{.arrival = second()};
    // Up to version 2, a daemon's timestamp was its tick.
    if (version == 1 || version == 2)
      stamp = {.arrival = second(), .tick = second(), .trusts_each_edge = true};
    if (version == 0) {
      const std::span<const int64_t> times = batch->times();
      stamp.message = Mix(Mix(partition) + offset) | 1;
      if (!times.empty()) latest = std::ranges::max(times);
      needs_timestamp =
          times.size() < batch->insertions() || std::ranges::count(times, kNoTime) > 0;
    }
    header.stamp = stamp;
  } else if (auto* changes = std::get_if<SingleChanges>(&content)) {
    for (SingleChange& change : *changes) {
      needs_timestamp |= change.time == kNoTime && change.kind == ChangeKind::kInsert;
      if (change.time == kNoTime) change.time = second();
      latest = std::max(latest, change.time);
    }
  }
  absl::Status status = CheckNotTooFarAhead(latest, second());
  if (latest > kLatestTime) status.Update(absl::InvalidArgumentError("its time is after 2106"));
  if (needs_timestamp && timestamp / 1000 > kLatestTime) {
    status.Update(absl::InvalidArgumentError(
        "it has no time, and its timestamp is after 2106; Kafka's timestamps count milliseconds"));
  }
  if (!status.ok()) content = Malformed{std::string(MessageOf(status))};
}

bool TopicMessage::IsChange() const {
  return std::holds_alternative<EdgeBatch>(content) ||
         std::holds_alternative<SingleChanges>(content) ||
         std::holds_alternative<Truncate>(content) ||
         std::holds_alternative<FromLaterVersion>(content);
}

bool TopicMessage::AwaitsBarriers() const {
  const auto* batch = std::get_if<EdgeBatch>(&content);
  return version == 1 && partition == 0 && batch != nullptr &&
         (batch->deletes_all() || batch->size() != batch->insertions());
}

}  // namespace twohop
