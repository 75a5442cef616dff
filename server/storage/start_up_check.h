#pragma once

#include "server/memory/memory_budget.h"
#include "server/storage/read_progress.h"

namespace twohop {

// Stops a start-up that would pass --max-memory, before it does, and says what limit would do.
class StartUpCheck {
 public:
  // `options` outlives the check. Make it before recovery begins.
  explicit StartUpCheck(const MemoryBudget::Options& options)
      : options_(&options), resident_at_start_(options.resident()) {}

  // `share_read` is how much of the directory's data has been read, from 0 to 1.
  absl::Status BeforeStep(const NextStep& step, double share_read) const;
  // Checks that there is room to serve the graph too.
  absl::Status AfterRecovery() const;

 private:
  absl::Status TooLittle(uint64_t needed, std::string_view how_known) const;

  const MemoryBudget::Options* options_;
  uint64_t resident_at_start_;
};

}  // namespace twohop
