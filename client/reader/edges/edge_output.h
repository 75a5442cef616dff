#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "client/reader/bytes/line_reader.h"
#include "client/reader/edges/edge_sink.h"

namespace twohop {

inline constexpr size_t kMaxFileIdBytes = 1024;

// What a file says of its edges.
enum class Direction : uint8_t { kUnstated, kDirected, kSymmetric };

// The reader of every form sends its edges, notices and bad lines here, so that the options and the
// limits on ids mean the same in all forms.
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

  // Returns an error or, with skip_bad_lines, counts the line and returns OK. The error suggests
  // `remedy`, such as "pass --columns 1,2", before it suggests --skip-bad-lines.
  absl::Status BadLine(uint64_t line, std::string_view cause, std::string_view remedy = {});
  // Returns an error that skipping a line does not cure.
  absl::Status Error(uint64_t line, std::string_view cause) const {
    return ErrorAt(file_, line, cause);
  }

  // Line 0 stands for the whole file.
  void Notice(uint64_t line, std::string_view text);
  // Returns true only on the first call with this literal, so that a notice is given just once.
  bool FirstTime(std::string_view kind) { return kinds_.insert(kind).second; }

  const ReadOptions& options() const { return options_; }
  uint64_t edges() const { return edges_; }
  uint64_t bad_lines() const { return bad_lines_; }

  // Describes the prefixes and the mirroring that were applied, for the end of a description.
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
  std::set<std::string_view> kinds_;
  uint64_t edges_ = 0;
  uint64_t bad_lines_ = 0;
};

}  // namespace twohop
