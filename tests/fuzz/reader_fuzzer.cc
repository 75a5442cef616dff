// Reads arbitrary bytes as an edge file, under options taken from the first byte, and checks the
// reader's contract. Then uses the same bytes as ids, which must survive being written and read.

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <utf8.h>

#include "client/reader/csv_field.h"
#include "client/reader/edge_reader.h"
#include "tests/fuzz/fuzzing.h"

namespace twohop {
namespace {

using Edges = std::vector<std::pair<std::string, std::string>>;

constexpr size_t kMaxMessageBytes = 1000;

bool IsValidId(std::string_view id) {
  return !id.empty() && id.size() <= 1024 && utf8::is_valid(id.begin(), id.end());
}

struct CheckingSink final : EdgeSink {
  absl::Status OnEdge(std::string_view source, std::string_view target) override {
    Require(IsValidId(source) && IsValidId(target), "ids are 1 to 1,024 bytes of UTF-8");
    edges.emplace_back(source, target);
    // A few compressed bytes can hold more edges than fit in memory.
    return edges.size() < 10'000 ? absl::OkStatus() : absl::InvalidArgumentError("enough");
  }
  absl::Status OnWait() override { return absl::OkStatus(); }
  void OnNotice(std::string_view notice) override {
    Require(notice.size() <= kMaxMessageBytes, "notices are short");
  }
  void OnProgress(uint64_t done, uint64_t total) override {
    Require(done <= total, "progress stays within the file");
  }

  Edges edges;
};

// The edges in `bytes`, up to the first error.
Edges ReadAndCheck(std::string_view bytes, const ReadOptions& options) {
  const int fd = memfd_create("edges", MFD_CLOEXEC);
  Require(write(fd, bytes.data(), bytes.size()) == std::ssize(bytes), "the input is written");
  CheckingSink sink;
  const auto summary = ReadEdges("/dev/fd/" + std::to_string(fd), options, sink);
  close(fd);
  if (summary.ok()) {
    Require(summary->edges == sink.edges.size(), "the summary counts the edges that were sent");
    Require(options.skip_bad_lines || summary->bad_lines == 0, "lines are skipped only on request");
  } else {
    Require(absl::IsInvalidArgument(summary.status()), "bad content is an invalid argument");
    Require(summary.status().message().size() <= kMaxMessageBytes, "errors are short");
  }
  return std::move(sink.edges);
}

ReadOptions OptionsFrom(uint8_t bits) {
  ReadOptions options = {.skip_bad_lines = (bits & 1) != 0, .directed = (bits & 2) != 0};
  if ((bits & 4) != 0) options.header = (bits & 8) != 0;
  if ((bits & 16) != 0) options.columns = {(bits & 32) != 0 ? "a" : "3", "1"};
  if ((bits & 64) != 0) options.prefixes = {"s:", "t:"};
  return options;
}

// Cuts `bytes` into ids at each 0xFF, which UTF-8 never holds, and joins them in a path.
void CheckRoundTrip(std::string_view bytes) {
  Edges edges;
  std::string csv(kCsvHeader);
  std::string_view previous = "source";
  for (size_t start = 0; start < bytes.size() && edges.size() < 1000;) {
    const std::string_view id = bytes.substr(start, bytes.find('\xFF', start) - start);
    start += id.size() + 1;
    if (!IsValidId(id)) continue;
    AppendCsvField(previous, csv);
    csv += ',';
    AppendCsvField(id, csv);
    csv += '\n';
    edges.emplace_back(std::exchange(previous, id), id);
  }
  Require(ReadAndCheck(csv, {}) == edges, "written edges are read back exactly");
}

}  // namespace
}  // namespace twohop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const std::string_view bytes(reinterpret_cast<const char*>(data) + 1, size - 1);
  twohop::ReadAndCheck(bytes, twohop::OptionsFrom(data[0]));
  twohop::CheckRoundTrip(bytes);
  return 0;
}
