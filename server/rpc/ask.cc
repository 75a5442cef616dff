#include "server/rpc/ask.h"

#include <google/protobuf/io/coded_stream.h>

#include "common/text.h"
#include "server/rpc/messages.h"
#include "server/write/wire_fields.h"

namespace twohop {
namespace {

using google::protobuf::io::CodedOutputStream;

size_t BytesOfField(uint32_t number, size_t length) {
  return CodedOutputStream::VarintSize32(8 * number) + CodedOutputStream::VarintSize64(length) +
         length;
}

uint8_t* WriteFieldHead(uint32_t number, size_t length, uint8_t* out) {
  out = CodedOutputStream::WriteVarint32ToArray(8 * number + kDelimited, out);
  return CodedOutputStream::WriteVarint64ToArray(length, out);
}

absl::Status SkipField(uint32_t /*number*/, uint32_t wire_type, std::string_view /*value*/) {
  return wire_type <= kDelimited ? absl::OkStatus() : Unparsable();
}

}  // namespace

// Answers one AskRequest. It works on the wire forms, so that each query is measured and parsed as
// its unary call would be, and only one is held as a message at a time.
class AskTable::Batch {
 public:
  using Clock = std::chrono::steady_clock;

  explicit Batch(const AskTable& table) : table_(&table) {}

  bool QueryHasTimedOut() const { return Clock::now() >= deadline_; }

  absl::Status AnswerAll(const Call& call, const RawRequest& request) {
    TWOHOP_TRY(call.AwaitTurnFor(request));
    TWOHOP_TRY(call.memory.Reserve(request.size()));
    TWOHOP_ASSIGN(const std::string bytes, request.TakeBytes());
    TWOHOP_ASSIGN(const uint64_t queries, Survey(bytes));
    TWOHOP_TRY(call.backend.ListCheckFor(Permission::kRead)(queries));
    chunk_.reserve(std::min(kChunkBytes, 64 * queries));
    poll_at_ = (last_end_ = Clock::now()) + kPollInterval;
    TWOHOP_TRY(
        ForEachField(bytes, [&](uint32_t number, uint32_t wire_type, std::string_view query) {
          const bool is_query =
              number == v1::AskRequest::kQueriesFieldNumber && wire_type == kDelimited;
          return is_query ? AnswerOne(call, query) : absl::OkStatus();
        }));
    EndChunk();
    return absl::OkStatus();
  }

  grpc::ByteBuffer Response() const { return {chunks_.data(), chunks_.size()}; }

 private:
  static constexpr std::chrono::milliseconds kPollInterval{1};
  static constexpr size_t kChunkBytes = size_t{64} << 10;

  // Checks the request's form, reads its timeout, and counts its queries.
  absl::StatusOr<uint64_t> Survey(std::string_view request) {
    uint64_t queries = 0;
    const auto visit = [&](uint32_t number, uint32_t wire_type, std::string_view value) {
      if (number == v1::AskRequest::kQueriesFieldNumber && wire_type == kDelimited) {
        ++queries;
        return ForEachField(value, SkipField);
      }
      if (number == v1::AskRequest::kTimeoutMicrosFieldNumber && wire_type == kVarint) {
        google::protobuf::io::CodedInputStream(reinterpret_cast<const uint8_t*>(value.data()),
                                               static_cast<int>(value.size()))
            .ReadVarint32(&timeout_micros_);
      }
      return SkipField(number, wire_type, value);
    };
    if (!ForEachField(request, visit).ok()) return UnparsableRequest();
    return queries;
  }

