#pragma once

#include <string_view>

#include <google/protobuf/stubs/common.h>
#include <grpc/support/log.h>
#include <grpcpp/version_info.h>

// Protobuf logs through Abseil from version 22, and gRPC from 1.65.
#if GOOGLE_PROTOBUF_VERSION >= 4022000
#include <absl/log/globals.h>
#include <absl/log/initialize.h>
#include <absl/log/log_sink_registry.h>
#else
#include <google/protobuf/stubs/logging.h>
#endif

namespace twohop {

// Passes the messages of gRPC and Protobuf to `log`, and keeps them off standard error. This
// changes the whole process, so it is for our programs and not for our libraries. The first call
// decides.
inline void ForwardLibraryLogs(void (*log)(std::string_view)) {
  static void (*forward)(std::string_view) = nullptr;
  if (forward != nullptr) return;
  forward = log;
#if GOOGLE_PROTOBUF_VERSION >= 4022000
  struct Sink : absl::LogSink {
    void Send(const absl::LogEntry& entry) override { forward(entry.text_message()); }
  };
  absl::InitializeLog();
  absl::SetMinLogLevel(absl::LogSeverityAtLeast::kError);
  absl::SetStderrThreshold(absl::LogSeverityAtLeast::kInfinity);
  absl::AddLogSink(new Sink);
#else
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& text) { forward(text); });
#endif
#if GRPC_CPP_VERSION_MAJOR == 1 && GRPC_CPP_VERSION_MINOR < 65
  gpr_set_log_function([](gpr_log_func_args* entry) { forward(entry->message); });
#endif
}

}  // namespace twohop
