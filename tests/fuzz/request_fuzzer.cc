// Reads arbitrary bytes as an IngestRequest, and holds the daemon's decoder to Protobuf's parser.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <google/protobuf/stubs/logging.h>

#include "core/store/key.h"
#include "server/write/batch_decoder.h"
#include "tests/fuzz/fuzzing.h"
#include "twohop/v1/changes.pb.h"

namespace twohop {
namespace {

constexpr size_t kMostEdges = 64;

// What the request says, by the generated parser; nothing if the daemon must refuse it.
std::optional<EdgeBatch> ByProtobuf(std::string_view bytes) {
  const google::protobuf::LogSilencer quiet;
  v1::IngestRequest request;
  if (!request.ParseFromString(std::string(bytes))) return std::nullopt;
  const size_t size = request.ByteSizeLong();
  request.DiscardUnknownFields();
  if (request.ByteSizeLong() != size) return std::nullopt;

  const v1::EdgeBatch& edges = request.edges();
  const auto column = [](const auto& texts, const auto& numbers) {
    std::vector<std::string> ids(texts.begin(), texts.end());
    for (const uint64_t number : numbers) ids.push_back(std::to_string(number));
    return texts.empty() || numbers.empty() ? std::optional(ids) : std::nullopt;
  };
  const auto sources = column(edges.sources(), edges.source_numbers());
  const auto targets = column(edges.targets(), edges.target_numbers());
  if (!sources || !targets || sources->size() != targets->size() || sources->size() > kMostEdges) {
    return std::nullopt;
  }
  EdgeBatch batch;
  for (size_t i = 0; i < sources->size(); ++i) {
    if (!batch.Add((*sources)[i], (*targets)[i]).ok()) return std::nullopt;
  }
  return batch;
}

bool AreEqual(const EdgeBatch& a, const EdgeBatch& b) {
  if (a.size() != b.size()) return false;
  const Endpoints of_a(a, 0, a.size());
  const Endpoints of_b(b, 0, b.size());
  for (size_t i = 0; i < 2 * a.size(); ++i) {
    if (of_a[i].word != of_b[i].word || of_a[i].text != of_b[i].text) return false;
  }
  return true;
}

void CheckRequest(std::string_view bytes) {
  const absl::StatusOr<EdgeBatch> decoded = DecodeBatch(bytes, kMostEdges);
  const std::optional<EdgeBatch> expected = ByProtobuf(bytes);
  Require(decoded.ok() || !expected, "what Protobuf accepts is accepted");
  // The decoder also takes numbers that are padded to more bytes than Protobuf allows.
  if (decoded.ok() && expected) Require(AreEqual(*decoded, *expected), "both read the same edges");
  if (decoded.ok()) Require(decoded->size() <= kMostEdges, "the limit holds");
}

}  // namespace
}  // namespace twohop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  twohop::CheckRequest({reinterpret_cast<const char*>(data), size});
  return 0;
}
