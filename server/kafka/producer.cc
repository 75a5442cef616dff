#include "server/kafka/producer.h"

#include <spdlog/spdlog.h>

#include "common/status.h"
#include "server/storage/file_header.h"

namespace twohop {

Producer::Producer(KafkaOptions options, const KafkaLimits& limits)
    : options_(std::move(options)), limits_(limits), id_(NewGraphId() >> 1 | 1) {}

Producer::~Producer() {
  jobs_.Close();
  Abort(StoppingError());
}

absl::Status Producer::Start() {
  TWOHOP_TRY(Connect());
  thread_ = std::jthread([this] { Run(); });
  return absl::OkStatus();
}

absl::Status Producer::Connect() {
  const auto configure = [](rd_kafka_conf_t* settings) {
    rd_kafka_conf_set_dr_msg_cb(settings, [](rd_kafka_t*, const rd_kafka_message_t* sent, void*) {
      static_cast<Producer*>(sent->_private)->OnDelivery(sent->err);
    });
  };
  TWOHOP_ASSIGN(client_, KafkaClient::Open(options_, RD_KAFKA_PRODUCER, 1, configure));
  return absl::OkStatus();
}

absl::Status Producer::Send(std::string request, KafkaHeaders headers, AckCallback done,
                            std::shared_ptr<RowObserver> observer) {
  constexpr size_t kRoomForHeaders = 512;
  std::vector<std::string> values;
  if (!request.empty()) {
    TWOHOP_ASSIGN(values,
                  SplitRequest(std::move(request), limits_.message_bytes - kRoomForHeaders));
  }
  const MutexLock lock(mutex_);
  if (closed_) return StoppingError();
  const uint64_t batch_id =
      acks_.Add(std::max<size_t>(values.size(), 1), std::move(done), std::move(observer));
  return jobs_.Push(Signed({batch_id, std::move(values), std::move(headers)}));
}

void Producer::SendReport(const ClockReport& report) {
  const char* name = report.asks ? kAsksHeader : kAnswersHeader;
  jobs_.Push(Signed({.headers = {{name, std::to_string(report.time.count())}}})).IgnoreError();
}

void Producer::SendBarrier(const Barrier& barrier) {
  jobs_
      .Push({.headers = {{kBarrierHeader, std::to_string(barrier.offset)},
                         {kClockHeader, std::to_string(barrier.clock)}},
             .partitions = limits_.partitions})
      .IgnoreError();
}

// To earlier versions too, a barrier at offset -1 means nothing.
Producer::Job Producer::Signed(Job job) const {
  if (job.values.empty()) job.headers.emplace_back(kBarrierHeader, "-1");
  job.headers.insert(job.headers.end(), {{kWriterHeader, std::to_string(id_)},
                                         {kBatchIdHeader, std::to_string(job.batch_id)},
                                         {kVersionHeader, std::to_string(kMessageVersion)}});
  return job;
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
    if (fatal != RD_KAFKA_RESP_ERR_NO_ERROR) OnDelivery(fatal);
  }
}

void Producer::Do(const Job& job) {
  if (aborted_.exchange(false)) client_.reset();
  if (job.batch_id != 0 && !acks_.IsPending(job.batch_id)) return;
  if (const absl::Status connected = client_ ? absl::OkStatus() : Connect(); !connected.ok()) {
    Abort(absl::FailedPreconditionError(connected.message()));
    return;
  }
  constexpr std::string_view kNullValue;  // An empty value would break a consumer of JSON.
  for (int partition = 0; job.values.empty() && partition < job.partitions; ++partition)
    Produce(partition, kNullValue, job.headers);
  for (const std::string& value : job.values) Produce(0, value, job.headers);
}

void Producer::Produce(int partition, std::string_view value, const KafkaHeaders& headers) {
  while (!aborted_) {
    rd_kafka_headers_t* list = rd_kafka_headers_new(headers.size());
    for (const auto& [name, text] : headers) rd_kafka_header_add(list, name, -1, text.c_str(), -1);
    const rd_kafka_resp_err_t error =
        rd_kafka_producev(client_->get(), RD_KAFKA_V_RKT(client_->topic()),
                          RD_KAFKA_V_PARTITION(partition), RD_KAFKA_V_MSGFLAGS(RD_KAFKA_MSG_F_COPY),
                          RD_KAFKA_V_VALUE(const_cast<char*>(value.data()), value.size()),
                          RD_KAFKA_V_HEADERS(list), RD_KAFKA_V_OPAQUE(this), RD_KAFKA_V_END);
    if (error == RD_KAFKA_RESP_ERR_NO_ERROR) return;
    rd_kafka_headers_destroy(list);
    // A delivery makes room in the queue, and a message that times out aborts the producer.
    if (error == RD_KAFKA_RESP_ERR__QUEUE_FULL) {
      rd_kafka_poll(client_->get(), 100);
    } else {
      OnDelivery(error);
    }
  }
}

// Any failure fails every pending batch, so nothing is written after a batch that may be missing.
// It is logged too, because no client waits for a barrier.
void Producer::OnDelivery(rd_kafka_resp_err_t error) {
  const bool is_new = std::exchange(last_error_, error) != error;
  if (error == RD_KAFKA_RESP_ERR_NO_ERROR) return;
  const absl::Status failure = KafkaFailure("write to Kafka", error);
  if (is_new) spdlog::warn("{}", MessageOf(failure));
  Abort(failure);
}

}  // namespace twohop
