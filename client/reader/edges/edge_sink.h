#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <absl/status/statusor.h>

#include "common/actions.h"
#include "common/times.h"

namespace twohop {

// The forms that only the shape of their rows tells apart.
enum class RowForm : uint8_t { kDetected, kTable, kAdjacency, kMetis };

// What becomes of edges' times.
enum class TimeUse : uint8_t {
  kIfAsked,  // They are read if an option speaks of them.
  kNone,     // They are of no use. A column that is named for them only holds no ids.
  kWindow,   // They are looked for unasked, and one that a window would refuse is a bad line.
  kOrder,    // The same, but only their order matters. So a table needs none, and numbers no unit.
};

// What the user and the graph say of how to read a file. A column is given by its name, or by its
// position from 1.
struct ReadOptions {
  std::optional<std::array<std::string, 2>> columns;  // Of the source and the target.
  std::optional<bool> header;                         // Whether row 1 is a header.
  // Put before every source id and every target id.
  std::optional<std::array<std::string, 2>> prefixes;
  bool skip_bad_lines = false;
  // Whether the graph that receives the edges is directed.
  bool directed = false;
  // Whether the two columns name the same vertices, whatever their headers suggest.
  bool same_ids = false;
  RowForm form = RowForm::kDetected;
  // The file in an archive, or the sheet in a workbook. Empty: the only one that can hold edges.
  std::string member;
  std::string encoding;  // Of a file with no byte-order mark. Empty: UTF-8.

  // Whether to insert every row, whatever an action column says.
  bool ignore_actions = false;
  std::string action_column;
  std::vector<std::string> delete_on;  // In lower case.

  TimeUse time_use = TimeUse::kIfAsked;
  std::string time_column;  // Or kNoTimeColumn.
  TimeSpelling times;
  // If this is set, a row stops the file if its time, in microseconds, is before this or before
  // that of an earlier row.
  std::optional<int64_t> earliest_time;

  // If this is set, the file holds tags, and each comes as an edge from an id to the tag's name.
  // This is that name, unless a column named "tag" gives it.
  std::optional<std::string> tag;
  std::string id_column;  // Of a file of tags.

  // The most memory that the labels of a file's vertices may take.
  size_t max_held_bytes = size_t{512} << 20;

  const char* noun() const { return tag ? "tag" : "edge"; }
  bool AsksForTimes() const {
    return time_column != kNoTimeColumn &&
           (!time_column.empty() || !times.format.empty() || times.unit || times.zone);
  }
  bool ReadsTimes() const {
    if (time_use == TimeUse::kIfAsked) return AsksForTimes();
    return time_use != TimeUse::kNone && time_column != kNoTimeColumn;
  }
};

// What a row asks for. To delete a vertex, both ids name it.
struct RowChange {
  std::string_view source;
  std::string_view target;
  ChangeKind kind = ChangeKind::kInsert;
  // In microseconds since the epoch. Only an insertion has one, and only if the options ask for it.
  std::optional<int64_t> time;
};

// An insertion whose ids are digits. Their numbers are as AsPlainNumber gives them.
struct IntegerRow : RowChange {
  std::array<uint64_t, 2> numbers{};
};

struct ReadSummary {
  // How the file was read, in words: "gzip, UTF-8, comma-separated, header, columns 1 and 2".
  std::string description;
  uint64_t edges = 0;  // All that was sent, deletions included.
  uint64_t deletions = 0;
  uint64_t bad_lines = 0;  // A row with an empty id is counted here even without skip_bad_lines.
  std::optional<int64_t> latest_time;  // The earliest_time for a file that follows this one.
};

// Receives what ReadEdges finds. A failed status stops the reading and is returned unchanged.
class EdgeSink {
 public:
  virtual ~EdgeSink() = default;

  // Both ids are 1 to 1,024 bytes of UTF-8, valid during the call only.
  virtual absl::Status OnEdge(std::string_view source, std::string_view target) = 0;
  // Comes in place of OnEdge for a row that deletes, or has a time. By default the time is dropped
  // and a deletion is an error.
  virtual absl::Status OnChange(const RowChange& change) {
    if (change.kind == ChangeKind::kInsert) return OnEdge(change.source, change.target);
    return absl::InvalidArgumentError("the file has rows that delete, and only edges can be read");
  }
  // Comes in place of either for a row that the reader has parsed as numbers already.
  virtual absl::Status OnIntegers(const IntegerRow& row) {
    return row.time ? OnChange(row) : OnEdge(row.source, row.target);
  }
  // Whether the file is read as it should be depends on all its rows, so any may stop it. Returns
  // true if CheckEdgeFiles has seen them all already.
  virtual bool OnEveryRowMatters() { return false; }
  // Comes before the rows of a table, if times are read from it.
  virtual void OnTimeColumn() {}
  // Comes in place of a row that is skipped as a bad line.
  virtual void OnSkip() {}
  // The input has nothing more for now, and the reader is about to wait for it.
  virtual absl::Status OnWait() { return absl::OkStatus(); }
  // Says how something was read. It may quote the file, so escape it to show it.
  virtual void OnNotice(std::string_view /*notice*/) {}
  // Bytes consumed so far, before decompression. `total` is 0 where unknown, as on a pipe.
  virtual void OnProgress(uint64_t /*done*/, uint64_t /*total*/) {}
};

}  // namespace twohop
