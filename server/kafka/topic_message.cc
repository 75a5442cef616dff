#include "server/kafka/topic_message.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>
#include <nlohmann/json.hpp>

#include "common/status.h"
#include "server/write/batch_decoder.h"

namespace twohop {
namespace {

// The tags that an IngestRequest can start with.
constexpr std::string_view kRequestTags = "\x0a\x10\x12";

absl::StatusOr<std::string> IdIn(const nlohmann::json& object,
                                 std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    const auto found = object.find(key);
    if (found == object.end()) continue;
    if (found->is_string()) return found->get<std::string>();
    if (found->is_number_integer()) return found->dump();
    return absl::InvalidArgumentError(std::string(key) +
                                      " is neither a string nor a 64-bit integer");
  }
  return absl::InvalidArgumentError(std::string("there is no key ") + *keys.begin());
}

absl::StatusOr<SingleChange> FromJson(absl::string_view text) {
  const auto object =
      nlohmann::json::parse(text.begin(), text.end(), nullptr, /*allow_exceptions=*/false);
  if (!object.is_object()) return absl::InvalidArgumentError("it is not one JSON object");
  SingleChange change;
  if (const auto action = object.find("action"); action != object.end() && *action != "insert") {
    if (*action != "delete" && *action != "delete_vertex") {
      return absl::InvalidArgumentError("action must be insert, delete or delete_vertex");
    }
    change.kind =
        *action == "delete" ? SingleChange::Kind::kDelete : SingleChange::Kind::kDeleteVertex;
  }
  if (change.kind == SingleChange::Kind::kDeleteVertex) {
    TWOHOP_ASSIGN(change.source, IdIn(object, {"vertex"}));
    change.target = change.source;
  } else {
    TWOHOP_ASSIGN(change.source, IdIn(object, {"source", "src", "from"}));
    TWOHOP_ASSIGN(change.target, IdIn(object, {"target", "dst", "to"}));
  }
  return change;
}

// A line that could be read in two ways is refused, because a wrong guess would go unnoticed.
absl::StatusOr<SingleChange> FromText(absl::string_view line) {
  absl::ConsumeSuffix(&line, "\n");
  absl::ConsumeSuffix(&line, "\r");
  if (std::ranges::any_of(line, [](char c) { return c != '\t' && absl::ascii_iscntrl(c); })) {
    return absl::InvalidArgumentError("it is neither Protobuf, nor JSON, nor one line of text");
  }
  std::vector<absl::string_view> fields = absl::StrSplit(line, '\t');
  if (fields.size() == 1) {
    if (line.find('"') != absl::string_view::npos || line.find_first_of("[#") == 0) {
      return absl::InvalidArgumentError(
          "quotes, arrays and comments are not read; use tabs, or a JSON object");
    }
    fields = absl::StrSplit(line, ',');
    if (fields.size() == 1) fields = absl::StrSplit(line, ' ', absl::SkipEmpty());
    const auto is_number = [number = 0.0](absl::string_view field) mutable {
      return absl::SimpleAtod(field, &number);
    };
    if (fields.size() > 2 && !std::all_of(fields.begin() + 2, fields.end(), is_number)) {
      return absl::InvalidArgumentError(
          "only numbers may follow the two ids, unless tabs separate the fields");
    }
  }
  if (fields.size() < 2) return absl::InvalidArgumentError("expected two ids");
  return SingleChange{.source = std::string(absl::StripAsciiWhitespace(fields[0])),
                      .target = std::string(absl::StripAsciiWhitespace(fields[1]))};
}

absl::StatusOr<TopicMessage::Content> ContentOf(std::string_view value) {
  if (!value.empty() && kRequestTags.find(value.front()) != std::string_view::npos) {
    TWOHOP_ASSIGN(EdgeBatch batch, DecodeBatch(value, SIZE_MAX));
    return TopicMessage::Content(std::move(batch));
  }
  const absl::string_view text = absl::StripPrefix({value.data(), value.size()}, "\xef\xbb\xbf");
  const bool is_json = absl::StartsWith(absl::StripLeadingAsciiWhitespace(text), "{");
  TWOHOP_ASSIGN(SingleChange change, is_json ? FromJson(text) : FromText(text));
  TWOHOP_TRY(InContext("source", CheckId(change.source)));
  TWOHOP_TRY(InContext("target", CheckId(change.target)));
  return TopicMessage::Content(std::move(change));
}

}  // namespace

absl::Status SingleChange::AddTo(EdgeBatch& batch) const {
  if (kind == Kind::kDeleteVertex) return batch.DeleteVertex(source);
  return kind == Kind::kInsert ? batch.Add(source, target) : batch.Delete(source, target);
}

TopicMessage::Content TopicMessage::Decode(int partition, std::string_view value) {
  absl::StatusOr<Content> content = ContentOf(value);
  if (!content.ok()) return content.status();
  TopicMessage message{.content = *std::move(content)};
  if (partition == 0 || !message.Deletes()) return std::move(message.content);
  return absl::InvalidArgumentError(
      "deletions must go to partition 0, so that replicas agree on their order");
}

bool TopicMessage::Deletes() const {
  if (const auto* batch = std::get_if<EdgeBatch>(&content))
    return batch->size() != batch->insertions();
  const auto* change = std::get_if<SingleChange>(&content);
  return change != nullptr && change->kind != SingleChange::Kind::kInsert;
}

}  // namespace twohop
