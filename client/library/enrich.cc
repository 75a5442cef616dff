#include <optional>

#include "client/library/connection.h"
#include "twohop/client.h"

namespace twohop {

absl::StatusOr<v1::EnrichResponse> Client::Enrich(const v1::EnrichRequest& request) const {
  using std::chrono::milliseconds;
  v1::EnrichResponse response;
  std::optional<v1::EnrichRequest> resent;
  const auto attempt = [&](const Connection::Replica& replica, milliseconds timeout) {
    absl::Status status =
        connection_->CallOn(replica, resent ? *resent : request, response, timeout);
    if (!status.ok() && !resent) resent.emplace(request).set_resent(true);
    return status;
  };
  absl::Status status = connection_->Patiently(attempt);
  const auto give_up = std::chrono::steady_clock::now() + connection_->options().retry_for;
  for (Backoff backoff; request.graph_id() != 0 && IsWorthRetrying(status) && !IsBusy(status) &&
                        std::chrono::steady_clock::now() < give_up;) {
    connection_->Pause(backoff.NextPause());
    status = connection_->Patiently(attempt);
  }
  if (!status.ok()) return status;
  return response;
}

}  // namespace twohop
