#pragma once

#include <functional>
#include <string>

#include "server/memory/memory_budget.h"
#include "server/write/applier.h"

namespace twohop {

// Whether the batch at most moves the clock or changes the window.
inline bool HasNoChanges(const EdgeBatch& batch) {
  return batch.size() == 0 && !batch.deletes_all() && !batch.sets_walk();
}

// The ordered record of batches that the graph is built from. A log commits each batch and only
// then posts it to the Applier, so a query never sees a batch that a crash could take back.
// LocalLog, KafkaLog and NullLog implement it. Thread-safe, except for the last two methods.
class Log {
 public:
  virtual ~Log() = default;

  // Returns the reason why batches are refused at the moment, or OK.
  virtual absl::Status CheckWritable() const = 0;
  // Queues a serialised IngestRequest, of which `batch` is the decoded form. If that succeeds,
  // `done` is called once, in the order of the calls, when the batch has been applied or has
  // failed. A batch that failed may still have been committed.
  virtual absl::Status Append(std::string request, EdgeBatch batch, const BatchHeader& header,
                              AckCallback done) = 0;
  // The same, for a caller that will wait for `done`. If nothing else is under way, the log may
  // commit and apply the batch on the caller's thread, which saves waking three threads in turn.
  virtual absl::Status AppendBlocking(std::string request, EdgeBatch batch,
                                      const BatchHeader& header, AckCallback done) {
    return Append(std::move(request), std::move(batch), header, std::move(done));
  }

  // Posts `task` to the applier behind every batch that any client has had acknowledged so far.
  virtual absl::Status PostAtEnd(Applier::Task task, const CancelCheck& cancelled) = 0;
  // Posts `task` at a checkpoint: a point from which the log can be replayed onto a snapshot.
  virtual absl::Status PostAtCheckpoint(Applier::Task task) = 0;

  // Runs `work`, during which a small batch and a small snapshot fit even on a full disk. The
  // caller must keep other batches out meanwhile. Returns false, and does nothing, if the log has
  // no disk.
  virtual bool WithSpareRoom(absl::FunctionRef<void()> /*work*/) { return false; }

  // Refuses further batches, finishes those that were accepted, and posts nothing after that.
  virtual void Close() = 0;
  // Makes the end of a closed log a checkpoint.
  virtual absl::Status FinalCheckpoint() { return absl::OkStatus(); }
};

// The log of a daemon with --in-memory and no Kafka topic. It keeps nothing.
class NullLog : public Log {
 public:
  explicit NullLog(Applier& applier) : applier_(&applier) {}

  absl::Status CheckWritable() const override { return absl::OkStatus(); }
  absl::Status Append(std::string /*request*/, EdgeBatch batch, const BatchHeader& header,
                      AckCallback done) override {
    return applier_->Post(applier_->TaskFor(std::move(batch), header, 1, std::move(done)));
  }
  absl::Status AppendBlocking(std::string /*request*/, EdgeBatch batch, const BatchHeader& header,
                              AckCallback done) override {
    return applier_->RunOrPost(applier_->TaskFor(std::move(batch), header, 1, std::move(done)));
  }
  absl::Status PostAtEnd(Applier::Task task, const CancelCheck& /*cancelled*/) override {
    return applier_->Post(std::move(task));
  }
  absl::Status PostAtCheckpoint(Applier::Task task) override {
    return applier_->Post(std::move(task));
  }
  void Close() override {}

 private:
  Applier* applier_;
};

}  // namespace twohop
