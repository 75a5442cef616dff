#include "client/library/asker.h"

#include <algorithm>
#include <thread>

namespace twohop {
namespace {

using google::protobuf::FieldDescriptor;

constexpr size_t kMostQueryBytes = 256;
// The daemon gives a query up after this long.
constexpr uint32_t kQueryTimeoutMicros = 1000;
// The queries of a stream run one after another. Those that take this long are better off as unary
// calls, which run side by side.
constexpr std::chrono::microseconds kSlowQuery(250);
// A thread whose query was slow makes unary calls for this many times as long, so giving queries
// up costs it little.
constexpr int kUnaryTimePerSlowTime = 100;
// The stream is left alone for this long after it has failed.
constexpr std::chrono::seconds kLongestRest(1);
constexpr std::chrono::microseconds kLongestSpin(400);

thread_local Asker::Clock::time_point unary_until;

const FieldDescriptor* QueryFieldFor(const google::protobuf::Message& request) {
  const google::protobuf::Descriptor* type = request.GetDescriptor();
  const google::protobuf::Descriptor& query = *v1::AskQuery::descriptor();
  for (int i = 0; i < query.field_count(); ++i) {
    if (query.field(i)->message_type() == type) return query.field(i);
  }
  return nullptr;
}

}  // namespace

std::optional<grpc::Status> Asker::Ask(const Message& request, Message& response,
                                       Clock::time_point deadline) {
  if (!answered_ || Clock::now() < std::max(rest_until_.load(), unary_until)) return std::nullopt;
  const FieldDescriptor* field = QueryFieldFor(request);
  if (field == nullptr || request.ByteSizeLong() > kMostQueryBytes) return std::nullopt;
  v1::AskQuery query;
  v1::AskQuery::GetReflection()->MutableMessage(&query, field)->CopyFrom(request);
  const auto [batch, place] = Join(std::move(query));
  if (!Await(*batch, deadline)) return std::nullopt;
  if (place >= batch->response.answers_size()) return batch->failure;

  v1::AskAnswer& answer = *batch->response.mutable_answers(place);
  if (const std::chrono::microseconds took(answer.micros()); took > kSlowQuery)
    unary_until =
        Clock::now() + std::min<Clock::duration>(kUnaryTimePerSlowTime * took, kLongestRest);
  const auto code = static_cast<grpc::StatusCode>(answer.code());
  if (code == grpc::DEADLINE_EXCEEDED || code == grpc::UNIMPLEMENTED) return std::nullopt;
  field = v1::AskAnswer::descriptor()->FindFieldByNumber(field->number());
  response.GetReflection()->Swap(&response,
                                 v1::AskAnswer::GetReflection()->MutableMessage(&answer, field));
  return grpc::Status(code, answer.message());
}

std::pair<std::shared_ptr<Asker::Batch>, int> Asker::Join(v1::AskQuery query) {
  const MutexLock lock(mutex_);
  if (next_ == nullptr) next_ = std::make_shared<Batch>();
  *next_->request.add_queries() = std::move(query);
  return {next_, next_->queries++};
}

bool Asker::Await(Batch& batch, Clock::time_point deadline) {
  SpinIfCrowded(kLongestSpin, [&] { return batch.done || !sending_; });
  if (batch.done) return true;
  MutexLock lock(mutex_);
  for (bool in_time = true; sending_ && !batch.done;
       in_time = lock.WaitUntil(batch.changed, deadline)) {
    if (!in_time) return false;
  }
  if (batch.done) return true;
  sending_ = true;
  lock.Unlock();
  Send(batch, deadline);
  return true;
}

void Asker::Send(Batch& batch, Clock::time_point deadline) {
  // The callers that have just been answered are likely to ask again at once, and one request for
  // all costs half as much as two.
  SpinIfCrowded(kLongestSpin / 2, [&] { return batch.queries >= callers_; });
  MutexLock lock(mutex_);
  next_ = nullptr;
  lock.Unlock();
  if (Clock::now() >= rest_until_.load()) Exchange(batch, deadline);

  lock.Lock();
  const std::shared_ptr<Batch> next = next_;
  callers_ = batch.queries + (next != nullptr ? next->queries.load() : 0);
  batch.done = true;
  sending_ = false;
  lock.Unlock();
  if (next != nullptr) next->changed.notify_one();
  batch.changed.notify_all();
}

// Where callers fill the cores, they must sleep and wake one after another, which takes longer
// than their queries. Yielding does not. But it is wasted on a distant daemon, and slow beside
// other busy threads, so a spin that has taken long puts further ones off.
void Asker::SpinIfCrowded(Clock::duration longest, absl::FunctionRef<bool()> is_over) {
  constexpr int kRestPerFailedSpin = 10;
  static const auto cores = static_cast<int>(std::thread::hardware_concurrency());
  if (callers_ < std::max(cores, 2)) return;
  const Clock::time_point start = Clock::now();
  if (start < no_spinning_until_.load()) return;
  Clock::duration spent{0};
  for (; !is_over() && spent < longest; spent = Clock::now() - start) std::this_thread::yield();
  if (spent >= kLongestSpin) no_spinning_until_ = start + kRestPerFailedSpin * spent;
}

void Asker::Exchange(Batch& batch, Clock::time_point deadline) {
  const Clock::time_point start = Clock::now();
  if (stream_ == nullptr) stream_ = std::make_unique<AskStream>(*stub_, new_context_());
  batch.request.set_timeout_micros(kQueryTimeoutMicros);
  if (stream_->Exchange(batch.request, batch.response, deadline)) return;
  const grpc::Status end = std::exchange(stream_, nullptr)->Close();
  batch.response.Clear();
  answered_ = false;
  rest_until_ = Clock::now() + kLongestRest;
  // A stream that broke while idle says nothing of the daemon now. But if it took long to find that
  // the daemon is gone, a unary call would take as long again.
  if (end.error_code() == grpc::UNAVAILABLE && Clock::now() > start + kLongestRest)
    batch.failure = end;
}

}  // namespace twohop
