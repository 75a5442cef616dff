#include "twohop/edge_batch.h"

#include <limits>

#include <absl/strings/str_cat.h>
#include <utf8.h>

#include "core/store/key.h"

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

}  // namespace

absl::Status CheckId(std::string_view id) {
  if (id.empty()) return absl::InvalidArgumentError("id is empty");
  if (id.size() > kMaxIdBytes) {
    return absl::InvalidArgumentError(
        absl::StrCat("id has ", id.size(), " bytes; the limit is ", kMaxIdBytes));
  }
  if (!utf8::is_valid(id.begin(), id.end())) return absl::InvalidArgumentError("id is not UTF-8");
  return absl::OkStatus();
}

absl::Status EdgeBatch::Add(const Id& source, const Id& target) {
  if (absl::Status status = CheckEndpoint(source, "source"); !status.ok()) return status;
  if (absl::Status status = CheckEndpoint(target, "target"); !status.ok()) return status;
  if (text_.size() > kMaxBatchText) {
    return absl::ResourceExhaustedError("the batch holds 4 GiB of ids; start another");
  }
  Append(source);
  Append(target);
  return absl::OkStatus();
}

void EdgeBatch::Append(const Id& id) {
  const auto* number = std::get_if<uint64_t>(&id);
  if (number != nullptr && *number < Key::kTextBit) {
    words_.push_back(*number);
  } else {
    const std::string digits = number != nullptr ? std::to_string(*number) : std::string();
    const Key key = Key::Of(number != nullptr ? digits : std::get<std::string_view>(id));
    words_.push_back(key.word);
    text_.append(key.text);
  }
  text_ends_.push_back(static_cast<uint32_t>(text_.size()));
}

void EdgeBatch::Reserve(size_t edges) {
  words_.reserve(2 * edges);
  text_ends_.reserve(2 * edges);
}

size_t EdgeBatch::MemoryBytes() const {
  return words_.capacity() * sizeof(uint64_t) + text_ends_.capacity() * sizeof(uint32_t) +
         text_.capacity();
}

}  // namespace twohop
