#pragma once

#include <gmock/gmock.h>

#include "tests/support/running_daemon.h"

namespace twohop {

// Gives a daemon parameters that any fit will beat.
inline void SetPoorWalk(const RunningDaemon& daemon) {
  v1::IngestRequest request;
  request.mutable_walk()->set_width(1);
  grpc::ClientContext context;
  const auto stub = v1::GraphService::NewStub(daemon.NewChannel());
  const auto stream = stub->Ingest(&context);
  stream->WriteLast(request, {});
  v1::IngestResponse response;
  EXPECT_TRUE(stream->Read(&response));
  EXPECT_TRUE(stream->Finish().ok());
}

// The parameters in force, and a list that depends on them.
inline std::string WalkOf(const RunningDaemon& daemon) {
  EXPECT_OK(daemon.NewClient().Settle());
  return daemon.NewClient().Stats()->walk().DebugString() +
         daemon.Cli({"--csv", "recommend", "user:1"}).out;
}

}  // namespace twohop
