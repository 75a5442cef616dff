#include <iterator>

#include "client/cli/commands/commands.h"
#include "client/generator/power_law.h"

namespace twohop {
namespace {

struct GenerateFlags {
  explicit GenerateFlags(Flags& flags) {
    constexpr uint64_t kMax = PowerLawEdges::kMaxVertices;
    flags.Number("--vertices", vertices, "Ids are drawn from 0 to N - 1", 2, kMax).Required();
    flags.Number("--edges", edges, "Distinct edges").Required();
    flags.Number("--seed", seed, "0 by default");
    flags.SetCheck([this] {
      const uint64_t room = PowerLawEdges::MaxEdges(vertices);
      if (edges <= room) return absl::OkStatus();
      return absl::InvalidArgumentError(
          fmt::format("--edges: {} vertices have room for only {}", vertices, room));
    });
  }

  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t seed = 0;
};

absl::Status RunGenerate(const GlobalFlags& /*global*/, const GenerateFlags& given) {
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

}  // namespace

void AddGenerateCommand(Commands& commands) {
  commands.Add("generate", "Write a seeded power-law edge list", RunGenerate);
}

}  // namespace twohop
