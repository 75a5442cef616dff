#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "client/reader/bytes/line_reader.h"

namespace twohop {

// Few enough lines that a program which pipes a file in has usually sent them in its first write.
inline constexpr size_t kSampleLines = 100;

// The first lines of a file, from which its form is detected.
struct Sample {
  std::vector<SavedLine> lines;
  size_t start = 0;       // The first of `lines` that is neither blank nor a comment.
  bool complete = false;  // Whether the file has no other lines.

  std::span<const SavedLine> preamble() const { return std::span(lines).first(start); }
  std::span<const SavedLine> body() const { return std::span(lines).subspan(start); }

  // The body's first line without its padding; empty if there is none.
  std::string_view first_text() const;
  uint64_t first_number() const { return body().empty() ? 1 : body().front().number; }
};

// Copies up to 100 rows from the start of `lines`, which yields them again afterwards. On live
// input it takes only those that come within 40 ms of the first line that could be an edge.
Sample TakeSample(LineReader& lines);

}  // namespace twohop
