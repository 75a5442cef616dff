#include "server/kafka/producer.h"

#include <array>

#include "common/status.h"
#include "server/kafka/topic_message.h"
#include "server/storage/file_header.h"

namespace twohop {
namespace {

size_t MaxValueBytes(const KafkaClient& client) {
  constexpr size_t kRoomForHeaders = 512;
  std::array<char, 32> text{};
  size_t size = text.size();
  rd_kafka_conf_get(rd_kafka_conf(client.get()), "message.max.bytes", text.data(), &size);
  return std::stoul(text.data()) - kRoomForHeaders;
}

// Clients retry UNAVAILABLE. The other codes are for faults that need an operator.
absl::Status WriteFailure(rd_kafka_resp_err_t error) {
  absl::Status failure = KafkaFailure("write to Kafka", error);
  if (error == RD_KAFKA_RESP_ERR_MSG_SIZE_TOO_LARGE) {
    return absl::ResourceExhaustedError(
        std::string(failure.message()) +
        "; set message.max.bytes in --kafka-properties to the topic's limit");
  }
  if (error == RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED)
    return absl::PermissionDeniedError(failure.message());
  return failure;
}

}  // namespace

Producer::Producer(KafkaOptions options, int partitions)
    : options_(std::move(options)), partitions_(partitions), id_(NewGraphId() >> 1 | 1) {}

Producer::~Producer() {
  jobs_.Close();
  Abort(StoppingError());
}

absl::Status Producer::Start() {
  TWOHOP_TRY(Connect());
  max_bytes_ = MaxValueBytes(*client_);
  thread_ = std::jthread([this] { Run(); });
  return absl::OkStatus();
}

absl::Status Producer::Connect() {
  const auto on_delivery = [](rd_kafka_t*, const rd_kafka_message_t* message, void* opaque) {
    auto* self = static_cast<Producer*>(opaque);
    if (message->err != RD_KAFKA_RESP_ERR_NO_ERROR) {
      self->Abort(WriteFailure(message->err));
    } else if (message->partition == 0) {
      self->last_delivered_ = message->offset;
    }
  };
  const auto configure = [&](rd_kafka_conf_t* conf) {
    rd_kafka_conf_set_opaque(conf, this);
    rd_kafka_conf_set_dr_msg_cb(conf, on_delivery);
  };
  TWOHOP_ASSIGN(client_, KafkaClient::Open(options_, RD_KAFKA_PRODUCER, configure));
  return absl::OkStatus();
}

absl::Status Producer::Send(std::string request, bool deletes, AckCallback done) {
  TWOHOP_ASSIGN(std::vector<std::string> values, SplitRequest(std::move(request), max_bytes_));
  const MutexLock lock(mutex_);
  if (closed_) return StoppingError();
  const uint64_t batch_id = acks_.Add(values.size(), std::move(done));
  return jobs_.Push({batch_id, std::move(values), deletes});
}

void Producer::SendBarrier(int partition, int64_t offset) {
  jobs_.Push({.barrier_partition = partition, .barrier_offset = offset}).IgnoreError();
}

// The flag is set first, so that any batch that still goes to the old client is among those failed.
void Producer::Abort(const absl::Status& why) {
  aborted_ = true;
  acks_.FailAll(why);
}

void Producer::Close() {
  MutexLock lock(mutex_);
  closed_ = true;
  lock.Unlock();
  acks_.WaitUntilEmpty(std::chrono::seconds(5));
  Abort(StoppingError());
}

void Producer::Run() {
  while (const auto jobs = jobs_.TakeAll(std::chrono::milliseconds(100))) {
    for (const Job& job : *jobs) Do(job);
    if (aborted_.exchange(false)) client_.reset();
    if (!client_) continue;
    rd_kafka_poll(client_->get(), 0);
    const rd_kafka_resp_err_t fatal = rd_kafka_fatal_error(client_->get(), nullptr, 0);
    if (fatal != RD_KAFKA_RESP_ERR_NO_ERROR) Abort(WriteFailure(fatal));
  }
}

void Producer::Do(const Job& job) {
  if (aborted_.exchange(false)) client_.reset();
  if (job.batch_id != 0 && !acks_.IsPending(job.batch_id)) return;
  if (const absl::Status connected = client_ ? absl::OkStatus() : Connect(); !connected.ok()) {
    Abort(absl::UnavailableError(connected.message()));
  } else if (job.batch_id != 0) {
    Write(job);
  } else {
    Produce(job.barrier_partition, "", {{kBarrierHeader, job.barrier_offset}});
  }
}

// Any failure fails every pending batch, so nothing is written after a batch that may be missing.
void Producer::Write(const Job& job) {
  const bool needs_barriers = job.deletes && partitions_ > 1;
  if (needs_barriers && !Flush()) return;
  const auto partition = static_cast<int>(job.deletes ? 0 : batches_++ % partitions_);
  for (const std::string& value : job.values)
    Produce(partition, value, {{kWriterHeader, id_}, {kBatchIdHeader, job.batch_id}});
  if (!needs_barriers || !Flush()) return;
  for (int other = 1; other < partitions_; ++other)
    Produce(other, "", {{kBarrierHeader, last_delivered_}});
  Flush();
}

void Producer::Produce(int partition, std::string_view value,
                       std::initializer_list<Header> headers) {
  if (aborted_) return;
  rd_kafka_headers_t* list = rd_kafka_headers_new(headers.size());
  for (const auto& [name, number] : headers)
    rd_kafka_header_add(list, name, -1, std::to_string(number).c_str(), -1);
  const rd_kafka_resp_err_t error =
      rd_kafka_producev(client_->get(), RD_KAFKA_V_RKT(client_->topic()),
                        RD_KAFKA_V_PARTITION(partition), RD_KAFKA_V_MSGFLAGS(RD_KAFKA_MSG_F_COPY),
                        RD_KAFKA_V_VALUE(const_cast<char*>(value.data()), value.size()),
                        RD_KAFKA_V_HEADERS(list), RD_KAFKA_V_END);
  if (error == RD_KAFKA_RESP_ERR_NO_ERROR) return;
  rd_kafka_headers_destroy(list);
  Abort(WriteFailure(error));
}

bool Producer::Flush() const {
  constexpr int kTimeoutMs = 100;
  while (!aborted_ && rd_kafka_flush(client_->get(), kTimeoutMs) != RD_KAFKA_RESP_ERR_NO_ERROR) {
  }
  return !aborted_;
}

}  // namespace twohop
