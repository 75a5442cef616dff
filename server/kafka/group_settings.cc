#include "server/kafka/group_settings.h"

#include <array>
#include <vector>

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "common/numbers.h"
#include "core/engine/engine.h"
#include "server/write/window_change.h"

namespace twohop {

GroupSettings GroupSettings::Of(const Graph& graph, MessageFields fields) {
  const GraphOptions& options = graph.options();
  return {.directed = options.directed,
          .sketch_direction = options.sketch_direction,
          .seed = options.seed,
          .registers = options.registers,
          .window = Engine::Of(graph).window().window,
          .fields = std::move(fields)};
}

std::string GroupSettings::FlagsUnlike(const GroupSettings& other) const {
  std::vector<std::string> flags;
  if (directed != other.directed) flags.emplace_back(directed ? "--directed" : "no --directed");
  if (sketch_direction != other.sketch_direction) {
    flags.push_back(
        fmt::format("--sketch-direction {}", sketch_direction == Direction::kIn ? "in" : "out"));
  }
  if (window != other.window) flags.push_back(FlagsOf(window));
  if (fields != other.fields) flags.push_back(fields.Flags());
  return absl::StrJoin(flags, " and ");
}

std::optional<SettingsRecord> SettingsRecord::Decode(std::string_view text) {
  constexpr std::array<uint64_t, 8> kLargest = {2,    1,           1,           UINT64_MAX,
                                                4096, kLatestTime, kLatestTime, 1};
  const std::vector<std::string> parts =
      absl::StrSplit(std::string(text), absl::MaxSplits(' ', kLargest.size()));
  if (parts.size() <= kLargest.size()) return std::nullopt;
  std::array<uint64_t, kLargest.size()> numbers{};
  for (size_t i = 0; i < numbers.size(); ++i) {
    const auto number = ParseNumber<uint64_t>(parts[i], 0, kLargest[i]);
    if (!number.ok()) return std::nullopt;
    numbers[i] = *number;
  }
  const auto [kind, directed, incoming, seed, registers, seconds, step, clock] = numbers;
  const MessageFields fields = MessageFields::Decode(parts.back());
  if (step == 0 || fields.Encode() != parts.back()) return std::nullopt;
  return SettingsRecord{static_cast<Kind>(kind),
                        {.directed = directed != 0,
                         .sketch_direction = incoming != 0 ? Direction::kIn : Direction::kOut,
                         .seed = seed,
                         .registers = static_cast<int>(registers),
                         .window = {static_cast<uint32_t>(seconds), static_cast<uint32_t>(step),
                                    static_cast<Window::Clock>(clock)},
                         .fields = fields}};
}

std::string SettingsRecord::Encode() const {
  return fmt::format("{} {:d} {:d} {} {} {} {} {} {}", static_cast<int>(kind), settings.directed,
                     settings.sketch_direction == Direction::kIn, settings.seed, settings.registers,
                     settings.window.seconds, settings.window.step,
                     static_cast<int>(settings.window.clock), settings.fields.Encode());
}

}  // namespace twohop
