#pragma once

#include <cstdint>
#include <string>

#include "core/store/partition.h"
#include "server/storage/files.h"
#include "server/storage/record.h"
#include "twohop/graph_options.h"

namespace twohop {

inline constexpr uint32_t kFormatVersion = 5;

// The first record of every file. It says which graph the file belongs to, and at which batch.
//
//   bytes
//   8      "twohop\0\0"
//   4      The format's version.
//   2      Flags: 1 if directed, and from format 4 on, 2 if the sketches follow incoming edges.
//   2      `registers`
//   8 each `seed`, `lineage`, `graph_id` and `sequence`
//   2, 2   Only for a graph partition: its index, and the number of partitions.
struct FileHeader {
  uint64_t lineage = 0;   // Random, chosen when the graph was created, and never changed.
  uint64_t graph_id = 0;  // Random, and chosen again if acknowledged batches may have been lost.
  bool directed = false;
  int registers = 0;
  uint64_t seed = 0;
  // In the commit marker, the last committed batch. In a log segment, the batch before its first.
  // In a snapshot, the last batch that it holds.
  uint64_t sequence = 0;
  Partition partition;  // The part of the graph that a snapshot holds.
  Direction sketch_direction = Direction::kOut;
};

// The header of a graph with these options, at no batch yet.
FileHeader HeaderFor(const GraphOptions& options, uint64_t lineage, uint64_t graph_id);

// Returns a random number other than 0.
uint64_t NewGraphId();

// Returns the record of a header that is to be written at `file_offset`.
std::string HeaderRecord(RecordType type, const FileHeader& header, uint64_t file_offset = 0);
// An intact header of a later format fails as FailedPrecondition, so it is not taken for damage.
absl::StatusOr<FileHeader> ReadHeader(RecordType type, RecordReader& reader);

// A log segment or a snapshot, whose reader stands just after the header.
struct DataFile {
  // `type` is kLogStart or kSnapshotStart, and `sequence` is the number in the file's name.
  static absl::StatusOr<DataFile> Open(Directory& directory, RecordType type, uint64_t sequence,
                                       const std::string& name);
  // Fails as FailedPrecondition if the file was written for another graph than `graph`.
  absl::Status CheckBelongsTo(const FileHeader& graph) const;

  RecordReader reader;
  FileHeader header;
};

// Stands in for a missing or damaged commit marker. It copies the newest intact header in the
// directory, or describes a new graph with `options` if there is none. The graph id is always new.
absl::StatusOr<FileHeader> HeaderWithoutMarker(Directory& directory, const FileList& files,
                                               const GraphOptions& options);

}  // namespace twohop
