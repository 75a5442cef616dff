#pragma once

#include <absl/status/statusor.h>
#include <fmt/core.h>

#include "common/status.h"
#include "core/engine/engine.h"
#include "core/traversal/scratch_sets.h"
#include "server/rpc/backend.h"
#include "server/rpc/filters.h"
#include "twohop/v1/queries.pb.h"

namespace twohop {

inline absl::StatusOr<Mode> ModeOf(v1::Mode mode) {
  if (mode == v1::MODE_UNSPECIFIED || mode == v1::MODE_AUTO) return Mode::kAuto;
  if (mode == v1::MODE_SKETCH) return Mode::kSketch;
  if (mode == v1::MODE_EXACT) return Mode::kExact;
  return absl::InvalidArgumentError(fmt::format("there is no mode {}", static_cast<int>(mode)));
}

inline absl::StatusOr<Neighbourhood> NeighbourhoodOf(v1::Neighbourhood set,
                                                     Neighbourhood by_default) {
  if (set == v1::NEIGHBOURHOOD_UNSPECIFIED) return by_default;
  if (set == v1::NEIGHBOURHOOD_N1) return Neighbourhood::kN1;
  if (set == v1::NEIGHBOURHOOD_B2) return Neighbourhood::kB2;
  if (set == v1::NEIGHBOURHOOD_B3) return Neighbourhood::kB3;
  if (set == v1::NEIGHBOURHOOD_B1) return Neighbourhood::kB1;
  if (set == v1::NEIGHBOURHOOD_L2) return Neighbourhood::kL2;
  return absl::InvalidArgumentError(fmt::format("there is no set {}", static_cast<int>(set)));
}

inline absl::StatusOr<std::optional<Direction>> DirectionOf(v1::Direction direction) {
  if (direction == v1::DIRECTION_UNSPECIFIED) return std::optional<Direction>();
  if (direction == v1::DIRECTION_OUT) return std::optional(Direction::kOut);
  if (direction == v1::DIRECTION_IN) return std::optional(Direction::kIn);
  if (direction == v1::DIRECTION_BOTH) return std::optional(Direction::kBoth);
  return absl::InvalidArgumentError(
      fmt::format("there is no direction {}", static_cast<int>(direction)));
}

// What a result takes in the graph's answer and in the response together, besides its ids.
inline constexpr uint64_t kBytesPerResult = 256;

// What copying a list of vertices into a response takes.
uint64_t BytesToCopy(const auto& vertices) {
  uint64_t bytes = 0;
  for (const auto& vertex : vertices) {
    bytes += kBytesPerResult / 2 + vertex.id.size();
    if constexpr (requires { vertex.via; }) {
      for (const std::string& id : vertex.via) bytes += kBytesPerResult / 4 + id.size();
    }
  }
  return bytes;
}

// Reserves what any query may take without asking: its scratch sets, and its short lists.
inline absl::Status ReserveForQuery(const Call& call, size_t results) {
  constexpr uint64_t kShortListBytes = uint64_t{256} << 10;
  const uint64_t vertex_limit = Engine::Of(*call.graph).growth_bound().vertex_limit();
  return call.memory.ReserveThroughout(kShortListBytes + ScratchSets::MostBytes(vertex_limit) +
                                       results * kBytesPerResult);
}

// Every query starts here. This checks that `vertices`, the number of ids in the request, is within
// the limit, and reserves memory. It then gathers the limit on work, the call's cancellation (which
// includes its deadline), and whichever of the shared option fields this type of request has.
template <typename Request>
absl::StatusOr<QueryOptions> OptionsFor(const Call& call, const Request& request, size_t vertices,
                                        Neighbourhood default_set = Neighbourhood::kB2) {
  TWOHOP_TRY(call.backend.CheckQuerySize(vertices));
  TWOHOP_TRY(ReserveForQuery(call, vertices));
  QueryOptions options{.max_exact_work = call.backend.options.limits.max_exact_work,
                       .cancelled = call.cancelled,
                       .reserve_memory = std::bind_front(&CallMemory::Reserve, &call.memory)};
  if constexpr (requires { request.mode(); }) {
    TWOHOP_ASSIGN(options.mode, ModeOf(request.mode()));
  }
  if constexpr (requires { request.set(); }) {
    TWOHOP_ASSIGN(options.set, NeighbourhoodOf(request.set(), default_set));
  }
  if constexpr (requires { request.direction(); }) {
    TWOHOP_ASSIGN(options.direction, DirectionOf(request.direction()));
  }
  if constexpr (requires { request.max_degree(); }) {
    if (request.max_degree() != 0) options.max_degree = request.max_degree();
  }
  if constexpr (requires { request.among(); }) {
    TWOHOP_TRY(ApplyFilter(call, request.filter(), request.among(), options));
  } else if constexpr (requires { request.filter(); }) {
    TWOHOP_TRY(ApplyFilter(call, request.filter(), "", options));
  }
  return options;
}

// The length of the ranking that a request asks for. An `h` of 0 stands for the default.
inline size_t RankingLength(uint32_t h, const Graph& graph) {
  return h != 0 ? h : std::min(10, graph.options().top_capacity);
}

}  // namespace twohop
