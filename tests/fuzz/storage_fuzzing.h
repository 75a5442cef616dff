// What the log and snapshot fuzzers share.

#pragma once

#include <string>
#include <string_view>

#include <spdlog/spdlog.h>

#include "common/bytes.h"
#include "server/storage/files.h"
#include "server/storage/record.h"
#include "server/storage/recovery.h"
#include "server/storage/snapshot_writer.h"
#include "tests/fuzz/fuzzing.h"
#include "tests/support/memory_directory.h"

namespace twohop {

// Gives each record its right checksum, so that changes get past that and reach the decoders.
inline std::string WithChecksums(std::string_view file) {
  std::string fixed;
  for (ByteReader rest(file); !rest.rest().empty();) {
    const auto length_and_type = rest.Get<uint64_t>();
    rest.Get<uint64_t>();
    const std::string_view payload = rest.Take(std::min(length_and_type >> 8, rest.rest().size()));
    AppendRecord(static_cast<RecordType>(length_and_type & 0xff), payload, 0, fixed);
  }
  return fixed;
}

// Salvages a directory with one file, named by `name_of`. Whatever graph comes of it must be fit to
// change, settle, answer and be saved.
inline void CheckRecovery(const std::string& file, std::string (*name_of)(uint64_t)) {
  constexpr size_t kSequenceInHeader = 56;
  spdlog::set_level(spdlog::level::off);
  ByteReader header(file);
  header.Take(kSequenceInHeader);
  MemoryDirectory directory(MemoryDirectory::Files{{name_of(header.Get<uint64_t>()), file}});
  const RecoveryOptions options{.graph = {.registers = 64, .top_capacity = 2}, .salvage = true};
  absl::StatusOr<Recovered> recovered = Recover(directory, options);
  if (!recovered.ok()) {
    Require(absl::IsFailedPrecondition(recovered.status()),
            "only a later format, or a Kafka topic, stops a salvage");
    return;
  }

  Graph& graph = *recovered->graph;
  EdgeBatch batch;
  Require(batch.Add("hub", "new").ok() && batch.Add("0", "1").ok() && graph.Apply(batch).ok(),
          "it grows");
  EdgeBatch deletions;
  Require(deletions.DeleteVertex("hub").ok() && deletions.Delete("0", "1").ok() &&
              graph.Apply(deletions).ok(),
          "it shrinks");
  graph.Settle();
  // Under a window, vertices go with their last edges, and the others may have expired.
  const uint64_t ranked =
      graph.Stats().window.window.seconds > 0 ? std::min<uint64_t>(graph.Stats().vertices, 2) : 2;
  Require(graph.Top(2, {.mode = Mode::kExact})->vertices.size() == ranked, "it answers");

  MemoryDirectory copy;
  Require(WriteSnapshot(copy, recovered->header, graph).ok(), "it can be saved");
  const absl::StatusOr<Recovered> again = Recover(copy, {.graph = options.graph});
  Require(again.ok() && again->graph->Stats().edges == graph.Stats().edges, "it loads again");
}

inline void FuzzFile(const uint8_t* data, size_t size, std::string (*name_of)(uint64_t)) {
  const std::string file(reinterpret_cast<const char*>(data), size);
  // One input in eight is left with whatever checksums it has.
  CheckRecovery(size % 8 == 7 ? file : WithChecksums(file), name_of);
}

}  // namespace twohop