  absl::Status AnswerOne(const Call& call, std::string_view query) {
    const Clock::time_point start = last_end_;
    // As in any oneof, the last field wins.
    uint32_t field = 0;
    std::string_view request;
    TWOHOP_TRY(
        ForEachField(query, [&](uint32_t number, uint32_t wire_type, std::string_view value) {
          if (wire_type == kDelimited && table_->MethodOf(number) != nullptr)
            std::tie(field, request) = std::pair(number, value);
          return absl::OkStatus();
        }));
    const UnaryMethod* method = table_->MethodOf(field);
    if (timeout_micros_ != 0) deadline_ = start + std::chrono::microseconds(timeout_micros_);
    const absl::StatusOr<std::unique_ptr<UnaryMethod::Message>> response =
        method != nullptr
            ? method->Answer(call, RawRequest(request))
            : absl::UnimplementedError("the query is of no kind that the daemon knows");
    last_end_ = Clock::now();
    absl::Status status = response.status();
    if (absl::IsCancelled(status) && last_end_ >= deadline_)
      status = absl::DeadlineExceededError("the query took longer than timeout_micros");
    deadline_ = Clock::time_point::max();
    if (method != nullptr)
      call.backend.metrics.OnCall(method->name, status.code(), last_end_ - start);

    v1::AskAnswer outcome;
    outcome.set_code(static_cast<uint32_t>(status.code()));
    if (!status.ok()) outcome.set_message(Printable(ToGrpc(status).error_message()));
    outcome.set_micros(std::chrono::ceil<std::chrono::microseconds>(last_end_ - start).count());
    TWOHOP_TRY(Append(call, outcome, field, response.ok() ? response->get() : nullptr));
    call.memory.Release();
    if (last_end_ < poll_at_) return absl::OkStatus();
    poll_at_ = last_end_ + kPollInterval;
    return call.cancelled() ? absl::CancelledError("the call was cancelled") : absl::OkStatus();
  }

  // Writes one of AskResponse.answers: the fields of `outcome`, and `response` as field `number`.
  // UnaryMethod::Answer has measured that.
  absl::Status Append(const Call& call, const v1::AskAnswer& outcome, uint32_t number,
                      const UnaryMethod::Message* response) {
    constexpr uint32_t kAnswers = v1::AskResponse::kAnswersFieldNumber;
    const size_t response_bytes = response != nullptr ? response->GetCachedSize() : 0;
    const size_t answer_bytes =
        outcome.ByteSizeLong() + (response != nullptr ? BytesOfField(number, response_bytes) : 0);
    const size_t bytes = BytesOfField(kAnswers, answer_bytes);
    total_bytes_ += bytes;
    TWOHOP_TRY(CheckResponseSize(total_bytes_));
    if (chunk_.size() + bytes > kChunkBytes) {
      EndChunk();
      // Each query alone is small enough to be let in however full the daemon is. Their sum is not.
      TWOHOP_TRY(call.memory.Reserve(total_bytes_));
    }
    chunk_.resize(chunk_.size() + bytes);
    auto* out = reinterpret_cast<uint8_t*>(chunk_.data() + chunk_.size() - bytes);
    out = outcome.SerializeWithCachedSizesToArray(WriteFieldHead(kAnswers, answer_bytes, out));
    if (response != nullptr)
      response->SerializeWithCachedSizesToArray(WriteFieldHead(number, response_bytes, out));
    return absl::OkStatus();
  }

  void EndChunk() {
    auto* const chunk = new std::string(std::exchange(chunk_, {}));
    const auto free_chunk = [](void* text) { delete static_cast<std::string*>(text); };
    chunks_.emplace_back(chunk->data(), chunk->size(), free_chunk, chunk);
  }

  const AskTable* table_;
  uint32_t timeout_micros_ = 0;
  Clock::time_point deadline_ = Clock::time_point::max();  // Of the query that is running.
  Clock::time_point last_end_;
  Clock::time_point poll_at_;
  std::vector<grpc::Slice> chunks_;  // The response so far is these and `chunk_`.
  std::string chunk_;
  uint64_t total_bytes_ = 0;
};

AskTable::AskTable() {
  const google::protobuf::Descriptor& query = *v1::AskQuery::descriptor();
  for (const UnaryMethod& method : GraphMethods()) {
    for (int i = 0; i < query.field_count() && method.needed == Permission::kRead; ++i) {
      if (query.field(i)->message_type()->name() != std::string(method.name) + "Request") continue;
      const size_t number = query.field(i)->number();
      by_field_number_.resize(std::max(by_field_number_.size(), number + 1));
      by_field_number_[number] = method;
    }
  }
}

const UnaryMethod* AskTable::MethodOf(uint32_t field) const {
  return field < by_field_number_.size() && by_field_number_[field] ? &*by_field_number_[field]
                                                                    : nullptr;
}

absl::Status AskTable::Answer(Backend& backend, std::string_view authorization,
                              const CancelCheck& cancelled, const RawRequest& request,
                              grpc::ByteBuffer& response) const {
  Batch batch(*this);
  TWOHOP_TRY(backend.Serve(
      kMethod, Permission::kRead, authorization,
      [&] { return cancelled() || batch.QueryHasTimedOut(); },
      [&](const Call& call) { return batch.AnswerAll(call, request); }));
  response = batch.Response();
  return absl::OkStatus();
}

}  // namespace twohop
