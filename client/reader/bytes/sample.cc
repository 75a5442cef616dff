#include "client/reader/bytes/sample.h"

#include <chrono>
#include <optional>

#include "client/reader/bytes/text.h"

namespace twohop {
namespace {

constexpr size_t kSampleBytes = size_t{256} << 10;
// Long enough for a writer at full speed, and well inside the 100 ms promised for live input.
constexpr std::chrono::milliseconds kSampleTimeout(40);

bool CouldBeEdge(std::string_view line) {
  return TrimPadding(line).find_first_of(" \t,;|:") != std::string_view::npos &&
         !line.starts_with("sep=");
}

}  // namespace

std::string_view Sample::first_text() const {
  return body().empty() ? std::string_view() : TrimPadding(body().front().text);
}

Sample TakeSample(LineReader& lines) {
  Sample sample;
  size_t bytes = 0;
  size_t filled_lines = 0;
  bool has_deadline = false;
  for (Line line; filled_lines < kSampleLines && lines.Next(line);) {
    const bool filled = !IsBlankOrComment(line.text);
    bytes += sizeof(SavedLine) + line.text.size();
    if (filled) ++filled_lines;
    if (filled_lines == 0) {
      if (bytes > kSampleBytes) continue;  // The rest of a long preamble is not kept.
      ++sample.start;
    } else if (filled && filled_lines == 1) {
      bytes = 0;
    }
    sample.lines.push_back(Save(line));
    if (filled_lines > 0 && bytes > kSampleBytes) break;
    if (filled && !has_deadline && CouldBeEdge(line.text)) {
      has_deadline = true;
      lines.set_deadline(std::chrono::steady_clock::now() + kSampleTimeout);
    }
  }
  sample.complete = lines.ended();
  lines.set_deadline(std::nullopt);
  lines.Unread(sample.lines);
  return sample;
}

}  // namespace twohop
