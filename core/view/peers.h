#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <absl/status/statusor.h>

#include "twohop/answers.h"

namespace twohop {

// What a partition does about its pending updates and repairs before it answers.
enum class Settling : uint8_t {
  kNone,
  kIfQuick,  // The caller is settled, and would wait a moment for a settled answer.
  kForce,    // A client that may write has asked for the graph to be settled.
};

// How a partition reaches all partitions of its graph, itself included. Thread-safe.
class Peers {
 public:
  // One message of peer_protocol.h for each partition, or none for one that takes no part.
  using Messages = std::vector<std::optional<std::string>>;

  virtual ~Peers() = default;

  // Has the partitions run AnswerPeer at the same time, and returns their facts. Those reflect
  // every change that the caller has acknowledged. It fails if any of them cannot answer. It
  // reserves memory for the replies before they arrive, and is quickest if each is about as long as
  // `expected_bytes` says. Only the cancellation and the memory of `options` matter.
  virtual absl::StatusOr<Messages> Ask(Messages questions, std::span<const uint64_t> expected_bytes,
                                       Settling settling, const QueryOptions& options) = 0;
  // A message may pass this size by one question.
  virtual size_t max_question_bytes() const = 0;
};

}  // namespace twohop
