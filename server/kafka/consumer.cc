#include "server/kafka/consumer.h"

#include <spdlog/spdlog.h>

#include "common/sleep.h"
#include "common/status.h"

namespace twohop {

using std::chrono::milliseconds;

Consumer::Consumer(Parts parts, AdmissionOptions admission, std::unique_ptr<TopicReader> reader)
    : parts_(std::move(parts)),
      admission_(std::move(admission)),
      reader_(std::move(reader)),
      position_(parts_.progress->position()),
      thread_(std::bind_front(&Consumer::Run, this)) {}

void Consumer::SetReachable(bool reachable) {
  if (!reachable) must_reopen_ = true;
  reachable_ = reachable;
}

absl::Status Consumer::stall() const {
  const MutexLock lock(mutex_);
  return stall_;
}

void Consumer::Run(const std::stop_token& stop) {
  stop_ = stop;
  do {
    if (!reachable_) continue;
    const absl::Status status = Consume();
    reader_.reset();
    if (absl::IsDataLoss(status)) {
      parts_.on_fatal(status);
      return;
    }
    if (!status.ok() && !stop.stop_requested()) spdlog::warn("{}; trying again", MessageOf(status));
  } while (SleepUnlessStopped(stop, milliseconds(500)));
}

absl::Status Consumer::Consume() {
  if (must_reopen_.exchange(false) || reader_ == nullptr) {
    TWOHOP_ASSIGN(reader_, TopicReader::Open(*parts_.options, position_, /*salvage=*/false));
  }
  Merger merger(position_.partitions.size(), position_.partitions[0].next);
  while (!must_reopen_ && !stop_.stop_requested()) {
    bool moved = false;
    for (int partition = 0; partition < std::ssize(position_.partitions); ++partition) {
      const absl::StatusOr<bool> more = TakeSome(partition, merger);
      TWOHOP_TRY(PostPending());
      TWOHOP_TRY(more.status());
      moved = moved || *more;
    }
    if (moved) continue;
    SendMissingBarriers(merger);
    reader_->Wait(milliseconds(50));
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> Consumer::TakeSome(int partition, Merger& merger) {
  // These limits keep one busy topic partition from starving the others.
  constexpr int kMaxMessages = 8192;
  constexpr uint64_t kMaxBytes = uint64_t{1} << 20;
  bool moved = false;
  uint64_t bytes = 0;
  for (int count = 0; count < kMaxMessages && bytes < kMaxBytes; ++count) {
    if (!merger.front(partition)) {
      TWOHOP_ASSIGN(merger.front(partition), reader_->Poll(partition));
      moved = moved || merger.front(partition);  // A message that must wait may unblock others.
    }
    std::optional<TopicMessage> message = merger.Take(partition);
    if (!message) break;
    moved = true;
    bytes += message->bytes;
    TWOHOP_TRY(Take(partition, *std::move(message)));
  }
  return moved;
}

// Single changes are collected into one batch. A message that is a batch is posted on its own,
// because its acknowledgement needs its own counts.
absl::Status Consumer::Take(int partition, TopicMessage message) {
  PartitionPosition& position = position_.partitions[partition];
  if (message.offset < position.next) return absl::OkStatus();
  auto* batch = std::get_if<EdgeBatch>(&message.content);
  if (batch != nullptr && pending_.batch.size() > 0) TWOHOP_TRY(PostPending());

  pending_.offsets += message.offset + 1 - std::exchange(position.next, message.offset + 1);
  pending_.bytes += message.bytes;
  if (message.fingerprint) position.last = {message.offset, *message.fingerprint};

  if (const auto* change = std::get_if<SingleChange>(&message.content))
    return change->AddTo(pending_.batch);
  if (const auto* fault = std::get_if<absl::Status>(&message.content)) {
    ++malformed_;
    spdlog::warn("skipping the message at offset {} of partition {}: {}", message.offset, partition,
                 MessageOf(*fault));
  }
  if (batch == nullptr) return absl::OkStatus();
  pending_.batch = std::move(*batch);
  return PostPending(message.writer == parts_.producer->id() ? message.batch_id : 0);
}

absl::Status Consumer::PostPending(uint64_t batch_id) {
  if (pending_.offsets == 0) return absl::OkStatus();
  const Reservation reservation = ReservationFor(pending_.batch.MemoryBytes(), pending_.batch,
                                                 parts_.applier->graph().options());
  TWOHOP_TRY(Reserve(reservation));
  auto done = [this, reservation, batch_id, position = position_,
               bytes = pending_.bytes](const absl::StatusOr<Acknowledgement>& result) {
    admission_.Release(reservation);
    if (!result.ok()) {
      parts_.on_fatal(result.status());
      return;
    }
    parts_.progress->MoveTo(position);
    parts_.producer->acks().OnApplied(batch_id, *result);
    parts_.on_applied(bytes);
  };
  auto taken = std::exchange(pending_, {});
  return parts_.applier->Post(
      parts_.applier->TaskFor(std::move(taken.batch), taken.offsets, std::move(done)));
}

// A batch in the topic cannot be refused, so at the memory limit this retries until it is stopped.
absl::Status Consumer::Reserve(const Reservation& reservation) {
  while (true) {
    absl::Status status = admission_.Acquire(reservation);
    MutexLock lock(mutex_);
    if (std::exchange(stall_, status).ok() && !status.ok())
      spdlog::error("no longer following the topic: {}", MessageOf(status));
    lock.Unlock();
    if (!status.ok()) parts_.producer->Abort(status);
    if (status.ok() || !SleepUnlessStopped(stop_, milliseconds(1000))) return status;
  }
}

// A daemon that writes a deletion sends its barriers within milliseconds unless it dies, so it gets
// 500 ms. Other producers send none. One barrier covers all the deletions committed so far.
void Consumer::SendMissingBarriers(Merger& merger) {
  const std::vector<int> missing = merger.MissingBarriers();
  if (missing.empty()) return;
  const TopicMessage& deletion = *merger.front(0);
  const auto now = std::chrono::steady_clock::now();
  if (std::exchange(waiting_deletion_, deletion.offset) != deletion.offset)
    next_barriers_ = now + milliseconds(deletion.writer != 0 ? 500 : 0);
  if (now < next_barriers_) return;
  next_barriers_ = now + milliseconds(1000);
  for (const int partition : missing) {
    if (!reader_->AtEnd(partition)) continue;
    parts_.producer->SendBarrier(partition, std::max(deletion.offset, reader_->LastOffsetOf(0)));
  }
}

}  // namespace twohop
