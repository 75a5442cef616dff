#include "client/reader/edge_estimate.h"

#include <sys/stat.h>
#include <unistd.h>

#include "client/reader/edge_reader.h"

namespace twohop {
namespace {

// This many edges span several of the blocks that a decompressor reads ahead.
constexpr uint64_t kSampledEdges = uint64_t{1} << 17;

// Counts edges and the bytes that they came from, and stops the reading once it has enough.
class SamplingSink : public EdgeSink {
 public:
  absl::Status OnEdge(std::string_view /*source*/, std::string_view /*target*/) override {
    return ++edges < kSampledEdges ? absl::OkStatus() : absl::CancelledError();
  }
  void OnNotice(std::string_view /*notice*/) override {}
  void OnProgress(uint64_t done, uint64_t /*total*/) override { bytes_of_file = done; }

  uint64_t edges = 0;
  uint64_t bytes_of_file = 0;
};

}  // namespace

uint64_t EstimateEdges(std::span<const std::string> paths, const ReadOptions& options) {
  const off_t stdin_offset = lseek(STDIN_FILENO, 0, SEEK_CUR);
  off_t bytes = 0;
  for (const std::string& path : paths) {
    struct stat info = {};
    const int result = path == "-" ? fstat(STDIN_FILENO, &info) : stat(path.c_str(), &info);
    if (result != 0 || !S_ISREG(info.st_mode) || (path == "-" && stdin_offset < 0)) return 0;
    bytes += info.st_size - (path == "-" ? stdin_offset : 0);
  }

  // Neither check changes the count, and each may read a whole file.
  ReadOptions unchecked = options;
  unchecked.same_ids = unchecked.ignore_actions = true;
  SamplingSink sample;
  uint64_t sampled_bytes = 0;
  for (const std::string& path : paths) {
    sample.bytes_of_file = 0;
    const bool read_whole = ReadEdges(path, unchecked, sample).ok();
    sampled_bytes += sample.bytes_of_file;
    if (path == "-") lseek(STDIN_FILENO, stdin_offset, SEEK_SET);
    if (!read_whole) break;
  }
  if (sample.edges < kSampledEdges || bytes <= 0) return sample.edges;
  return static_cast<uint64_t>(static_cast<double>(bytes) / static_cast<double>(sampled_bytes) *
                               kSampledEdges);
}

}  // namespace twohop
