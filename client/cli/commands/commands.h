// The commands of `twohop`. Each prints its results, and returns the failure to report.

#pragma once

#include <absl/status/status.h>

#include "client/cli/invocation.h"
#include "twohop/client.h"

namespace twohop {

// These need no daemon.
absl::Status RunDryRun(const Invocation& given);
absl::Status RunGenerate(const Invocation& given);

absl::Status RunIngest(const Invocation& given, const Client& client);
absl::Status RunDelete(const Invocation& given, const Client& client);
absl::Status RunDeleteVertex(const Invocation& given, const Client& client);

absl::Status RunSize(const Invocation& given, const Client& client);
absl::Status RunJaccard(const Invocation& given, const Client& client);
absl::Status RunReach(const Invocation& given, const Client& client);
absl::Status RunSimilar(const Invocation& given, const Client& client);
absl::Status RunScore(const Invocation& given, const Client& client);
absl::Status RunTop(const Invocation& given, const Client& client);
absl::Status RunWatch(const Invocation& given, const Client& client);

absl::Status RunStats(const Invocation& given, const Client& client);
absl::Status RunSettle(const Invocation& given, const Client& client);
absl::Status RunSnapshot(const Invocation& given, const Client& client);
absl::Status RunExport(const Invocation& given, const Client& client);
absl::Status RunHealth(const Invocation& given, const Client& client);

}  // namespace twohop
