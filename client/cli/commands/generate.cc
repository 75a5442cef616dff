#include <iterator>
#include <string>

#include <fmt/core.h>

#include "client/cli/commands/commands.h"
#include "client/generator/power_law.h"
#include "common/status.h"

namespace twohop {

absl::Status RunGenerate(const Invocation& given) {
  constexpr size_t kBufferBytes = size_t{1} << 16;
  PowerLawEdges edges(given.vertices, given.seed);
  std::string lines;
  for (uint64_t i = 0; i < given.edges; ++i) {
    const auto [u, v] = edges.Next();
    fmt::format_to(std::back_inserter(lines), "{} {}\n", u, v);
    if (lines.size() < kBufferBytes) continue;
    TWOHOP_TRY(WriteOut(lines));
    lines.clear();
  }
  return WriteOut(lines);
}

}  // namespace twohop
