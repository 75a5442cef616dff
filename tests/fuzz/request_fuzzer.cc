// Reads arbitrary bytes as an IngestRequest, and holds the daemon's decoder to Protobuf's parser.
// Reads them as a message of a Kafka topic too.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <google/protobuf/stubs/logging.h>

#include "core/engine/rounds.h"
#include "server/kafka/topic_message.h"
#include "server/write/batch_decoder.h"
#include "tests/fuzz/fuzzing.h"
#include "twohop/v1/changes.pb.h"

namespace twohop {
namespace {

constexpr size_t kMostEdges = 64;

bool Act(v1::Action action, const std::string& u, const std::string& v, EdgeBatch& batch) {
  if (action == v1::ACTION_DELETE_VERTEX) return u == v && batch.DeleteVertex(u).ok();
  if (action == v1::ACTION_DELETE) return batch.Delete(u, v).ok();
  if (action == v1::ACTION_TAG) return batch.Tag(v, u).ok();
  if (action == v1::ACTION_UNTAG) return batch.Untag(v, u).ok();
  return action == v1::ACTION_INSERT && batch.Add(u, v).ok();
}

bool SetWalk(const v1::WalkParameters& given, EdgeBatch& batch) {
  const WalkParameters walk{given.first_damping(), given.second_damping(), given.third_damping(),
                            given.width()};
  return batch.SetWalk(walk == WalkParameters{0, 0, 0, 0} ? std::nullopt : std::optional(walk))
      .ok();
}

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
  if (request.actions().empty())
    request.mutable_actions()->Resize(static_cast<int>(sources->size()), v1::ACTION_INSERT);
  if (request.actions_size() != std::ssize(*sources)) return std::nullopt;
  if (!edges.times().empty() && edges.times_size() != request.actions_size()) return std::nullopt;
  EdgeBatch batch;
  if (request.has_walk() && !SetWalk(request.walk(), batch)) return std::nullopt;
  for (int i = 0; i < request.actions_size(); ++i) {
    if (!Act(request.actions(i), (*sources)[i], (*targets)[i], batch)) return std::nullopt;
  }
  return batch;
}

// Round by round, and kind by kind.
std::vector<std::vector<std::pair<uint64_t, std::string_view>>> KeysOf(const EdgeBatch& batch) {
  std::vector<std::vector<std::pair<uint64_t, std::string_view>>> keys;
  for (Rounds rounds(batch); const std::optional<Round> round = rounds.Next();) {
    for (const Endpoints& ids :
         {round->deleted_edges, round->deleted_vertices, round->inserted_edges}) {
      keys.emplace_back();
      for (size_t i = 0; i < ids.words().size(); ++i)
        keys.back().emplace_back(ids[i].word, ids[i].text);
    }
  }
  return keys;
}

void CheckRequest(std::string_view bytes) {
  const absl::StatusOr<EdgeBatch> decoded = DecodeBatch(bytes, kMostEdges);
  const std::optional<EdgeBatch> expected = ByProtobuf(bytes);
  Require(decoded.ok() || !expected, "what Protobuf accepts is accepted");
  // The decoder also takes numbers that are padded to more bytes than Protobuf allows.
  if (decoded.ok() && expected) {
    Require(KeysOf(*decoded) == KeysOf(*expected) && decoded->tags() == expected->tags() &&
                decoded->untags() == expected->untags() &&
                decoded->sets_walk() == expected->sets_walk() &&
                decoded->walk() == expected->walk(),
            "both read the same changes");
  }
  if (decoded.ok()) Require(decoded->size() <= kMostEdges, "the limit holds");
}

void CheckTopicMessage(std::string_view bytes, bool with_times) {
  TopicMessage message{.content = TopicMessage::Decode(bytes, {}, 0, with_times, bytes)};
  const auto* whole = std::get_if<EdgeBatch>(&message.content);
  Require(
      !std::holds_alternative<FromLaterVersion>(message.content) &&
          (whole == nullptr ||
           (!whole->deletes_all() && !whole->sets_walk() && whole->tags() + whole->untags() == 0)),
      "another program's message does not stop a daemon, clear its graph, tune it or change tags");
  if (with_times) message.DateEdges();
  if (const auto* changes = std::get_if<SingleChanges>(&message.content)) {
    Require(!changes->empty(), "a message of single changes has one");
    EdgeBatch batch;
    for (const SingleChange& change : *changes)
      Require(change.AddTo(batch).ok(), "a single change that is accepted can be applied");
  }
}

}  // namespace
}  // namespace twohop

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  twohop::CheckRequest({reinterpret_cast<const char*>(data), size});
  for (const bool with_times : {false, true})
    twohop::CheckTopicMessage({reinterpret_cast<const char*>(data), size}, with_times);
  return 0;
}
