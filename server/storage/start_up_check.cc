#include "server/storage/start_up_check.h"

#include <fmt/core.h>

namespace twohop {

// No call is served yet, so recovery may use what is set aside for serving. That is why a directory
// opens within the limit that it was written with.
absl::Status StartUpCheck::BeforeStep(const NextStep& step, double share_read) const {
  constexpr uint64_t kBytesToReadARecord = 8 * MemoryPlan::kMiB;
  const auto fits = [&] {
    return options_->resident() + step.bytes + kBytesToReadARecord <= options_->plan.limit;
  };
  if (fits()) return absl::OkStatus();
  if (step.graph != nullptr) step.graph->Settle();
  options_->trim();
  if (fits()) return absl::OkStatus();

  if (step.estimate_snapshot)
    return TooLittle(resident_at_start_ + step.estimate_snapshot(), ", judging by its snapshot");
  const uint64_t taken = std::max(options_->resident(), resident_at_start_) - resident_at_start_;
  const auto whole = static_cast<double>(taken) / std::max(share_read, 0.001);
  return TooLittle(resident_at_start_ + static_cast<uint64_t>(whole) + step.bytes,
                   fmt::format(", judging by the first {:.0f}% of its data", 100 * share_read));
}

absl::Status StartUpCheck::AfterRecovery() const {
  options_->trim();
  const uint64_t resident = options_->resident();
  if (resident + options_->plan.set_aside <= options_->plan.limit) return absl::OkStatus();
  return TooLittle(resident, "");
}

// More is set aside under a higher limit, which the last quarter allows for.
absl::Status StartUpCheck::TooLittle(uint64_t needed, std::string_view how_known) const {
  const MemoryPlan& plan = options_->plan;
  const uint64_t enough = std::max(needed + plan.set_aside, plan.limit) / 4 * 5;
  return absl::ResourceExhaustedError(
      fmt::format("the graph needs about {} MiB{}, and the limit is {} MiB; raise --max-memory, "
                  "and any limit of the control group",
                  (enough >> 20) + 1, how_known, plan.limit >> 20));
}

}  // namespace twohop
