#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "server/kafka/kafka_client.h"
#include "server/kafka/tickets.h"
#include "server/write/channel.h"

namespace twohop {

// Writes batches to the topic, so that they take effect in the order of the calls. Thread-safe.
//
// Batches of insertions go to the partitions in turn, without waiting. One with a deletion goes to
// partition 0 once those before it are committed, and then a fence goes to each of the others.
class Producer {
 public:
  // `tickets` outlives the producer.
  static absl::StatusOr<std::unique_ptr<Producer>> Start(const KafkaOptions& options,
                                                         int partitions, Tickets& tickets);
  ~Producer();

  // `request` is a valid, serialised IngestRequest. If this succeeds, `done` is called once.
  absl::Status Send(std::string request, bool deletes, WritePath::Done done);
  void SendFence(int partition, int64_t offset);

  // Fails the batches that are under way, and drops those that have not left yet. Later ones go
  // through a new client, since an idempotent one cannot go on past a gap.
  void GiveUp(const absl::Status& why);
  // Refuses further batches, and waits a little for those that are under way.
  void Close();

  // TopicMessage::writer, of its own messages.
  uint64_t id() const { return id_; }

 private:
  struct Job {
    uint64_t ticket = 0;  // 0 for a lone fence.
    std::vector<std::string> values;
    bool deletes = false;
    int fence_partition = 0;
    int64_t fence_offset = 0;
  };
  using Header = std::pair<const char*, uint64_t>;

  Producer(KafkaOptions options, int partitions, Tickets& tickets);
  absl::Status Connect();
  void Run();
  void Do(const Job& job);
  void Write(const Job& job);
  void Produce(int partition, std::string_view value, std::initializer_list<Header> headers);
  // Returns whether all that was produced is committed.
  bool Flush() const;
  void OnDelivery(const rd_kafka_message_t& message);

  const KafkaOptions options_;
  const int partitions_;
  const uint64_t id_;
  Tickets* tickets_;
  size_t most_bytes_ = 0;  // Of a message's value.
  std::atomic<bool> given_up_ = false;

  std::mutex order_;  // Keeps jobs in the order of their tickets.
  bool closed_ = false;
  Channel<Job> jobs_;

  // The thread's.
  std::optional<KafkaClient> client_;
  uint64_t batches_ = 0;
  int64_t last_delivered_ = 0;  // In partition 0.
  std::thread thread_;
};

}  // namespace twohop
