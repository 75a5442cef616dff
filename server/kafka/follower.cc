#include "server/kafka/follower.h"

#include <spdlog/spdlog.h>

#include "common/status.h"

namespace twohop {
namespace {

using std::chrono::milliseconds;

// A partition's turn ends after so many messages or bytes, so that none holds the others up.
constexpr int kMessagesPerTurn = 8192;
constexpr uint64_t kBytesPerTurn = uint64_t{1} << 20;

}  // namespace

Follower::Follower(Parts parts, std::unique_ptr<TopicReader> reader)
    : parts_(std::move(parts)),
      reader_(std::move(reader)),
      place_(parts_.progress->place()),
      thread_([this] { Run(); }) {}

void Follower::SetReachable(bool reachable) {
  if (!reachable) in_doubt_ = true;
  reachable_ = reachable;
}

absl::Status Follower::stall() const {
  const std::lock_guard lock(mutex_);
  return stall_;
}

void Follower::Run() {
  do {
    if (!reachable_) continue;
    const absl::Status status = Follow();
    reader_.reset();
    if (absl::IsDataLoss(status)) {
      parts_.on_fatal(status);
      return;
    }
    if (!status.ok() && !stop_.raised()) spdlog::warn("{}; trying again", MessageOf(status));
  } while (!stop_.RaisedWithin(milliseconds(500)));
}

absl::Status Follower::Follow() {
  if (in_doubt_.exchange(false) || reader_ == nullptr) {
    TWOHOP_ASSIGN(reader_, TopicReader::Open(*parts_.options, place_, /*salvage=*/false));
  }
  Merger merger(place_.partitions.size(), place_.partitions[0].next);
  while (!in_doubt_ && !stop_.raised()) {
    bool took = false;
    for (int partition = 0; partition < std::ssize(place_.partitions); ++partition) {
      const absl::StatusOr<bool> more = TakeSome(partition, merger);
      TWOHOP_TRY(HandOver());
      TWOHOP_TRY(more.status());
      took = took || *more;
    }
    if (took) continue;
    AskForFences(merger);
    reader_->Wait(milliseconds(50));
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> Follower::TakeSome(int partition, Merger& merger) {
  bool moved = false;
  uint64_t bytes = 0;
  for (int count = 0; count < kMessagesPerTurn && bytes < kBytesPerTurn; ++count) {
    if (!merger.head(partition)) {
      TWOHOP_ASSIGN(merger.head(partition), reader_->Poll(partition));
      moved = moved || merger.head(partition);  // Even a message that must wait may let others go.
    }
    std::optional<TopicMessage> message = merger.Take(partition);
    if (!message) break;
    moved = true;
    bytes += message->bytes;
    TWOHOP_TRY(Take(partition, *std::move(message)));
  }
  return moved;
}

// Lone changes gather into one batch. A batch goes on its own, for it has its own counts.
absl::Status Follower::Take(int partition, TopicMessage message) {
  PartitionPlace& place = place_.partitions[partition];
  if (message.offset < place.next) return absl::OkStatus();
  auto* batch = std::get_if<EdgeBatch>(&message.content);
  if (batch != nullptr && gathered_.size() > 0) TWOHOP_TRY(HandOver());

  gathered_offsets_ += message.offset + 1 - std::exchange(place.next, message.offset + 1);
  gathered_bytes_ += message.bytes;
  if (message.fingerprint) place.last = {message.offset, *message.fingerprint};

  if (const auto* change = std::get_if<LoneChange>(&message.content))
    return change->AddTo(gathered_);
  if (const auto* fault = std::get_if<absl::Status>(&message.content)) {
    ++malformed_;
    spdlog::warn("skipping the message at offset {} of partition {}: {}", message.offset, partition,
                 MessageOf(*fault));
  }
  if (batch == nullptr) return absl::OkStatus();
  gathered_ = std::move(*batch);
  return HandOver(message.writer == parts_.producer->id() ? message.ticket : 0);
}

absl::Status Follower::HandOver(uint64_t ticket) {
  if (gathered_offsets_ == 0) return absl::OkStatus();
  const auto applied = [parts = parts_, place = place_, bytes = gathered_bytes_,
                        ticket](const absl::StatusOr<Acknowledgement>& result) {
    if (!result.ok()) {
      parts.on_fatal(result.status());
      return;
    }
    parts.progress->MoveTo(place, bytes);
    if (ticket != 0) parts.tickets->Redeem(ticket, result->counts);
  };
  while (true) {
    const absl::Status status = parts_.writer->Follow(gathered_, gathered_offsets_, applied);
    {
      const std::lock_guard lock(mutex_);
      if (!status.ok() && stall_.ok())
        spdlog::error("no longer following the topic: {}", MessageOf(status));
      stall_ = status;
    }
    if (status.ok()) break;
    parts_.producer->GiveUp(status);
    if (stop_.RaisedWithin(milliseconds(1000))) return status;
  }
  gathered_ = {};
  gathered_offsets_ = gathered_bytes_ = 0;
  return absl::OkStatus();
}

// A daemon that writes a deletion fences it within milliseconds, unless it dies. Other producers
// leave that to us. One fence serves all the deletions that are committed so far.
void Follower::AskForFences(Merger& merger) {
  const std::vector<int> unfenced = merger.Unfenced();
  if (unfenced.empty()) return;
  const TopicMessage& deletion = *merger.head(0);
  const auto now = std::chrono::steady_clock::now();
  if (std::exchange(waiting_deletion_, deletion.offset) != deletion.offset) {
    next_fences_ = now + milliseconds(deletion.writer != 0 ? 500 : 0);
  }
  if (now < next_fences_) return;
  next_fences_ = now + milliseconds(1000);
  for (const int partition : unfenced) {
    if (!reader_->AtEnd(partition)) continue;
    parts_.producer->SendFence(partition, std::max(deletion.offset, reader_->LastOffsetOf(0)));
  }
}

}  // namespace twohop
