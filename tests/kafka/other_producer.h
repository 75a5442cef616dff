#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/kafka/kafka_client.h"
#include "tests/support/changes.h"

namespace twohop {

using KafkaProperties = std::map<std::string, std::string>;

// A producer that logs nothing.
KafkaClient QuietClient(const std::string& broker, const std::string& topic,
                        const KafkaProperties& properties = {});

struct KafkaRecord {
  int partition = RD_KAFKA_PARTITION_UA;  // By default, the key chooses.
  std::optional<std::string> value;       // Absent in a tombstone.
  std::string key;
  KafkaProperties headers;
  int64_t timestamp = 0;  // By default, the time of day.
};

// A program other than twohopd that writes to a topic of the shared broker.
class OtherProducer {
 public:
  explicit OtherProducer(const std::string& topic, const KafkaProperties& properties = {});

  void Send(const KafkaRecord& record) const;
  // Returns once all that was sent is committed, and a later message would get a later timestamp.
  void Flush() const;
  void SendAndFlush(const KafkaRecord& record) const;

  // These need the property transactional.id.
  void BeginTransaction() const;
  void EndTransaction(bool commit) const;

 private:
  KafkaClient client_;
};

// The change as a flat JSON record.
std::string JsonOf(const Change& change);

}  // namespace twohop
