#include "tests/kafka/broker.h"

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <absl/strings/str_join.h>
#include <fmt/core.h>

namespace twohop {
namespace {

constexpr int kAdminPatienceMs = 60'000;

KafkaClient ClientOf(const std::string& broker, const std::string& topic) {
  return KafkaClient::Open(
             {broker, topic}, RD_KAFKA_PRODUCER,
             [](rd_kafka_conf_t* conf) { rd_kafka_conf_set(conf, "log_level", "0", nullptr, 0); })
      .value();
}

}  // namespace

std::string FreeAddress(const std::string& host) {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {inet_addr(host.c_str())}};
  socklen_t size = sizeof(address);
  const int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  EXPECT_EQ(bind(probe, reinterpret_cast<sockaddr*>(&address), size), 0);
  EXPECT_EQ(getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size), 0);
  close(probe);
  return host + ":" + std::to_string(ntohs(address.sin_port));
}

Broker& Broker::Shared() {
  static Broker broker;
  return broker;
}

Broker::Broker() {
  config_ = files_.Write(
      "server.properties",
      fmt::format(R"(
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@{2}
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://{0},SASL_PLAINTEXT://{1},CONTROLLER://{2}
advertised.listeners=PLAINTEXT://{0},SASL_PLAINTEXT://{1}
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,CONTROLLER:PLAINTEXT
sasl.enabled.mechanisms=PLAIN
listener.name.sasl_plaintext.plain.sasl.jaas.config=\
  org.apache.kafka.common.security.plain.PlainLoginModule required user_twohop="open sesame";
log.dirs={3}/data
auto.create.topics.enable=false
log.cleaner.enable=false
broker.heartbeat.interval.ms=500
broker.session.timeout.ms=3000
)",
                  address_, sasl_address_, FreeAddress("127.0.2.3"), files_.path().string()));
  const Outcome format = RunToEnd(Java({"kafka.tools.StorageTool", "format", "--config", config_,
                                        "--cluster-id", "dHdvaG9wLXRlc3QtY2x1cw"}));
  EXPECT_EQ(format.code, 0) << format.out << format.err;
  Start();
}

