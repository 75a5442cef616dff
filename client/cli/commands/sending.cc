#include "client/cli/commands/sending.h"

#include "common/choices.h"

namespace twohop {

absl::Status SendAndFinish(Ingester& ingester, const char* noun,
                           absl::FunctionRef<absl::Status(Ingester&)> send) {
  absl::Status status = send(ingester);
  // Even after a bad line, the changes before it are sent and acknowledged.
  absl::Status finished = ingester.Finish();
  if (absl::IsDataLoss(finished)) return finished;
  status.Update(finished);
  const IngestTotals totals = ingester.totals();
  if (status.ok()) ReportTotals(totals);
  if (status.ok() || (totals.acknowledged() == 0 && !ChoicesIn(status).empty())) return status;
  return {status.code(), fmt::format("{} ({} {} were acknowledged; running it again is safe)",
                                     MessageOf(status), totals.acknowledged(), noun)};
}

}  // namespace twohop
