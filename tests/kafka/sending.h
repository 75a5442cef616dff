#pragma once

#include <functional>
#include <span>

#include <absl/strings/match.h>

#include "common/status.h"
#include "tests/support/running_daemon.h"

namespace twohop {

// Sends `stream`, and calls `disaster` while batches are in flight, once some are acknowledged.
inline absl::Status SendThrough(const Client& client, std::span<const Change> stream,
                                const std::function<void()>& disaster) {
  TWOHOP_ASSIGN(Ingester ingester, client.Ingest());
  TWOHOP_TRY(Send(ingester, stream.first(stream.size() / 3)));
  EXPECT_TRUE(Eventually([&] { return ingester.totals().acknowledged() > 0; }));
  TWOHOP_TRY(Send(ingester, stream.subspan(stream.size() / 3, stream.size() / 3)));
  disaster();
  TWOHOP_TRY(Send(ingester, stream.subspan(stream.size() / 3 * 2)));
  return ingester.Settle();
}

// Sends one edge, and does not retry.
inline absl::Status SendOnce(const RunningDaemon& daemon, const TextEdge& edge) {
  return RawIngest(daemon).Send(IngestRequestOf(TextEdges{edge})).status();
}

inline std::string ReleasedDaemon() {
  const char* program = secure_getenv("TWOHOP_RELEASED_DAEMON");
  EXPECT_NE(program, nullptr) << "run scripts/test-kafka, which builds the release";
  return program != nullptr ? program : "";
}

inline bool HasLogged(const RunningDaemon& daemon, const std::string& text) {
  return absl::StrContains(daemon.process().err(), text);
}

inline double SkippedBy(const RunningDaemon& daemon) {
  return daemon.Metrics().at("twohop_kafka_malformed_messages_total");
}

}  // namespace twohop
