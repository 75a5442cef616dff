#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "client/reader/bytes/text.h"
#include "client/reader/edges/edge_sink.h"

namespace twohop {

inline constexpr size_t kMaxFileIdBytes = 1024;

// What a file says of its edges.
enum class Direction : uint8_t { kUnstated, kDirected, kSymmetric };

// What the first rows of a file cannot show, and a survey of all its rows does.
struct Survey {
  absl::Status shared_id;  // The error for the first id that two kinds of thing have in common.
  std::set<size_t> mixed_action_columns;  // Those that hold other words than change words.
};

// The reader of every form sends its edges, notices and bad lines here, so that the options and the
// limits on ids mean the same in all forms.
class EdgeOutput {
 public:
  // `options` and `sink` must outlive the object. `survey` reads the file from its start with an
  // EdgeOutput of its own, and is null if the file can be read only once.
  EdgeOutput(std::string file, const ReadOptions& options, EdgeSink& sink,
             std::function<Survey()> survey = nullptr);

  // Sends an edge, and its reverse where the direction calls for it. A row with an empty id is
  // counted as a bad line and skipped. An id that is too long is passed to BadLine.
  absl::Status Edge(uint64_t line, std::string_view source, std::string_view target) {
    if (mirrored_ || prefixed_ || !Fits(source) || !Fits(target)) {
      return Change(line, {source, target});
    }
    ++edges_;
    return sink_.OnEdge(source, target);
  }
  // Does the same for a row that may delete or have a time.
  absl::Status Change(uint64_t line, RowChange change);

  // Surveys the file on the first call. Null if the file can be read only once, or if this is the
  // survey.
  const Survey* LookAhead();
  // Makes this reading a survey, whose readers record what they find in `findings`.
  void RecordIn(Survey& findings) { findings_ = &findings; }
  Survey* findings() const { return findings_; }

  // For a form that has no columns: says that the options about them do not apply. It fails if the
  // user has asked for times.
  absl::Status DeclareNoColumns(std::string_view form);
  // Applies to the edges that follow.
  void DeclareDirection(Direction direction);
  // Keeps the two sides' ids apart, unless the user has chosen prefixes or --same-ids.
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
  uint64_t deletions() const { return deletions_; }
  uint64_t bad_lines() const { return bad_lines_; }
  // Whether the file or the user has said if the two sides share their ids.
  bool sides_are_settled() const { return prefixed_ || options_.prefixes || options_.same_ids; }
  Direction direction() const { return direction_; }

  // Describes the prefixes and the mirroring that were applied, for the end of a description.
  std::string Describe() const;

 private:
  static bool Fits(std::string_view id) { return id.size() - 1 < kMaxFileIdBytes; }
  absl::Status Send(const RowChange& change);
  absl::Status SkipLine(uint64_t line, std::string_view cause);

  const std::string file_;
  const ReadOptions& options_;
  EdgeSink& sink_;
  std::function<Survey()> make_survey_;
  std::optional<Survey> survey_;
  Survey* findings_ = nullptr;
  Direction direction_ = Direction::kUnstated;
  bool mirrored_ = false;
  bool prefixed_ = false;
  std::array<std::string, 2> prefixes_;
  std::array<std::string, 2> ids_;
  std::set<std::string_view> kinds_;
  uint64_t edges_ = 0;
  uint64_t deletions_ = 0;
  uint64_t bad_lines_ = 0;
};

}  // namespace twohop
