#include "client/cli/output/messages.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <string>

#include <fmt/core.h>

#include "common/text.h"
#include "twohop/client.h"

namespace twohop {
namespace {

std::atomic<bool> json_messages = false;

// `json_start` is the members of the object that come before the text.
void WriteMessage(std::string_view json_start, std::string_view text) {
  if (json_messages) {
    fmt::print(stderr, "{{{},\"message\":{}}}\n", json_start, JsonString(text));
  } else {
    fmt::print(stderr, "twohop: {}\n", Printable(text));
  }
}

}  // namespace

void UseJsonMessages() { json_messages = true; }

void Notice(std::string_view text) { WriteMessage(R"("level":"notice")", text); }

void ReportFailure(absl::StatusCode code, std::string_view text) {
  WriteMessage(fmt::format(R"("level":"error","code":"{}")", absl::StatusCodeToString(code)), text);
}

void ReportCommand(std::string_view command) {
  if (!json_messages) fmt::print(stderr, "  {}\n", Printable(command));
}

void ReportTotals(const IngestTotals& totals) {
  if (!json_messages) return;
  std::string members = R"("level":"totals")";
  for (const auto& [name, count] : {std::pair("sequence", totals.sequence),
                                    {"inserted", totals.inserted},
                                    {"duplicates", totals.duplicates},
                                    {"self_loops", totals.self_loops},
                                    {"deleted", totals.deleted},
                                    {"missing", totals.missing},
                                    {"deleted_vertices", totals.deleted_vertices},
                                    {"missing_vertices", totals.missing_vertices},
                                    {"edges_of_deleted_vertices", totals.edges_of_deleted_vertices},
                                    {"late", totals.late},
                                    {"expired", totals.expired},
                                    {"ahead", totals.ahead},
                                    {"tagged", totals.tagged},
                                    {"untagged", totals.untagged},
                                    {"unchanged_tags", totals.unchanged_tags}}) {
    members += fmt::format(R"(,"{}":{})", name, count);
  }
  fmt::print(stderr, "{{{}}}\n", members);
}

void ProgressBar::Show(uint64_t bytes, uint64_t total_bytes, uint64_t edges) {
  constexpr uint64_t kWidth = 30;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_drawing_) return;
  next_drawing_ = now + std::chrono::milliseconds(100);
  if (json_messages) {
    fmt::print(stderr, R"({{"level":"progress","bytes":{},"total_bytes":{},"edges":{}}}{})", bytes,
               total_bytes, edges, '\n');
    return;
  }
  if (isatty(STDERR_FILENO) != 1) return;
  std::string bar;
  if (total_bytes > 0) {
    const uint64_t percent = std::min<uint64_t>(100 * bytes / total_bytes, 100);
    bar =
        fmt::format("[{:<{}}] {:>3}%  ", std::string(percent * kWidth / 100, '#'), kWidth, percent);
  }
  fmt::print(stderr, "\r{}{} edges\x1b[K", bar, edges);
  shown_ = true;
}

void ProgressBar::Clear() {
  if (shown_) std::fputs("\r\x1b[K", stderr);
  shown_ = false;
}

}  // namespace twohop
