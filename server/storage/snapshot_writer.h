#pragma once

#include <functional>
#include <string>

#include "core/engine/timeline.h"
#include "core/snapshot/tag_cursor.h"
#include "server/storage/snapshot_format.h"
#include "server/storage/snapshot_output.h"
#include "server/write/snapshotter.h"

namespace twohop {

// Writes one snapshot of a graph that goes on changing. It reads the graph a slice at a time, and
// adds the changes that are applied meanwhile to the file, which so holds the graph as it is when
// the last slice is read. Its buffers take about 10 MiB at most, whatever the graph and the
// changes.
//
// Use it only on the thread that changes the graph. No batch for which Timeline::MayRedate holds
// may be applied meanwhile.
class SnapshotWriter : private GraphSnapshot::Sink {
 public:
  // What is known only when the last slice is read.
  struct Ending {
    SnapshotMetadata metadata;
    std::function<absl::Status()> then;  // If set, it runs on another thread once the file is safe.
  };

  // The directory and the graph outlive the writer. The header's sequence number is not used.
  SnapshotWriter(Directory& directory, FileHeader header, const Graph& graph,
                 std::function<Ending()> ending);

  // It waits if the disk cannot keep up with the changes alone.
  void OnApplied(const EdgeBatch& batch, const Stamp& stamp);
  Snapshotter::Progress Step();
  // Call once Step has returned kDone.
  absl::StatusOr<SnapshotFile> file() const;

 private:
  // The payload of a record that is being filled.
  struct Block {
    RecordType type;
    std::string payload;
  };

  // Writes some more of the tags, as changes that add them. Returns whether that was all.
  bool WriteSomeTags();
  void AddId(std::string_view id) override;
  void AddVertex(const VertexRecord& vertex) override;
  // Returns the payload to which to add an entry, after sending it on if it is full.
  std::string& RoomIn(Block& block);
  void Send(Block& block);

  const Graph* graph_;
  const std::function<Ending()> ending_;
  GraphSnapshot snapshot_;
  TagCursor tags_;
  Timeline timeline_;  // It follows the graph's own, to find the times that edges were given.
  Block ids_{RecordType::kIds};
  Block vertices_{RecordType::kVertices};
  Block changes_{RecordType::kChanges};
  std::optional<Position> end_;
  SnapshotOutput output_;
};

// Writes a snapshot of a graph that is not changing, with no metadata, and returns its size.
absl::StatusOr<uint64_t> WriteSnapshot(Directory& directory, const FileHeader& header,
                                       const Graph& graph);

}  // namespace twohop
