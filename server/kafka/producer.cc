#include "server/kafka/producer.h"

#include <array>

#include "common/status.h"
#include "server/kafka/split_request.h"
#include "server/kafka/topic_message.h"
#include "server/storage/recovery.h"

namespace twohop {
namespace {

size_t MostValueBytes(const KafkaClient& client) {
  constexpr size_t kRoomForHeaders = 512;
  std::array<char, 32> text{};
  size_t size = text.size();
  rd_kafka_conf_get(rd_kafka_conf(client.get()), "message.max.bytes", text.data(), &size);
  return std::stoul(text.data()) - kRoomForHeaders;
}

// Clients retry UNAVAILABLE. The others need a person.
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

absl::StatusOr<std::unique_ptr<Producer>> Producer::Start(const KafkaOptions& options,
                                                          int partitions, Tickets& tickets) {
  std::unique_ptr<Producer> producer(new Producer(options, partitions, tickets));
  TWOHOP_TRY(producer->Connect());
  producer->most_bytes_ = MostValueBytes(*producer->client_);
  producer->thread_ = std::thread(&Producer::Run, producer.get());
  return producer;
}

Producer::Producer(KafkaOptions options, int partitions, Tickets& tickets)
    : options_(std::move(options)),
      partitions_(partitions),
      id_(NewGraphId() >> 1 | 1),
      tickets_(&tickets) {}

Producer::~Producer() {
  jobs_.Close();
  GiveUp(absl::UnavailableError("the daemon is stopping"));
  if (thread_.joinable()) thread_.join();
}

absl::Status Producer::Connect() {
  const auto configure = [this](rd_kafka_conf_t* conf) {
    rd_kafka_conf_set_opaque(conf, this);
    rd_kafka_conf_set_dr_msg_cb(conf,
                                [](rd_kafka_t*, const rd_kafka_message_t* message, void* opaque) {
                                  static_cast<Producer*>(opaque)->OnDelivery(*message);
                                });
  };
  TWOHOP_ASSIGN(client_, KafkaClient::Open(options_, RD_KAFKA_PRODUCER, configure));
  return absl::OkStatus();
}

absl::Status Producer::Send(std::string request, bool deletes, WritePath::Done done) {
  Job job{.deletes = deletes};
  TWOHOP_ASSIGN(job.values, SplitRequest(std::move(request), most_bytes_));
  const std::lock_guard lock(order_);
  if (closed_) return absl::UnavailableError("the daemon is stopping");
  job.ticket = tickets_->Issue(job.values.size(), std::move(done));
  jobs_.Push(job);
  return absl::OkStatus();
}

void Producer::SendFence(int partition, int64_t offset) {
  Job job{.fence_partition = partition, .fence_offset = offset};
  jobs_.Push(job);
}

// In this order, a batch that goes to the old client is sure to be failed.
void Producer::GiveUp(const absl::Status& why) {
  given_up_ = true;
  tickets_->FailAll(why);
}

void Producer::Close() {
  {
    const std::lock_guard lock(order_);
    closed_ = true;
  }
  tickets_->AwaitNone(std::chrono::seconds(5));
  GiveUp(absl::UnavailableError("the daemon is stopping"));
}

void Producer::Run() {
  while (const auto jobs = jobs_.TakeAll(std::chrono::milliseconds(100))) {
    for (const Job& job : *jobs) Do(job);
    if (given_up_.exchange(false)) client_.reset();
    if (!client_) continue;
    rd_kafka_poll(client_->get(), 0);
    const rd_kafka_resp_err_t fatal = rd_kafka_fatal_error(client_->get(), nullptr, 0);
    if (fatal != RD_KAFKA_RESP_ERR_NO_ERROR) GiveUp(WriteFailure(fatal));
  }
}

void Producer::Do(const Job& job) {
  if (given_up_.exchange(false)) client_.reset();
  if (job.ticket != 0 && !tickets_->IsOpen(job.ticket)) return;
  if (const absl::Status connected = client_ ? absl::OkStatus() : Connect(); !connected.ok()) {
    GiveUp(absl::UnavailableError(connected.message()));
  } else if (job.ticket != 0) {
    Write(job);
  } else {
    Produce(job.fence_partition, "", {{kFenceHeader, job.fence_offset}});
  }
}

// Any failure closes every ticket, so nothing is written after a batch that may be missing.
void Producer::Write(const Job& job) {
  const bool fenced = job.deletes && partitions_ > 1;
  if (fenced && !Flush()) return;
  const auto partition = static_cast<int>(job.deletes ? 0 : batches_++ % partitions_);
  for (const std::string& value : job.values)
    Produce(partition, value, {{kWriterHeader, id_}, {kTicketHeader, job.ticket}});
  if (!fenced || !Flush()) return;
  for (int other = 1; other < partitions_; ++other)
    Produce(other, "", {{kFenceHeader, last_delivered_}});
  Flush();
}

void Producer::Produce(int partition, std::string_view value,
                       std::initializer_list<Header> headers) {
  if (given_up_) return;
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
  GiveUp(WriteFailure(error));
}

bool Producer::Flush() const {
  constexpr int kPatienceMs = 100;
  while (!given_up_ && rd_kafka_flush(client_->get(), kPatienceMs) != RD_KAFKA_RESP_ERR_NO_ERROR) {
  }
  return !given_up_;
}

void Producer::OnDelivery(const rd_kafka_message_t& message) {
  if (message.err != RD_KAFKA_RESP_ERR_NO_ERROR) {
    GiveUp(WriteFailure(message.err));
  } else if (message.partition == 0) {
    last_delivered_ = message.offset;
  }
}

}  // namespace twohop
