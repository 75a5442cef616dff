#include "twohop/ingester.h"

#include <utility>

#include "client/library/batch_builder.h"
#include "client/library/sender.h"
#include "common/status.h"

namespace twohop {

struct Ingester::State {
  State(std::shared_ptr<const Connection> connection, const v1::StatsResponse& stats)
      : batch(stats.limits()), sender(std::move(connection), stats) {}

  BatchBuilder batch;
  Sender sender;
};

Ingester::Ingester(std::shared_ptr<const Connection> connection, const v1::StatsResponse& stats)
    : state_(std::make_unique<State>(std::move(connection), stats)) {}

Ingester::Ingester(Ingester&& other) noexcept = default;
Ingester::~Ingester() = default;

absl::Status Ingester::Add(std::string_view source, std::string_view target) {
  TWOHOP_TRY(state_->batch.Add(source, target));
  return state_->batch.full() ? Flush() : absl::OkStatus();
}

absl::Status Ingester::Add(uint64_t source, uint64_t target) {
  state_->batch.Add(source, target);
  return state_->batch.full() ? Flush() : absl::OkStatus();
}

absl::Status Ingester::Flush() {
  return state_->batch.empty() ? state_->sender.status()
                               : state_->sender.Send(state_->batch.Take());
}

absl::Status Ingester::Finish() {
  TWOHOP_TRY(Flush());
  return state_->sender.Finish();
}

IngestTotals Ingester::totals() const { return state_->sender.totals(); }

}  // namespace twohop
