#include "server/peers/counting_log.h"

#include "common/status.h"

namespace twohop {

// A batch with no changes, such as a window's tick, has nothing to count and needs no peer.
absl::Status CountingLog::Append(std::string request, EdgeBatch batch, const BatchHeader& header,
                                 AckCallback done) {
  const bool is_empty = HasNoChanges(batch);
  return topic_->Append(
      std::move(request), std::move(batch), header,
      [this, is_empty, done = std::move(done)](absl::StatusOr<Acknowledgement> result) {
        if (is_empty && result.ok()) result->offsets.clear();
        if (!applied_.Push({std::move(result), done}).ok()) done(StoppingError());
      });
}

void CountingLog::Close() {
  topic_->Close();
  give_up_at_ = Clock::now() + std::chrono::seconds(2);
  applied_.Close();
  thread_ = {};
}

void CountingLog::Run() {
  while (auto batches = applied_.TakeAll(std::chrono::minutes(1))) Acknowledge(*batches);
}

void CountingLog::Acknowledge(std::vector<Applied>& batches) {
  std::vector<int64_t> offsets;
  for (const auto& [result, done] : batches) {
    if (result.ok()) offsets.insert(offsets.end(), result->offsets.begin(), result->offsets.end());
  }
  auto others = peers_->CountsOf(offsets, [&] { return Clock::now() > give_up_at_.load(); });
  if (absl::IsCancelled(others.status())) others = StoppingError();
  size_t next = 0;
  for (auto& [result, done] : batches) {
    if (result.ok() && !result->offsets.empty() && !others.ok())
      result = InContext("the batch is in the topic, but cannot be counted", others.status());
    for (size_t i = 0; result.ok() && i < result->offsets.size(); ++i)
      result->counts += (*others)[next++];
    // Only this partition is known to be settled.
    if (result.ok()) result->position.settled = false;
    done(result);
  }
}

}  // namespace twohop
