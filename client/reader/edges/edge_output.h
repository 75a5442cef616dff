#pragma once

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "client/reader/bytes/text.h"
#include "client/reader/edges/edge_sink.h"
#include "common/choices.h"

namespace twohop {

inline constexpr size_t kMaxFileIdBytes = 1024;

// What a file says of its edges.
enum class Direction : uint8_t { kUnstated, kDirected, kSymmetric };

// What a word in lower case says of that, or the value of an attribute named "directed".
inline Direction DirectionOf(std::string_view word, Direction otherwise = Direction::kUnstated) {
  if (word == "directed" || word == "asym") return Direction::kDirected;
  return word == "undirected" || word == "mutual" || word == "sym" ? Direction::kSymmetric
                                                                   : otherwise;
}
inline Direction DirectedIf(std::string_view value, Direction otherwise) {
  if (value == "true" || value == "1") return Direction::kDirected;
  return value == "false" || value == "0" ? Direction::kSymmetric : otherwise;
}

inline constexpr const char* kIsAdjacencyMatrix =
    "this looks like an adjacency matrix, which twohop does not read; convert it to an edge list, "
    "or pass --columns 1,2 if it is one";

// The reader of every form sends its edges, notices and bad lines here, so that the options and the
// limits on ids mean the same in all forms.
class EdgeOutput {
 public:
  // `options` and `sink` must outlive the object.
  EdgeOutput(std::string file, const ReadOptions& options, EdgeSink& sink);

  // Sends an edge, and its reverse where the direction calls for it. A row with an empty id is
  // counted as a bad line and skipped. An id that is too long is passed to BadLine.
  absl::Status Edge(uint64_t line, std::string_view source, std::string_view target) {
    if (!GoesAsItIs(source, target)) return Change(line, {source, target});
    ++summary_.edges;
    return sink_.OnEdge(source, target);
  }
  absl::Status Edge(uint64_t line, const IntegerRow& row) {
    if (!GoesAsItIs(row.source, row.target)) return Change(line, row);
    ++summary_.edges;
    return sink_.OnIntegers(row);
  }
  // Does the same for a row that may delete or have a time.
  absl::Status Change(uint64_t line, RowChange change);

  // For a form that has no columns: says that the options about them do not apply. It fails if the
  // user has asked for times.
  absl::Status DeclareNoColumns(std::string_view form);
  // Applies to the edges that follow.
  void DeclareDirection(Direction direction);
  // Keeps the two sides' ids apart, unless the user has chosen prefixes or --same-ids.
  void DeclareIdSpaces(uint64_t line, std::string_view source_space, std::string_view target_space);

  // Returns an error or, with skip_bad_lines, counts the line and returns OK.
  absl::Status BadLine(uint64_t line, std::string_view cause);
  absl::Status WrongCount(uint64_t line, uint64_t declared, uint64_t found) {
    return BadLine(line,
                   fmt::format("this declares {} edges, but the file holds {}", declared, found));
  }
  // Returns an error that skipping a line does not cure.
  absl::Status Error(uint64_t line, std::string_view cause) const {
    return ErrorAt(file_, line, cause);
  }
  // Returns the error for a file that could be read in several ways.
  absl::Status Stop(uint64_t line, std::string_view cause,
                    const std::vector<Choice>& choices) const {
    return WithChoices(Error(line, cause), choices);
  }

  // Line 0 stands for the whole file.
  void Notice(uint64_t line, std::string_view text);
  // Returns true only on the first call with this literal, so that a notice is given just once.
  bool FirstTime(std::string_view kind) { return kinds_.insert(kind).second; }

  const ReadOptions& options() const { return options_; }
  EdgeSink& sink() const { return sink_; }
  // Whether the file or the user has said if the two sides share their ids.
  bool sides_are_settled() const {
    return prefixed_ || options_.prefixes || options_.same_ids ||
           direction_ != Direction::kUnstated;
  }

  // Ends the reading of a file whose form is so described. Fails if every row was skipped unasked.
  absl::StatusOr<ReadSummary> Finish(const std::string& form);

 private:
  static bool Fits(std::string_view id) { return id.size() - 1 < kMaxFileIdBytes; }
  bool GoesAsItIs(std::string_view source, std::string_view target) const {
    return !mirrored_ && !prefixed_ && !summary_.latest_time && Fits(source) && Fits(target);
  }
  absl::Status CheckOrder(uint64_t line, int64_t time);
  absl::Status Send(const RowChange& change);
  absl::Status SkipLine(uint64_t line, std::string_view cause);

  const std::string file_;
  const ReadOptions& options_;
  EdgeSink& sink_;
  Direction direction_ = Direction::kUnstated;
  bool mirrored_ = false;
  bool prefixed_ = false;
  std::array<std::string, 2> prefixes_;
  std::array<std::string, 2> ids_;
  std::set<std::string_view> kinds_;
  ReadSummary summary_{.latest_time = options_.earliest_time};
};

}  // namespace twohop
