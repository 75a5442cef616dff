#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "client/reader/edge_reader.h"

namespace twohop {

inline constexpr size_t kMaxFileIdBytes = 1024;

// What a file says of its edges.
enum class Direction : uint8_t { kUnstated, kDirected, kSymmetric };

// Where every form sends its edges, notices and bad lines, so that the options and the limits on
// ids mean the same in all of them.
class EdgeOutput {
 public:
  // `options` and `sink` must outlive the object.
  EdgeOutput(std::string file, const ReadOptions& options, EdgeSink& sink);

  // Sends an edge, and its reverse where the direction calls for it. An id that is empty or too
  // long makes a bad line.
  absl::Status Edge(uint64_t line, std::string_view source, std::string_view target) {
    const auto fits = [](std::string_view id) { return id.size() - 1 < kMaxFileIdBytes; };
    if (mirrored_ || prefixed_ || !fits(source) || !fits(target)) {
      return AdjustedEdge(line, source, target);
    }
    return Send(source, target);
  }

  // Applies to the edges that follow.
  void DeclareDirection(Direction direction);
  // Keeps the two sides' ids apart, unless the user has chosen prefixes.
  void DeclareIdSpaces(uint64_t line, std::string_view source_space, std::string_view target_space);

  // An error, or with skip_bad_lines OK after counting the line. `remedy` comes before that option
  // in the message: "pass --columns 1,2".
  absl::Status BadLine(uint64_t line, std::string_view cause, std::string_view remedy = {});
  // An error that skipping a line does not cure.
  absl::Status Error(uint64_t line, std::string_view cause) const;

  // Line 0 stands for the whole file.
  void Notice(uint64_t line, std::string_view text);
  // True on the first call for `topic`, a literal: for notices that could come on every line.
  bool FirstTime(std::string_view topic) { return topics_.insert(topic).second; }

  const ReadOptions& options() const { return options_; }
  uint64_t edges() const { return edges_; }
  uint64_t bad_lines() const { return bad_lines_; }

  // The prefixes and the mirroring that were applied, as words to append to a description.
  std::string Describe() const;

 private:
  absl::Status AdjustedEdge(uint64_t line, std::string_view source, std::string_view target);
  absl::Status Send(std::string_view source, std::string_view target) {
    ++edges_;
    return sink_.OnEdge(source, target);
  }

  const std::string file_;
  const ReadOptions& options_;
  EdgeSink& sink_;
  Direction direction_ = Direction::kUnstated;
  bool mirrored_ = false;
  bool prefixed_ = false;
  std::array<std::string, 2> prefixes_;
  std::array<std::string, 2> ids_;
  std::set<std::string_view> topics_;
  uint64_t edges_ = 0;
  uint64_t bad_lines_ = 0;
};

}  // namespace twohop
