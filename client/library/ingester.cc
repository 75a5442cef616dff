#include "twohop/ingester.h"

#include <utility>

#include "client/library/batch_builder.h"
#include "client/library/ids.h"
#include "client/library/sender.h"
#include "common/status.h"

namespace twohop {

struct Ingester::State {
  template <typename Id>
  absl::Status Add(v1::Action action, Id source, Id target) {
    TWOHOP_TRY(batch.Add(action, source, target));
    return batch.full() ? Send() : absl::OkStatus();
  }

  template <typename Id>
  absl::Status AddAt(v1::Action action, Id source, Id target, Time time) {
    // The first time in a batch takes room for all the changes before it.
    if (!batch.HasRoomForTimes()) TWOHOP_TRY(Send());
    TWOHOP_TRY(batch.Add(action, source, target));
    batch.SetLastTime(time.time_since_epoch().count());
    return batch.full() ? Send() : absl::OkStatus();
  }

  [[gnu::noinline]] absl::Status Send() { return sender.Send(batch.Take()); }

  v1::Settings settings;
  BatchBuilder batch;
  Sender sender;
};

Ingester::Ingester(std::shared_ptr<const Connection> connection, size_t replica,
                   const v1::StatsResponse& stats, const IngestOptions& options)
    : state_(new State{stats.settings(), BatchBuilder(stats.limits()),
                       Sender(std::move(connection), replica, stats, options)}) {}

Ingester::Ingester(Ingester&& other) noexcept = default;
Ingester::~Ingester() = default;

absl::Status Ingester::Add(std::string_view source, std::string_view target) {
  return state_->Add(v1::ACTION_INSERT, source, target);
}

[[gnu::flatten]] absl::Status Ingester::Add(uint64_t source, uint64_t target) {
  return state_->Add(v1::ACTION_INSERT, source, target);
}

absl::Status Ingester::Add(std::string_view source, std::string_view target, Time time) {
  return state_->AddAt(v1::ACTION_INSERT, source, target, time);
}

absl::Status Ingester::Add(uint64_t source, uint64_t target, Time time) {
  return state_->AddAt(v1::ACTION_INSERT, source, target, time);
}

absl::Status Ingester::Delete(std::string_view source, std::string_view target) {
  return state_->Add(v1::ACTION_DELETE, source, target);
}

absl::Status Ingester::Delete(uint64_t source, uint64_t target) {
  return state_->Add(v1::ACTION_DELETE, source, target);
}

absl::Status Ingester::DeleteVertex(std::string_view id) {
  return state_->Add(v1::ACTION_DELETE_VERTEX, id, id);
}

absl::Status Ingester::Tag(std::string_view name, std::string_view id) {
  TWOHOP_TRY(CheckClientTagName(name));
  return state_->Add(v1::ACTION_TAG, id, name);
}

absl::Status Ingester::Tag(std::string_view name, std::string_view id, Time time) {
  TWOHOP_TRY(CheckClientTagName(name));
  return state_->AddAt(v1::ACTION_TAG, id, name, time);
}

absl::Status Ingester::Untag(std::string_view name, std::string_view id) {
  TWOHOP_TRY(CheckClientTagName(name));
  return state_->Add(v1::ACTION_UNTAG, id, name);
}

absl::Status Ingester::Flush() {
  return state_->batch.empty() ? state_->sender.status() : state_->Send();
}

absl::Status Ingester::Finish() {
  TWOHOP_TRY(Flush());
  return state_->sender.Finish();
}

absl::Status Ingester::Settle() {
  TWOHOP_TRY(Finish());
  return state_->sender.Settle();
}

const v1::Settings& Ingester::settings() const { return state_->settings; }

IngestTotals Ingester::totals() const { return state_->sender.totals(); }

}  // namespace twohop
