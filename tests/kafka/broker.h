#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "server/kafka/kafka_client.h"
#include "tests/support/running_daemon.h"

namespace twohop {

// `host`, which is on loopback, with a port that was free a moment ago. Give each server a host of
// its own, so that no other socket takes the port while the server is down.
std::string FreeAddress(const std::string& host);

// Apache Kafka, from the jars in $TWOHOP_KAFKA_JARS, as one node on loopback.
class Broker {
 public:
  // One for the whole process, since each takes seconds to start.
  static Broker& Shared();

  Broker();

  void Kill();
  // Returns once it answers.
  void Start();

  const std::string& address() const { return address_; }
  // Takes SASL/PLAIN, from the user "twohop" with the password "open sesame".
  const std::string& sasl_address() const { return sasl_address_; }

 private:
  Arguments Java(const Arguments& arguments) const;

  TempDir files_;
  std::string address_ = FreeAddress("127.0.2.1");
  std::string sasl_address_ = FreeAddress("127.0.2.2");
  std::string config_;
  std::optional<Process> process_;
};

// A new topic on the shared broker.
class TestTopic {
 public:
  explicit TestTopic(int partitions);

  // `flags`, and those that make a daemon follow it.
  Arguments With(Arguments flags) const;

  // As another producer. Returns once the message is committed.
  void Produce(int partition, std::string_view value, const char* header = nullptr,
               const char* header_value = nullptr) const;
  int64_t EndOf(int partition) const { return client_->BoundsOf(partition).value().end; }

  void PurgeAll() const;
  void Recreate();
  void GrowTo(int partitions) const;

  const std::string& name() const { return name_; }

 private:
  void Create();
  // Runs a request of the Admin API to its end.
  void Administer(absl::FunctionRef<void(rd_kafka_queue_t*)> request) const;

  std::string name_;
  int partitions_;
  std::optional<KafkaClient> client_;
};

// The flags that make daemon i serve graph partition i mod `partitions`, among `daemons` of them.
std::vector<Arguments> PartitionFlags(int partitions, int daemons);

}  // namespace twohop
