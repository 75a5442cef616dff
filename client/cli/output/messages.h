// What twohop writes to stderr: notices, progress and its failure.

#pragma once

#include <chrono>
#include <cstdint>
#include <string_view>

#include <absl/status/status.h>

namespace twohop {

struct IngestTotals;

// Makes each message from now on a JSON object on a line of its own. The Python client reads them.
void UseJsonMessages();

// Each of these writes "twohop: TEXT" as one line.
void Notice(std::string_view text);
void ReportFailure(absl::StatusCode code, std::string_view text);
// Offers a command to run instead, under a failure. JSON messages leave it out.
void ReportCommand(std::string_view command);

// Writes every count of a finished stream of changes, but only as a JSON message.
void ReportTotals(const IngestTotals& totals);

// One line that is drawn over and over. As text, it shows only if stderr is a terminal.
class ProgressBar {
 public:
  ~ProgressBar() { Clear(); }

  // `total_bytes` is 0 if unknown. Draws at most ten times a second.
  void Show(uint64_t bytes, uint64_t total_bytes, uint64_t edges);
  // Call before printing anything else.
  void Clear();

 private:
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace twohop
