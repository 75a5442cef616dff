#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "server/kafka/kafka_client.h"
#include "server/kafka/pending_acks.h"

namespace twohop {

// Writes batches to the topic, so that they take effect in the order of the calls. Thread-safe.
//
// Batches of insertions go to the topic partitions round-robin, without waiting. A batch with a
// deletion goes to topic partition 0 once those before it are committed, and is followed by a
// barrier in each of the others. Merger explains why.
class Producer {
 public:
  Producer(KafkaOptions options, int partitions);
  ~Producer();
  absl::Status Start();

  // `request` is a valid, serialised IngestRequest. If this succeeds, `done` is called once.
  absl::Status Send(std::string request, bool deletes, AckCallback done);
  void SendBarrier(int partition, int64_t offset);

  // Fails every pending batch, and drops those that are not sent yet. Later batches use a new
  // client, because an idempotent producer cannot continue after a gap in its sequence.
  void Abort(const absl::Status& why);
  // Refuses further batches, and waits up to five seconds for the pending ones.
  void Close();

  // The TopicMessage::writer of this producer's messages.
  uint64_t id() const { return id_; }
  PendingAcks& acks() { return acks_; }

 private:
  struct Job {
    uint64_t batch_id = 0;  // 0 if the job is only a barrier.
    std::vector<std::string> values;
    bool deletes = false;
    int barrier_partition = 0;
    int64_t barrier_offset = 0;
  };
  using Header = std::pair<const char*, uint64_t>;

  absl::Status Connect();
  void Run();
  void Do(const Job& job);
  void Write(const Job& job);
  void Produce(int partition, std::string_view value, std::initializer_list<Header> headers);
  // Waits for the brokers, and returns whether all that was produced is committed.
  bool Flush() const;

  const KafkaOptions options_;
  const int partitions_;
  const uint64_t id_;
  size_t max_bytes_ = 0;  // The largest value that fits in one message.
  PendingAcks acks_;
  std::atomic<bool> aborted_ = false;
  Mutex mutex_;  // Also keeps the jobs in the order of their batch ids.
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
  WorkQueue<Job> jobs_;

  // Only the producer's thread uses these.
  std::optional<KafkaClient> client_;
  uint64_t batches_ = 0;
  int64_t last_delivered_ = 0;  // The offset of its last committed message in topic partition 0.
  std::jthread thread_;
};

}  // namespace twohop
