#include "tests/kafka/other_producer.h"

#include <thread>

#include <fmt/core.h>

#include "common/text.h"
#include "tests/kafka/broker.h"

namespace twohop {
namespace {

constexpr int kProducerPatienceMs = 60'000;

void ExpectNoError(rd_kafka_error_t* error) {
  EXPECT_EQ(error, nullptr) << rd_kafka_error_string(error);
  rd_kafka_error_destroy(error);
}

}  // namespace

KafkaClient QuietClient(const std::string& broker, const std::string& topic,
                        const KafkaProperties& properties) {
  const auto configure = [&](rd_kafka_conf_t* settings) {
    rd_kafka_conf_set(settings, "log_level", "0", nullptr, 0);
    rd_kafka_conf_set(settings, "message.timeout.ms", "60000", nullptr, 0);
    rd_kafka_conf_set(settings, "queue.buffering.max.kbytes", "1048576", nullptr, 0);
    for (const auto& [name, value] : properties) {
      EXPECT_EQ(rd_kafka_conf_set(settings, name.c_str(), value.c_str(), nullptr, 0),
                RD_KAFKA_CONF_OK);
    }
    rd_kafka_conf_set_dr_msg_cb(settings, [](rd_kafka_t*, const rd_kafka_message_t* sent, void*) {
      EXPECT_EQ(sent->err, RD_KAFKA_RESP_ERR_NO_ERROR) << rd_kafka_err2str(sent->err);
    });
  };
  return KafkaClient::Open({broker, topic}, RD_KAFKA_PRODUCER, 1, configure).value();
}

OtherProducer::OtherProducer(const std::string& topic, const KafkaProperties& properties)
    : client_(QuietClient(Broker::Shared().address(), topic, properties)) {
  if (properties.contains("transactional.id"))
    ExpectNoError(rd_kafka_init_transactions(client_.get(), kProducerPatienceMs));
}

void OtherProducer::Send(const KafkaRecord& record) const {
  rd_kafka_headers_t* headers = rd_kafka_headers_new(record.headers.size());
  for (const auto& [name, value] : record.headers)
    rd_kafka_header_add(headers, name.c_str(), -1, value.c_str(), -1);
  char* value = record.value ? const_cast<char*>(record.value->data()) : nullptr;
  const size_t size = record.value ? record.value->size() : 0;
  ASSERT_EQ(rd_kafka_producev(client_.get(), RD_KAFKA_V_RKT(client_.topic()),
                              RD_KAFKA_V_PARTITION(record.partition),
                              RD_KAFKA_V_MSGFLAGS(RD_KAFKA_MSG_F_COPY),
                              RD_KAFKA_V_KEY(record.key.data(), record.key.size()),
                              RD_KAFKA_V_VALUE(value, size), RD_KAFKA_V_TIMESTAMP(record.timestamp),
                              RD_KAFKA_V_HEADERS(headers), RD_KAFKA_V_END),
            RD_KAFKA_RESP_ERR_NO_ERROR);
}

void OtherProducer::Flush() const {
  ASSERT_EQ(rd_kafka_flush(client_.get(), kProducerPatienceMs), RD_KAFKA_RESP_ERR_NO_ERROR);
  std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void OtherProducer::SendAndFlush(const KafkaRecord& record) const {
  Send(record);
  Flush();
}

void OtherProducer::BeginTransaction() const {
  ExpectNoError(rd_kafka_begin_transaction(client_.get()));
}

void OtherProducer::EndTransaction(bool commit) const {
  ExpectNoError(commit ? rd_kafka_commit_transaction(client_.get(), kProducerPatienceMs)
                       : rd_kafka_abort_transaction(client_.get(), kProducerPatienceMs));
}

std::string JsonOf(const Change& change) {
  if (change.kind == Change::kDeleteVertex)
    return fmt::format(R"({{"action":"delete_vertex","vertex":{}}})", JsonString(change.u));
  return fmt::format(R"({{"action":"{}","source":{},"target":{}{}}})",
                     change.kind == Change::kInsert ? "insert" : "delete", JsonString(change.u),
                     JsonString(change.v),
                     change.time == kNoTime ? "" : fmt::format(R"(,"time":{})", change.time));
}

}  // namespace twohop
