#include "server/kafka/batcher.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "common/sleep.h"
#include "common/status.h"
#include "core/engine/engine.h"
#include "server/write/batch_cost.h"
#include "server/write/batch_parts.h"
#include "server/write/window_change.h"

namespace twohop {

Batcher::Batcher(Parts parts, std::function<void()> free_memory)
    : parts_(std::move(parts)),
      free_memory_(std::move(free_memory)),
      position_(parts_.progress->position()),
      window_(Engine::Of(parts_.applier->graph()).window().window),
      ties_(parts_.applier->graph().options().directed) {}

// Single changes are collected into one batch. A message that is a batch is posted on its own,
// because its acknowledgement needs its own counts, and because it may begin by deleting all. So
// is a deletion that may lack an id, since only its own counts tell.
absl::Status Batcher::Add(TopicMessage message, const std::stop_token& stop) {
  if (const auto* later = std::get_if<FromLaterVersion>(&message.content)) {
    TWOHOP_TRY(Flush(stop));
    return absl::DataLossError(fmt::format(
        "the batch at offset {} of partition {} is for a later version of twohopd: {}. Upgrade "
        "this daemon, which will go on from there",
        message.offset, message.partition, later->why));
  }
  auto* batch = std::get_if<EdgeBatch>(&message.content);
  const auto* changes = std::get_if<SingleChanges>(&message.content);
  const bool may_lack_an_id = changes != nullptr && changes->front().may_lack_an_id;
  if ((batch != nullptr || may_lack_an_id) && pending_.batch.size() > 0) TWOHOP_TRY(Flush(stop));
  TWOHOP_TRY(MatchArrival(message, stop));

  PartitionPosition& position = position_.partitions[message.partition];
  pending_.offsets += message.offset + 1 - std::exchange(position.next, message.offset + 1);
  pending_.bytes += message.bytes;
  position.clock = message.clock;
  if (message.fingerprint) position.last = {message.offset, *message.fingerprint};

  if (changes != nullptr) {
    // A batch is charged as if all its ids were new, so a larger one would stall sooner.
    constexpr size_t kMostChanges = 16'384;
    TWOHOP_TRY(AddSingleChanges(message, *changes));
    if (may_lack_an_id) pending_.doubted = {message.partition, message.offset};
    return pending_.batch.size() < kMostChanges && !may_lack_an_id ? absl::OkStatus() : Flush(stop);
  }
  if (const auto* malformed = std::get_if<Malformed>(&message.content))
    NoteMalformed({message.partition, message.offset}, malformed->why);
  if (const auto* report = std::get_if<ClockReport>(&message.content))
    parts_.roll_call->Hear(*report, /*is_own=*/message.writer == parts_.producer->id());
  if (batch == nullptr) return absl::OkStatus();
  pending_.batch = std::move(*batch);
  pending_.header = message.header;
  if (!message.settings.empty()) TakeSettings(message);
  if (message.writer != 0 && message.partition == 0 &&
      parts_.applier->graph().options().partitions > 1) {
    pending_.counted_offset = message.offset;
  }
  return Post(message.writer == parts_.producer->id() ? message.batch_id : 0, stop);
}

// A daemon that differs from its group already keeps its own window through the group's changes.
void Batcher::TakeSettings(const TopicMessage& message) {
  const std::optional<SettingsRecord> record = SettingsRecord::Decode(message.settings);
  const bool has_groups_window = !position_.settings || position_.settings->window == window_;
  if (!record || !position_.Take(*record, message.offset)) return;
  const GroupSettings& group = record->settings;
  const bool is_change = record->kind == SettingsRecord::Kind::kChange;
  if (is_change && has_groups_window && window_ != group.window) {
    spdlog::info("the group's window changes to {}", FlagsOf(group.window));
    pending_.header.window = window_ = group.window;
  }
  GroupSettings own = GroupSettings::Of(parts_.applier->graph(), position_.fields);
  own.window = window_;
  if (const std::string flags = group.FlagsUnlike(own); !flags.empty())
    spdlog::warn("from offset {}, the group has {}, unlike this daemon", message.offset, flags);
}

// An edge moves an event clock no further than to its message's timestamp. A batch has only one
// arrival, so an edge from after its timestamp shares a batch only with messages of that second.
absl::Status Batcher::MatchArrival(const TopicMessage& message, const std::stop_token& stop) {
  const auto* changes = std::get_if<SingleChanges>(&message.content);
  if (changes == nullptr || pending_.header.stamp.arrival == message.second())
    return absl::OkStatus();
  const bool ahead = std::ranges::any_of(
      *changes, [&](const SingleChange& change) { return change.time > message.second(); });
  if (ahead || pending_.header.stamp.arrival != kNoTime) TWOHOP_TRY(Flush(stop));
  if (ahead) pending_.header.stamp = {.arrival = message.second()};
  return absl::OkStatus();
}

absl::Status Batcher::AddSingleChanges(const TopicMessage& message, const SingleChanges& changes) {
  position_.tables.Note(changes.front().table);
  for (const SingleChange& change : changes) {
    TWOHOP_TRY(change.AddTo(pending_.batch));
    if (position_.partitions.size() == 1) continue;
    const std::optional<TieDetector::Place> earlier = ties_.Note(message, change);
    if (!earlier) continue;
    parts_.progress->NoteTie();
    if (MayWarn()) {
      spdlog::warn(
          "offset {} of partition {} and offset {} of partition {} insert and delete one edge in "
          "the same millisecond, so they may be out of order; give an edge's messages one key",
          earlier->offset, earlier->partition, message.offset, message.partition);
    }
  }
  return absl::OkStatus();
}

absl::Status Batcher::Post(uint64_t batch_id, const std::stop_token& stop) {
  if (pending_.offsets == 0) return absl::OkStatus();
  // For a batch of this daemon's own client, that client has said whether it is part of a backlog.
  const uint64_t backlog = EstimateBacklog();
  if (batch_id == 0) pending_.header.backlog = std::max(pending_.header.backlog, backlog);
  pending_.header.observer = parts_.producer->acks().ObserverOf(batch_id);

  const auto earlier_parts = std::make_shared<EdgeCounts>();
  const AckCallback count = [earlier_parts](const auto& part) { *earlier_parts += part->counts; };
  const AckCallback finish = [this, earlier_parts, batch_id, position = position_,
                              offset = pending_.counted_offset, bytes = pending_.bytes,
                              doubted =
                                  pending_.doubted](const absl::StatusOr<Acknowledgement>& result) {
    Acknowledgement applied = *result;
    applied.counts += *earlier_parts;
    if (doubted && applied.counts.missing > 0) {
      NoteMalformed(*doubted,
                    fmt::format("an old id is zero, and there is no such edge; {}", kLogWholeRows));
    }
    if (offset) {
      parts_.progress->NoteCounts(*offset, applied.counts);
      applied.offsets = {*offset};
    }
    parts_.progress->MoveTo(position);
    parts_.producer->acks().OnApplied(batch_id, applied);
    parts_.on_applied(bytes);
  };
  auto taken = std::exchange(pending_, {});
  return InParts(
      std::move(taken.batch), taken.header, [&] { return parts_.memory->BatchEdges(); },
      [&](EdgeBatch part, const BatchHeader& header, bool last) {
        return PostPart(std::move(part), header, last ? taken.offsets : 0, last ? finish : count,
                        stop);
      });
}

// `done` is called only if the part has been applied.
absl::Status Batcher::PostPart(EdgeBatch part, const BatchHeader& header, uint64_t steps,
                               AckCallback done, const std::stop_token& stop) {
  const Graph& graph = parts_.applier->graph();
  BatchCost cost = CostOf(part, Engine::Of(graph).growth_bound());
  if (header.window && Engine::Of(graph).window().window.seconds == 0)
    cost.other_bytes += graph.Stats().edges * EdgeTimes::kBytesPerEdge;
  TWOHOP_TRY(Reserve(cost, stop));
  return parts_.applier->Post(parts_.applier->TaskFor(
      std::move(part), header, steps, [this, cost, done = std::move(done)](const auto& result) {
        parts_.memory->ReleaseBatch(BatchSource::kTopic, cost);
        result.ok() ? done(result) : parts_.on_fatal(result.status());
      }));
}

// A batch in the topic cannot be refused, so at the memory limit this retries until it is stopped.
absl::Status Batcher::Reserve(const BatchCost& cost, const std::stop_token& stop) {
  for (bool freed = false;;) {
    absl::Status status =
        parts_.memory->AdmitBatch(BatchSource::kTopic, cost, [&] { return stop.stop_requested(); });
    if (!status.ok() && !absl::IsResourceExhausted(status)) return status;
    // What has been fetched may be all that is in the way, and waiting would never free it.
    if (!status.ok() && !std::exchange(freed, true)) {
      free_memory_();
      continue;
    }
    MutexLock lock(mutex_);
    if (std::exchange(stall_, status).ok() && !status.ok())
      spdlog::error("no longer following the topic: {}", MessageOf(status));
    lock.Unlock();
    if (status.ok() || !SleepUnlessStopped(stop, std::chrono::seconds(1))) return status;
  }
}

// Returns about how many edges the pending batch and the backlog behind it insert, or 0 if there is
// no backlog. The messages that are left are taken to be like the latest.
uint64_t Batcher::EstimateBacklog() {
  constexpr double kDecay = 0.95;
  const uint64_t insertions = pending_.batch.insertions();
  recent_insertions_ = kDecay * recent_insertions_ + static_cast<double>(insertions);
  recent_offsets_ = kDecay * recent_offsets_ + static_cast<double>(pending_.offsets);
  const auto messages = static_cast<double>(parts_.progress->BacklogAfter(position_));
  if (messages == 0) return 0;
  return insertions + static_cast<uint64_t>(messages * recent_insertions_ / recent_offsets_);
}

void Batcher::NoteMalformed(Place place, std::string_view why) {
  parts_.progress->NoteMalformed();
  if (!MayWarn()) return;
  spdlog::warn("skipping the message at offset {} of partition {}: {} ({} skipped so far)",
               place.offset, place.partition, why, parts_.progress->malformed());
}

// A topic in the wrong form would otherwise fill the disk with warnings.
bool Batcher::MayWarn() {
  constexpr uint64_t kAlwaysLogged = 100;
  const auto now = std::chrono::steady_clock::now();
  const MutexLock lock(mutex_);
  if (++warnings_ > kAlwaysLogged && now < next_warning_) return false;
  next_warning_ = now + std::chrono::seconds(1);
  return true;
}

absl::Status Batcher::stall() const {
  const MutexLock lock(mutex_);
  return stall_;
}

}  // namespace twohop
