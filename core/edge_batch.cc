#include "twohop/edge_batch.h"

#include <limits>

#include <absl/strings/str_cat.h>
#include <utf8.h>

#include "common/status.h"
#include "common/text.h"
#include "core/store/key.h"
#include "twohop/tags.h"

namespace twohop {
namespace {

constexpr size_t kMaxBatchText = std::numeric_limits<uint32_t>::max() - 2 * kMaxIdBytes;

absl::Status CheckEndpoint(const EdgeBatch::Id& id, const char* side) {
  const auto* text = std::get_if<std::string_view>(&id);
  if (text == nullptr) return absl::OkStatus();
  const absl::Status status = CheckId(*text);
  if (status.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(side, " ", status.message()));
}

absl::Status CheckText(std::string_view text, size_t most_bytes, const char* what) {
  if (text.empty()) return absl::InvalidArgumentError(absl::StrCat(what, " is empty"));
  if (text.size() > most_bytes) {
    return absl::InvalidArgumentError(
        absl::StrCat(what, " has ", text.size(), " bytes; the limit is ", most_bytes));
  }
  if (!IsAscii(text) && !utf8::is_valid(text.begin(), text.end()))
    return absl::InvalidArgumentError(absl::StrCat(what, " is not UTF-8"));
  return absl::OkStatus();
}

absl::Status CheckNotTooLate(int64_t time) {
  if (time <= kLatestTime) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the time ", time, " is after the year 2106; give times in seconds since 1970"));
}

}  // namespace

absl::Status CheckId(std::string_view id) { return CheckText(id, kMaxIdBytes, "id"); }

absl::Status CheckTagName(std::string_view name) {
  return CheckText(name, kMaxTagNameBytes, "the tag's name");
}

[[gnu::flatten]] absl::Status EdgeBatch::Add(const Id& source, const Id& target) {
  const auto* from = std::get_if<uint64_t>(&source);
  const auto* to = std::get_if<uint64_t>(&target);
  if (from == nullptr || to == nullptr || (*from | *to) >= Key::kTextBit || !order_.empty())
    return AddEdge(kInsertion, source, target);
  ids_[kInsertion].words.push_back(*from);
  ids_[kInsertion].words.push_back(*to);
  return absl::OkStatus();
}

[[gnu::flatten]] absl::Status EdgeBatch::Add(const Id& source, const Id& target, int64_t time) {
  TWOHOP_TRY(CheckNotTooLate(time));
  TWOHOP_TRY(Add(source, target));
  SetTimeOfLastInsertion(time);
  return absl::OkStatus();
}

absl::Status EdgeBatch::Add(std::span<const uint64_t> sources, std::span<const uint64_t> targets) {
  if (sources.size() != targets.size())
    return absl::InvalidArgumentError("there must be as many sources as targets");
  std::vector<uint64_t>& words = ids_[kInsertion].words;
  const size_t before = words.size();
  words.resize(before + 2 * sources.size());
  uint64_t bits = 0;
  for (size_t i = 0; i < sources.size(); ++i)
    bits |= (words[before + 2 * i] = sources[i]) | (words[before + 2 * i + 1] = targets[i]);
  if (bits < Key::kTextBit && order_.empty()) return absl::OkStatus();
  words.resize(before);
  for (size_t i = 0; i < sources.size(); ++i) TWOHOP_TRY(Add(sources[i], targets[i]));
  return absl::OkStatus();
}

void EdgeBatch::SetTimeOfLastInsertion(int64_t time) {
  if (time == kNoTime) return;
  if (times_.empty()) times_.reserve(ids_[kInsertion].words.capacity() / 2);
  times_.resize(insertions() - 1, kNoTime);
  times_.push_back(time);
}

absl::Status EdgeBatch::Delete(const Id& source, const Id& target) {
  return AddEdge(kDeletion, source, target);
}

absl::Status EdgeBatch::DeleteVertex(const Id& id) {
  TWOHOP_TRY(CheckEndpoint(id, "vertex"));
  TWOHOP_TRY(Begin(kVertexDeletion));
  ids_[kVertexDeletion].Append(id);
  return absl::OkStatus();
}

absl::Status EdgeBatch::DeleteAll() {
  if (size() > 0) return absl::InvalidArgumentError("only a batch's first change may delete all");
  deletes_all_ = true;
  return absl::OkStatus();
}

absl::Status EdgeBatch::Tag(std::string_view name, const Id& id, int64_t time) {
  TWOHOP_TRY(CheckNotTooLate(time));
  if (time < 0 && time != kNoTime) return absl::InvalidArgumentError("the time is before 1970");
  TWOHOP_TRY(AddTagChange(kTag, name, id));
  tag_times_.push_back(time);
  return absl::OkStatus();
}

absl::Status EdgeBatch::Untag(std::string_view name, const Id& id) {
  return AddTagChange(kUntag, name, id);
}

absl::Status EdgeBatch::AddTagChange(Kind kind, std::string_view name, const Id& id) {
  TWOHOP_TRY(CheckTagName(name));
  TWOHOP_TRY(CheckEndpoint(id, "vertex"));
  return AddEdge(kind, id, name);
}

[[gnu::noinline, gnu::flatten]] absl::Status EdgeBatch::AddEdge(Kind kind, const Id& source,
                                                                const Id& target) {
  TWOHOP_TRY(CheckEndpoint(source, "source"));
  TWOHOP_TRY(CheckEndpoint(target, "target"));
  TWOHOP_TRY(Begin(kind));
  ids_[kind].Append(source);
  ids_[kind].Append(target);
  return absl::OkStatus();
}

absl::Status EdgeBatch::Begin(Kind kind) {
  if (ids_[kind].text.size() > kMaxBatchText) {
    return absl::ResourceExhaustedError("the batch holds 4 GiB of ids; start another");
  }
  if (kind != kInsertion || !order_.empty()) {
    order_.resize(size(), kInsertion);
    order_.push_back(kind);
  }
  return absl::OkStatus();
}

void EdgeBatch::Ids::Append(const Id& id) {
  const auto* number = std::get_if<uint64_t>(&id);
  if (number != nullptr && *number < Key::kTextBit) {
    words.push_back(*number);
    return;
  }
  const std::string digits = number != nullptr ? std::to_string(*number) : std::string();
  const Key key = Key::Of(number != nullptr ? digits : std::get<std::string_view>(id));
  Append(key.word, key.text);
}

void EdgeBatch::Ids::Append(uint64_t word, std::string_view id_text) {
  if (!id_text.empty()) {
    text_ends.reserve(words.capacity());
    text_ends.resize(words.size(), static_cast<uint32_t>(text.size()));
    text.append(id_text);
    text_ends.push_back(static_cast<uint32_t>(text.size()));
  }
  words.push_back(word);
}

absl::Status EdgeBatch::SetWalk(const std::optional<WalkParameters>& walk) {
  if (walk) TWOHOP_TRY(CheckWalkParameters(*walk));
  sets_walk_ = true;
  walk_ = walk;
  return absl::OkStatus();
}

void EdgeBatch::Reserve(size_t edges) { ids_[kInsertion].words.reserve(2 * edges); }

size_t EdgeBatch::MemoryBytes() const {
  size_t bytes = order_.capacity() + (times_.capacity() + tag_times_.capacity()) * sizeof(int64_t);
  for (const Ids& ids : ids_) {
    bytes += ids.words.capacity() * sizeof(uint64_t) + ids.text_ends.capacity() * sizeof(uint32_t) +
             ids.text.capacity();
  }
  return bytes;
}

}  // namespace twohop
