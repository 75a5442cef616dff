#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "server/kafka/kafka_client.h"
#include "server/kafka/pending_acks.h"
#include "server/kafka/topic_message.h"

namespace twohop {

// Writes batches, barriers and clock reports to the topic. Thread-safe.
//
// Every daemon's batches go to topic partition 0, so that Kafka keeps them in order, whatever the
// daemons' clocks say. Spreading them would save no work, since every daemon reads the whole topic.
class Producer {
 public:
  Producer(KafkaOptions options, const KafkaLimits& limits);
  ~Producer();
  absl::Status Start();

  // `request` is a valid, serialised IngestRequest. An empty one goes out as a message that other
  // consumers skip. If this succeeds, `done` is called once.
  absl::Status Send(std::string request, KafkaHeaders headers, AckCallback done,
                    std::shared_ptr<RowObserver> observer = nullptr);
  void SendReport(const ClockReport& report);
  // Writes it to every topic partition, which keeps their clocks level.
  void SendBarrier(const Barrier& barrier);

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
    uint64_t batch_id = 0;            // 0 if nobody waits for it.
    std::vector<std::string> values;  // With none, it is one message with a null value.
    KafkaHeaders headers;
    int partitions = 1;  // It goes to this many topic partitions, from 0.
  };

  absl::Status Connect();
  Job Signed(Job job) const;
  void Run();
  void Do(const Job& job);
  void Produce(int partition, std::string_view value, const KafkaHeaders& headers);
  void OnDelivery(rd_kafka_resp_err_t error);

  const KafkaOptions options_;
  const KafkaLimits limits_;
  const uint64_t id_;
  PendingAcks acks_;
  std::atomic<bool> aborted_ = false;
  Mutex mutex_;  // Also keeps the jobs in the order of their batch ids.
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;
  WorkQueue<Job> jobs_;

  // Only the producer's thread uses these.
  std::optional<KafkaClient> client_;
  rd_kafka_resp_err_t last_error_ = RD_KAFKA_RESP_ERR_NO_ERROR;
  std::jthread thread_;
};

}  // namespace twohop
