#include "server/kafka/topic_message.h"
#include "twohop/v1/changes.pb.h"

namespace twohop {
namespace {

template <typename Column>
void CopyRows(const Column& from, int first, int last, Column& to) {
  if (!from.empty()) to.Add(from.begin() + first, from.begin() + last);
}

// Returns `part` with these rows of the request added, serialised.
std::string WithRows(v1::IngestRequest part, const v1::IngestRequest& request, int first,
                     int last) {
  v1::EdgeBatch& edges = *part.mutable_edges();
  CopyRows(request.edges().sources(), first, last, *edges.mutable_sources());
  CopyRows(request.edges().targets(), first, last, *edges.mutable_targets());
  CopyRows(request.edges().source_numbers(), first, last, *edges.mutable_source_numbers());
  CopyRows(request.edges().target_numbers(), first, last, *edges.mutable_target_numbers());
  CopyRows(request.edges().times(), first, last, *edges.mutable_times());
  CopyRows(request.actions(), first, last, *part.mutable_actions());
  return part.SerializeAsString();
}

}  // namespace

absl::StatusOr<std::vector<std::string>> SplitRequest(std::string request, size_t max_bytes) {
  constexpr size_t kFramingBytes = 32;
  std::vector<std::string> parts;
  // A second `edges` field that is empty changes nothing.
  if (!request.starts_with('\x0a')) request.insert(0, "\x0a\x00", 2);
  if (request.size() <= max_bytes) {
    parts.push_back(std::move(request));
    return parts;
  }
  v1::IngestRequest whole;
  if (!whole.ParseFromString(request))
    return absl::InvalidArgumentError("the message cannot be parsed");
  // The fields that are not columns go with the first part.
  v1::IngestRequest others = whole;
  others.clear_edges();
  others.clear_actions();
  const v1::EdgeBatch& edges = whole.edges();
  const auto bytes_of = [](const auto& texts, int row) {
    return (texts.empty() ? 8 : texts[row].size()) + 4;
  };
  const int rows = edges.sources_size() + edges.source_numbers_size();
  int first = 0;
  size_t bytes = kFramingBytes + others.ByteSizeLong();
  for (int row = 0; row < rows; ++row) {
    const size_t more = bytes_of(edges.sources(), row) + bytes_of(edges.targets(), row) +
                        (edges.times().empty() ? 0 : sizeof(double));
    if (bytes + more > max_bytes && row > first) {
      parts.push_back(WithRows(std::exchange(others, {}), whole, std::exchange(first, row), row));
      bytes = kFramingBytes;
    }
    bytes += more;
  }
  parts.push_back(WithRows(others, whole, first, rows));
  return parts;
}

}  // namespace twohop
