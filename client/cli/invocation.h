#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <absl/status/statusor.h>

#include "client/cli/printer.h"
#include "client/reader/edge_reader.h"

namespace twohop {

// What the user typed. Each command reads its own fields.
struct Invocation {  // NOLINT(clang-analyzer-optin.performance.Padding): there is only one.
  std::string command;
  std::vector<std::string> operands;
  Format format = Format::kTable;

  std::string server = "127.0.0.1:50051";
  bool tls = false;
  std::string tls_ca_file;
  std::string tls_cert_file;
  std::string tls_key_file;
  std::string token_file;
  bool insecure = false;
  double timeout_seconds = 0;

  // ingest, delete and delete-vertex
  ReadOptions read;
  bool no_settle = false;
  bool dry_run = false;
  double retry_seconds = 60;

  // The queries
  std::string mode = "auto";
  std::string set = "b2";
  std::string from;

  // similar
  uint32_t n = 0;
  std::string candidates;
  uint32_t max_candidates = 0;
  double min_jaccard = 0;
  bool exclude_neighbours = false;

  // top and watch
  uint32_t h = 0;
  bool full = false;
  double interval_seconds = 1;
  uint64_t count = 0;

  // generate
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t seed = 0;
};

// A failure is wrong use. After --help or --version, which it prints, there is no invocation.
absl::StatusOr<std::optional<Invocation>> ParseInvocation(int argc, const char* const* argv);

}  // namespace twohop