Arguments Broker::Java(const Arguments& arguments) const {
  const char* jars = secure_getenv("TWOHOP_KAFKA_JARS");
  EXPECT_NE(jars, nullptr) << "run scripts/test-kafka, which fetches the broker";
  Arguments command = {"java",
                       "-Xmx512m",
                       "-XX:+UseSerialGC",
                       "-XX:TieredStopAtLevel=1",
                       "-Djava.io.tmpdir=" + files_.path().string(),
                       "-cp",
                       fmt::format("{}/*", jars != nullptr ? jars : "")};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

void Broker::Kill() { process_.reset(); }

void Broker::Start() {
  process_.emplace(Java({"kafka.Kafka", config_}));
  const KafkaClient client = ClientOf(address_, "absent");
  ASSERT_TRUE(Eventually([&] {
    return process_->HasEnded() || absl::IsFailedPrecondition(client.CountPartitions().status());
  }));
  ASSERT_FALSE(process_->HasEnded()) << process_->out() << process_->err();
}

TestTopic::TestTopic(int partitions) : partitions_(partitions) {
  static int topics = 0;
  name_ = "edges-" + std::to_string(++topics);
  Create();
}

Arguments TestTopic::With(Arguments flags) const {
  flags.insert(flags.begin(),
               {"--kafka-brokers", Broker::Shared().address(), "--kafka-topic", name_});
  return flags;
}

void TestTopic::Create() {
  client_.emplace(ClientOf(Broker::Shared().address(), name_));
  const KafkaPointer<rd_kafka_NewTopic_t, rd_kafka_NewTopic_destroy> topic(
      rd_kafka_NewTopic_new(name_.c_str(), partitions_, 1, nullptr, 0));
  std::array topics = {topic.get()};
  ASSERT_TRUE(Eventually([&] {
    Administer([&](rd_kafka_queue_t* queue) {
      rd_kafka_CreateTopics(client_->get(), topics.data(), 1, nullptr, queue);
    });
    return client_->CountPartitions().ok();
  }));
  for (int i = 0; i < partitions_; ++i)
    ASSERT_TRUE(Eventually([&] { return client_->BoundsOf(i).ok(); }));
}

void TestTopic::Produce(int partition, std::string_view value, const char* header,
                        const char* header_value) const {
  rd_kafka_headers_t* headers = rd_kafka_headers_new(1);
  if (header != nullptr) rd_kafka_header_add(headers, header, -1, header_value, -1);
  ASSERT_EQ(rd_kafka_producev(client_->get(), RD_KAFKA_V_RKT(client_->topic()),
                              RD_KAFKA_V_PARTITION(partition),
                              RD_KAFKA_V_VALUE(const_cast<char*>(value.data()), value.size()),
                              RD_KAFKA_V_HEADERS(headers), RD_KAFKA_V_END),
            RD_KAFKA_RESP_ERR_NO_ERROR);
  ASSERT_EQ(rd_kafka_flush(client_->get(), kAdminPatienceMs), RD_KAFKA_RESP_ERR_NO_ERROR);
}

void TestTopic::PurgeAll() const {
  const KafkaPointer<rd_kafka_topic_partition_list_t, rd_kafka_topic_partition_list_destroy> ends(
      rd_kafka_topic_partition_list_new(partitions_));
  for (int i = 0; i < partitions_; ++i)
    rd_kafka_topic_partition_list_add(ends.get(), name_.c_str(), i)->offset = RD_KAFKA_OFFSET_END;
  const KafkaPointer<rd_kafka_DeleteRecords_t, rd_kafka_DeleteRecords_destroy> records(
      rd_kafka_DeleteRecords_new(ends.get()));
  std::array requests = {records.get()};
  Administer([&](rd_kafka_queue_t* queue) {
    rd_kafka_DeleteRecords(client_->get(), requests.data(), 1, nullptr, queue);
  });
  for (int i = 0; i < partitions_; ++i) ASSERT_EQ(client_->BoundsOf(i)->first, EndOf(i));
}

void TestTopic::Recreate() {
  const KafkaPointer<rd_kafka_DeleteTopic_t, rd_kafka_DeleteTopic_destroy> topic(
      rd_kafka_DeleteTopic_new(name_.c_str()));
  std::array topics = {topic.get()};
  Administer([&](rd_kafka_queue_t* queue) {
    rd_kafka_DeleteTopics(client_->get(), topics.data(), 1, nullptr, queue);
  });
  ASSERT_TRUE(
      Eventually([&] { return absl::IsFailedPrecondition(client_->CountPartitions().status()); }));
  Create();
}

void TestTopic::GrowTo(int partitions) const {
  const KafkaPointer<rd_kafka_NewPartitions_t, rd_kafka_NewPartitions_destroy> more(
      rd_kafka_NewPartitions_new(name_.c_str(), partitions, nullptr, 0));
  std::array requests = {more.get()};
  Administer([&](rd_kafka_queue_t* queue) {
    rd_kafka_CreatePartitions(client_->get(), requests.data(), 1, nullptr, queue);
  });
}

void TestTopic::Administer(absl::FunctionRef<void(rd_kafka_queue_t*)> request) const {
  const KafkaPointer<rd_kafka_queue_t, rd_kafka_queue_destroy> queue(
      rd_kafka_queue_new(client_->get()));
  request(queue.get());
  const KafkaPointer<rd_kafka_event_t, rd_kafka_event_destroy> result(
      rd_kafka_queue_poll(queue.get(), kAdminPatienceMs));
  ASSERT_NE(result, nullptr);
  EXPECT_EQ(rd_kafka_event_error(result.get()), RD_KAFKA_RESP_ERR_NO_ERROR)
      << rd_kafka_event_error_string(result.get());
}

std::vector<Arguments> PartitionFlags(int partitions, int daemons) {
  Arguments addresses;
  for (int i = 0; i < daemons; ++i)
    addresses.push_back(FreeAddress(fmt::format("127.0.1.{}", i + 1)));
  std::vector<Arguments> flags;
  flags.reserve(daemons);
  for (int i = 0; i < daemons; ++i) {
    flags.push_back({"--in-memory", "--listen", addresses[i], "--partition",
                     fmt::format("{}/{}", i % partitions, partitions), "--peers",
                     absl::StrJoin(addresses, ",")});
  }
  return flags;
}

}  // namespace twohop
